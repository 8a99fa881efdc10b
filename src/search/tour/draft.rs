//! A case that grows at its end, and keeps to the limits of its space.

use super::script::Setting;
use crate::case::{Case, Request, Shape, Space};

/// So many points or requests may be used ahead of the pace.
const SPARE_USES: f64 = 1.0;

#[derive(Clone)]
pub struct Draft<'a> {
    space: &'a Space,
    pub case: Case,
    /// The share of a limited number of points or requests that may be used at once.
    head_start: f64,
    /// How many the present script has added. The pace does not cut a script short.
    uses_in_script: usize,
}

/// The shares of their limits that a case's points and requests up to a time take, added up.
pub fn spent(case: &Case, space: &Space, until: f64) -> f64 {
    let points = case.signals.iter().zip(&space.signals).map(|(signal, limits)| {
        signal.points.partition_point(|point| point.0 <= until) as f64 / limits.max_points as f64
    });
    let requests = case.actions.iter().take_while(|request| request.time <= until);
    points.chain(requests.map(|request| 1.0 / space.actions[request.action].max_count as f64)).sum()
}

impl<'a> Draft<'a> {
    pub fn new(space: &'a Space, case: Case, head_start: f64) -> Self {
        Self { space, case, head_start, uses_in_script: 0 }
    }

    pub fn spent(&self) -> f64 {
        spent(&self.case, self.space, f64::INFINITY)
    }

    /// Drops all that comes from a boundary on, where so many requests have been `sent`.
    pub fn begin_script(&mut self, boundary: usize, sent: usize) {
        let now = self.space.grid.time(boundary);
        self.case.actions.truncate(sent);
        for signal in &mut self.case.signals {
            // A ramp that is under way has shaped the past.
            let begun = signal.points.partition_point(|point| point.0 < now).max(1);
            signal.points.truncate(begun + usize::from(signal.shape != Shape::Hold));
        }
        self.uses_in_script = 0;
    }

    /// Whether one more of `most` points or requests may be used. Without a pace, the walkers that
    /// spend theirs first would lead, and leave none for later.
    fn keeps_pace(&self, used: usize, most: usize, boundary: usize) -> bool {
        let share = self.head_start + self.space.grid.time(boundary) / self.space.duration;
        let before_script = used.saturating_sub(self.uses_in_script);
        used < most && (before_script as f64) < SPARE_USES + share * most as f64
    }

    /// Whether the limits let an action be sent at a boundary.
    pub fn may_request(&self, action: usize, boundary: usize) -> bool {
        let limits = self.space.actions[action];
        let is_clear = |request: Option<&Request>, gap: f64| {
            let steps = |time: f64| self.space.grid.index_from(time);
            request.is_none_or(|last| steps(last.time).saturating_add(steps(gap)) <= boundary)
        };
        let requests = &self.case.actions;
        is_clear(requests.last(), self.space.min_gap)
            && is_clear(requests.iter().rfind(|last| last.action == action), limits.min_gap)
            && self.keeps_pace(self.case.count_of(action), limits.max_count, boundary)
    }

    pub fn request(&mut self, action: usize, boundary: usize) {
        self.case.actions.push(Request { time: self.space.grid.time(boundary), action });
        self.uses_in_script += 1;
    }

    /// Adds the points of a setting, as soon from a boundary on as the limits allow. Returns how far
    /// the signal is to rise, or `None` if the limits or the assumptions forbid the setting.
    pub fn set(&mut self, setting: Setting, boundary: usize) -> Option<f64> {
        let points = self.points_of(setting, boundary)?;
        let own = &mut self.case.signals[setting.signal].points;
        let count = own.len();
        let rise = setting.value - own.last()?.1;
        own.extend(points.iter().map(|&(boundary, value)| (self.space.grid.time(boundary), value)));
        if !self.space.is_assumed(&self.case) {
            self.case.signals[setting.signal].points.truncate(count);
            return None;
        }
        self.uses_in_script += points.len();
        Some(rise)
    }

    /// The boundaries and values of the points that make a setting: one for a jump, and two for a ramp.
    fn points_of(&self, setting: Setting, boundary: usize) -> Option<Vec<(usize, f64)>> {
        let grid = self.space.grid;
        let steps = self.space.last_step();
        let limits = &self.space.signals[setting.signal];
        let signal = &self.case.signals[setting.signal];
        let &(last_time, old) = signal.points.last()?;
        let last = grid.index_from(last_time);
        // What stepped code cannot follow in a wave, it cannot follow in points either.
        let dwell = limits.dwell.max(grid.index_from(limits.wave_dwell));
        if last > boundary || setting.value == old || dwell > steps {
            return None;
        }
        let start = boundary.max(last + dwell).next_multiple_of(limits.every);
        let points = if signal.shape == Shape::Hold {
            let reach = limits.reach(Shape::Hold, grid.time(start - last));
            vec![(start, limits.variable.nearest(setting.value.clamp(old - reach, old + reach)))]
        } else {
            let fastest = (setting.value - old).abs() / limits.reach(signal.shape, grid.step());
            let ramp = setting.ramp.max(dwell).max(fastest.ceil().min(steps as f64) as usize);
            let end = (start + ramp.next_multiple_of(limits.every), setting.value);
            // A ramp may go on from the end of the last one.
            if last == boundary {
                vec![(end.0 - (start - last), end.1)]
            } else {
                vec![(start, old), end]
            }
        };
        let used = signal.points.len() + points.len() - 2;
        let is_in_time = points.iter().all(|point| point.0 <= steps);
        (is_in_time && self.keeps_pace(used, limits.max_points - 1, boundary)).then_some(points)
    }
}
