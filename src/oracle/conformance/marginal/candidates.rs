//! Which moves are worth trying against a mismatch, the likeliest first. Each is as large as its margin allows.

use super::moves::{Inputs, Move};
use super::nearby::NearbyRuns;
use crate::case::Shape;
use crate::model::StateKind;
use crate::oracle::conformance::reference::Nudge;
use crate::sim::Run;

/// So many of the latest points, actions and firings before a mismatch are suspected of a tie.
const RECENT_EVENTS: usize = 24;
/// So many of a state's latest turning points, and of the latest firings, are suspected of a graze.
const RECENT_GRAZES: usize = 8;
/// A nudge comes so many steps before what it is to change.
const LEAD: usize = 2;
/// Nudges are also tried ever further back, each time this many times as far.
const LOOKBACK_GROWTH: usize = 3;
/// A timer runs steadily if it gains the same in two steps, to this share.
const STEADY: f64 = 1e-3;

/// `moves` are those that the run has already. The moves all come before the time `until`.
pub fn candidates(nearby: &mut NearbyRuns<'_, '_>, moves: &[Move], until: f64) -> Vec<Move> {
    let grid = nearby.test.oracle.setup.grid;
    let most_steps = nearby.most_steps();
    let mut sizes = vec![1, 2, most_steps];
    sizes.retain(|&steps| 0 < steps && steps <= most_steps);
    sizes.dedup();
    let shifts = |inputs| {
        sizes
            .iter()
            .flat_map(move |&steps| [steps, -steps])
            .map(move |steps| Move::Shift { inputs, steps })
    };

    // A shift of many inputs mends every tie of its kind at once, so those go first.
    let mut candidates: Vec<Move> = groups_of_inputs(nearby).into_iter().flat_map(shifts).collect();
    let mut timed: Vec<(f64, Move)> = Vec::new();
    for (time, inputs) in single_inputs(nearby, until) {
        timed.extend(shifts(inputs).map(|shift| (time, shift)));
    }
    for nudge in nudges(nearby, moves, grid.index_from(until)) {
        let time = grid.time(nudge.boundary);
        timed.extend([(time, Move::Nudge(nudge)), (time, Move::Nudge(nudge).opposite())]);
    }
    timed.sort_by(|a, b| b.0.total_cmp(&a.0));
    candidates.extend(timed.into_iter().map(|(_, candidate)| candidate));
    if nearby.model().is_some() && !nearby.case.signals.is_empty() {
        candidates.insert(0, Move::SinglePrecision);
    }
    candidates
}

fn groups_of_inputs(nearby: &NearbyRuns<'_, '_>) -> Vec<Inputs> {
    let case = &nearby.case;
    let changing = case.signals.iter().enumerate().filter(|(_, signal)| signal.points.len() != 1);
    let mut actions: Vec<usize> = case.actions.iter().map(|request| request.action).collect();
    actions.sort_unstable();
    actions.dedup();
    let mut groups: Vec<Inputs> =
        changing.clone().map(|(index, _)| Inputs::Signal(index)).collect();
    groups.extend(actions.into_iter().map(Inputs::Action));
    if groups.len() > 1 {
        groups.insert(0, Inputs::All);
    }
    for (index, _) in
        changing.filter(|(_, signal)| signal.shape == Shape::Hold && signal.points.len() > 2)
    {
        groups.extend([Inputs::Rises(index), Inputs::Falls(index)]);
    }
    groups
}

/// The latest jumps of signals and sendings of actions, each with its time.
fn single_inputs(nearby: &NearbyRuns<'_, '_>, until: f64) -> Vec<(f64, Inputs)> {
    let sendings = nearby.case.actions.iter().enumerate();
    let mut singles: Vec<(f64, Inputs)> =
        sendings.map(|(place, request)| (request.time, Inputs::Sending(place))).collect();
    for (signal, own) in nearby.case.signals.iter().enumerate() {
        let points = own.points.iter().enumerate().skip(1);
        singles.extend(points.map(|(point, &(time, _))| (time, Inputs::Point { signal, point })));
    }
    singles.retain(|&(time, _)| time <= until);
    singles.sort_by(|a, b| b.0.total_cmp(&a.0));
    singles.truncate(RECENT_EVENTS);
    singles
}

