//! Random cases, leaning to the inputs that tend to find faults.

use rand::seq::SliceRandom;
use rand::{Rng, RngExt};

use crate::case::{ActionSpace, Case, Request, Shape, Signal, SignalSpace, Space};
use crate::trace::{Grid, Kind, Variable};
use crate::words;

/// How many random choices of a model a case provides for.
const DELAYS: usize = 256;

pub fn random_case(space: &Space, rng: &mut impl Rng) -> Case {
    let mut draw = Draw { space, rng, last: space.last_step() };
    let parameters = space.parameters.iter().map(|parameter| draw.value(parameter)).collect();
    let signals = space.signals.iter().map(|signal| draw.signal(signal)).collect();
    let actions = draw.actions();
    let delays =
        if space.has_delays { random_delays(space.grid, space.duration, rng) } else { Vec::new() };
    let mut case = Case { duration: space.duration, parameters, signals, actions, delays };
    case.sort_actions();
    case
}

/// Times are drawn as step boundaries, from 0 to `last`.
struct Draw<'a, R> {
    space: &'a Space,
    rng: &'a mut R,
    last: usize,
}

impl<R: Rng> Draw<'_, R> {
    fn percent(&mut self) -> u32 {
        self.rng.random_range(0..100)
    }

    /// Through `u64`, so that a seed gives the same cases on any machine.
    fn up_to(&mut self, most: usize) -> usize {
        self.rng.random_range(0..=most as u64) as usize
    }

    /// From 1 to `most`, with every order of magnitude as likely.
    fn any_scale(&mut self, most: usize) -> usize {
        let most = most.max(1);
        (((most + 1) as f64).powf(self.rng.random()) as usize).clamp(1, most)
    }

    fn length(&mut self, most: usize) -> usize {
        if self.rng.random() { self.any_scale(most) } else { self.up_to(most).max(1) }
    }

    fn value(&mut self, variable: &Variable) -> f64 {
        let Variable { low, high, nominal, kind, .. } = *variable;
        let half = if kind == Kind::Real { 0.0 } else { 0.5 };
        let anywhere = low - half + (high - low + 2.0 * half) * self.rng.random::<f64>();
        variable.nearest(match self.percent() {
            0..15 => low,
            15..30 => high,
            30..36 => nominal,
            36..44 => words::rounded(anywhere, 1 + self.up_to(1)),
            44..50 => nominal + (anywhere - nominal) * 1e-4_f64.powf(self.rng.random()),
            _ => anywhere,
        })
    }

    /// Two values to go between: often the two ends of the range.
    fn levels(&mut self, variable: &Variable) -> [f64; 2] {
        match self.percent() {
            0..20 => [variable.low, variable.high],
            20..40 => [variable.high, variable.low],
            40..60 => [variable.nominal, self.value(variable)],
            _ => [self.value(variable), self.value(variable)],
        }
    }

    fn signal(&mut self, space: &SignalSpace) -> Signal {
        let shape = space.shapes[self.up_to(space.shapes.len() - 1)];
        let (variable, start) = (&space.variable, self.up_to(self.last));
        let mut points = match self.percent() {
            0..4 => vec![(0, variable.nominal)],
            4..18 => vec![(0, self.value(variable))],
            18..33 => self.switching(space, shape, vec![start]),
            33..48 => {
                let end = start + self.length(self.last - start);
                self.switching(space, shape, vec![start, end])
            }
            48..62 => {
                let (half_period, from) =
                    (self.length(self.last / 2), if self.rng.random() { 0 } else { start });
                self.switching(
                    space,
                    shape,
                    (1..space.max_points).map(|k| from + k * half_period).collect(),
                )
            }
            _ => self.wandering(space),
        };
        points.retain(|point| point.0 <= self.last);
        let points =
            points.into_iter().map(|(boundary, value)| (self.space.grid.time(boundary), value));
        let mut signal = Signal { shape, points: points.collect() };
        space.repair(&mut signal);
        signal
    }

    /// Goes back and forth between two levels, arriving at the given boundaries.
    fn switching(
        &mut self,
        space: &SignalSpace,
        shape: Shape,
        arrivals: Vec<usize>,
    ) -> Vec<(usize, f64)> {
        let levels = self.levels(&space.variable);
        let needed = (levels[1] - levels[0]).abs() / space.reach(shape, self.space.grid.step());
        let ramp = (needed.ceil() as usize).max(self.any_scale(self.last / 4));
        // An edge with its own start takes two points. Without, the signal is a zigzag.
        let has_plateaus =
            shape != Shape::Hold && (2 * arrivals.len() < space.max_points || self.rng.random());
        let mut points = vec![(0, levels[0])];
        for (count, arrival) in arrivals.into_iter().enumerate() {
            let (previous, level) = points[points.len() - 1];
            if has_plateaus && arrival.saturating_sub(ramp) > previous {
                points.push((arrival - ramp, level));
            }
            points.push((arrival.max(previous + 1), levels[(count + 1) % 2]));
        }
        points
    }

    fn wandering(&mut self, space: &SignalSpace) -> Vec<(usize, f64)> {
        let count =
            if self.rng.random() { space.max_points } else { 1 + self.up_to(space.max_points - 1) };
        let (evenly, extremes) = (self.percent() < 30, self.percent() < 20);
        let variable = &space.variable;
        let point = |k: usize| {
            let boundary =
                if evenly || k == 0 { k * self.last / count } else { self.up_to(self.last) };
            (
                boundary,
                if extremes {
                    [variable.low, variable.high][self.up_to(1)]
                } else {
                    self.value(variable)
                },
            )
        };
        (0..count).map(point).collect()
    }

    fn actions(&mut self) -> Vec<Request> {
        let space = self.space;
        // Bursts share their start, so that different actions come close together too.
        let burst = self.up_to(self.last);
        let mut requests = Vec::new();
        for (action, limits) in space.actions.iter().enumerate() {
            let boundaries = self
                .boundaries(limits, burst)
                .into_iter()
                .filter(|&boundary| boundary <= space.last_step());
            requests.extend(
                boundaries.map(|boundary| Request { time: space.grid.time(boundary), action }),
            );
        }
        requests.shuffle(self.rng);
        requests
    }

    fn boundaries(&mut self, limits: &ActionSpace, burst: usize) -> Vec<usize> {
        let count = match self.percent() {
            0..10 => 0,
            10..40 => limits.max_count,
            40..60 => self.any_scale(limits.max_count).min(limits.max_count),
            _ => self.up_to(limits.max_count),
        };
        let gap = self.space.grid.index_from(limits.min_gap).min(self.last + 1);
        match self.percent() {
            0..10 => vec![0; count],
            10..30 => {
                let spread = self.any_scale(self.last / 20);
                (0..count).map(|k| burst + k * gap + self.up_to(spread)).collect()
            }
            30..45 => {
                let period = gap.max(self.length(self.last / count.max(1)));
                let start = self.up_to(self.last.saturating_sub(count * period));
                (0..count).map(|k| start + k * period).collect()
            }
            _ => (0..count).map(|_| self.up_to(self.last)).collect(),
        }
    }
}