/// For each state that has a margin, a nudge by it at each boundary where that may matter.
fn nudges(nearby: &mut NearbyRuns<'_, '_>, moves: &[Move], last: usize) -> Vec<Nudge> {
    let Some(spec) = nearby.model() else { return Vec::new() };
    let grid = nearby.test.oracle.setup.grid;
    // Each state's value at each boundary, and NaN while it can affect nothing.
    let mut histories = vec![Vec::new(); nearby.margins.states.len()];
    let mut watch = |boundary: usize, run: &mut Run<'_>| {
        histories.iter_mut().for_each(|history| history.push(f64::NAN));
        run.live_states().for_each(|(place, value)| histories[place][boundary] = value);
    };
    let path = nearby.run(moves, grid.time(last), Some(&mut watch)).and_then(|run| run.path);
    let firings = path.iter().flat_map(|path| path.firings.iter().rev());
    let mut fired_at: Vec<usize> = firings
        .map(|firing| grid.index_from(firing.time))
        .filter(|&boundary| boundary <= last)
        .collect();
    fired_at.dedup();

    let mut nudges = Vec::new();
    for (place, (kind, history)) in spec.model.state_kinds().into_iter().zip(&histories).enumerate()
    {
        let amount = nearby.margins.states[place];
        let history = &history[..history.len().min(last + 1)];
        let mut boundaries = match kind {
            _ if amount <= 0.0 => continue,
            StateKind::Timer { .. } => timer_boundaries(history, &fired_at),
            _ => suspect_boundaries(history, &fired_at),
        };
        boundaries.push(0);
        boundaries.sort_unstable();
        boundaries.dedup();
        // Two nudges in one place would add up to more than the margin.
        let is_new = |boundary| {
            super::moves::nudges(moves)
                .iter()
                .all(|own| (own.place, own.boundary) != (place, boundary))
        };
        let matters =
            |boundary: usize| history.get(boundary + 1).is_some_and(|value| !value.is_nan());
        boundaries.retain(|&boundary| matters(boundary) && is_new(boundary));
        nudges.extend(boundaries.into_iter().map(|boundary| Nudge { place, boundary, amount }));
    }
    nudges
}

/// Between two firings it is all one when a timer is moved. So these are the latest firings and, as
/// a burst of other firings may have come since, the latest that restarted or stopped the timer.
fn timer_boundaries(history: &[f64], fired_at: &[usize]) -> Vec<usize> {
    let is_steady = |values: &[f64; 3]| {
        let [before, after] = [values[1] - values[0], values[2] - values[1]];
        (after - before).abs() <= STEADY * before.abs()
    };
    let restarts = |&&boundary: &&usize| {
        let around = history.get(boundary.saturating_sub(2)..(boundary + 2).min(history.len()));
        !around.unwrap_or_default().array_windows().all(is_steady)
    };
    let latest = fired_at.iter().take(RECENT_EVENTS);
    latest.chain(fired_at.iter().filter(restarts).take(RECENT_EVENTS)).copied().collect()
}

/// Just before the latest firings and turning points, where a guard may have been grazed, and ever further back.
fn suspect_boundaries(history: &[f64], fired_at: &[usize]) -> Vec<usize> {
    let turns = |&at: &usize| {
        let before = history[at] - history[at - 1];
        before != 0.0 && before * (history[at + 1] - history[at]) <= 0.0
    };
    let turning_points = (1..history.len().saturating_sub(1)).rev().filter(turns);
    let grazes =
        turning_points.take(RECENT_GRAZES).chain(fired_at.iter().copied().take(RECENT_GRAZES));
    let distances = std::iter::successors(Some(LEAD), |distance| Some(distance * LOOKBACK_GROWTH));
    let further_back = distances.map_while(|distance| history.len().checked_sub(distance + 1));
    grazes.map(|boundary| boundary.saturating_sub(LEAD)).chain(further_back).collect()
}