/// Delays for a model's random choices, at every scale from a fraction of a step to the whole run.
pub fn random_delays(grid: Grid, duration: f64, rng: &mut impl Rng) -> Vec<f64> {
    let shortest = 0.1 * grid.step();
    let delay = |_| match rng.random_range(0..100) {
        0..20 => 0.0,
        20..40 => 0.3 * duration * rng.random::<f64>(),
        _ => shortest * (duration / shortest).powf(rng.random()),
    };
    (0..DELAYS).map(delay).map(|delay| words::rounded(delay, 3)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::stream;

    const INPUTS: &str = "parameters: { p: { range: [3, 17] } }\nactions: { inputs: [A, B] }\n\
        inputs: { u: { range: [-1, 4] }, slow: { range: [0, 10] }, gear: { range: [1, 5], type: integer } }";
    const LIMITS: &str = "signals: { slow: { points: 5, max_rate: 2 } }\nactions: { B: { max_count: 2, min_gap: 1 } }";

    fn cases(count: u64) -> Vec<Case> {
        let space = Space::parse(INPUTS, LIMITS, 0.1, 10.0);
        (0..count).map(|test| random_case(&space, &mut stream(7, test))).collect()
    }

    #[test]
    fn every_case_keeps_to_its_limits_at_every_step() {
        for case in cases(2000) {
            let samples = |signal: usize| {
                (0..=101).map(|k| case.signals[signal].at(f64::from(k) / 10.0)).collect::<Vec<_>>()
            };
            assert!((3.0..=17.0).contains(&case.parameters[0]));
            assert!(
                samples(0).iter().all(|u| (-1.0..=4.0).contains(u))
                    && case.signals[0].points.len() <= 8
            );
            assert!(
                samples(1).windows(2).all(|pair| (pair[1] - pair[0]).abs() <= 0.2 + 1e-9),
                "{case:?}"
            );
            assert!(case.signals[1].points.len() <= 5);
            assert!(samples(2).iter().all(|gear| [1.0, 2.0, 3.0, 4.0, 5.0].contains(gear)));
            assert!(case.actions.iter().filter(|request| request.action == 1).count() <= 2);
            assert!(
                case.actions.is_sorted_by_key(|request| request.time)
                    && case.actions.iter().all(|r| r.time <= 10.0)
            );
        }
    }

    #[test]
    fn the_inputs_that_find_faults_are_common() {
        let cases = cases(1000);
        let share = |is: &dyn Fn(&Case) -> bool| cases.iter().filter(|case| is(case)).count();
        let values = |case: &Case| {
            let mut values: Vec<f64> = case.signals[0].points.iter().map(|point| point.1).collect();
            values.dedup();
            values
        };
        let times =
            |case: &Case| case.actions.iter().map(|request| request.time).collect::<Vec<_>>();
        assert!(share(&|case| case.parameters[0] == 17.0) > 100);
        assert!(share(&|case| values(case) == [4.0]) > 10);
        assert!(share(&|case| values(case) == [-1.0, 4.0]) > 10);
        assert!(share(&|case| values(case) == [-1.0, 4.0, -1.0]) > 10);
        assert!(
            share(&|case| times(case).windows(5).any(|run| run[0] > 0.0 && run[4] - run[0] < 0.25))
                > 30
        );
        assert!(
            [Shape::Hold, Shape::Linear, Shape::Smooth].iter().all(|&s| share(&|case| case
                .signals[0]
                .shape
                == s)
                > 150)
        );
    }

    #[test]
    fn a_space_with_no_room_gives_its_one_case() {
        let inputs =
            "inputs: { u: { range: [2, 2] }, w: { range: [0, 1] } }\nactions: { inputs: [A] }";
        let space = Space::parse(
            inputs,
            "signals: { w: { max_rate: 0 } }\nactions: { A: { max_count: 0 } }",
            1.0,
            0.5,
        );
        for case in (0..200).map(|test| random_case(&space, &mut stream(1, test))) {
            assert!(
                case.signals[0] == Signal::constant(2.0)
                    && case.signals[1].points.len() == 1
                    && case.actions.is_empty()
            );
        }
    }
}
