//! Turns a case's requests into input actions that are really sent.

use std::collections::VecDeque;
use std::sync::Arc;

use super::unnamed::{Case, Sending};
use crate::trace::Grid;

/// The requests of one run. Each waits until its time has come, the least gap since the last sending
/// of its action and of any action has passed, and the action is enabled. `usize::MAX` as a boundary means never.
pub struct Requests {
    /// One for each input action.
    queues: Vec<Queue>,
    /// No request is due before this boundary.
    next_due: usize,
    last_boundary: usize,
    /// The least number of steps between any two sendings.
    common_gap: usize,
    pub sent: Vec<Sending>,
}

/// The requests for one action that are not yet sent.
struct Queue {
    requests: VecDeque<Pending>,
    /// The least number of steps between two sendings.
    gap: usize,
    /// The boundary at which the gap since the last sending is over.
    free_from: usize,
}

struct Pending {
    boundary: usize,
    /// Its index among all the actions of the case. A lower one is older.
    index: usize,
}

impl Queue {
    /// The first boundary at which its oldest request may be sent.
    fn due(&self) -> usize {
        self.requests.front().map_or(usize::MAX, |request| request.boundary.max(self.free_from))
    }
}

fn earliest_due(queues: &[Queue]) -> usize {
    queues.iter().map(Queue::due).min().unwrap_or(usize::MAX)
}

impl Requests {
    /// `min_gaps` has, for each input action, the least time between two sendings.
    pub fn new(case: &Case, grid: Grid, min_gaps: &[f64]) -> Self {
        let queue = |&gap: &f64| Queue {
            requests: VecDeque::new(),
            gap: grid.index_from(gap),
            free_from: 0,
        };
        let mut queues: Vec<Queue> = min_gaps.iter().map(queue).collect();
        for (index, request) in case.actions.iter().enumerate() {
            let boundary = grid.index_from(request.time);
            queues[request.action].requests.push_back(Pending { boundary, index });
        }
        let next_due = earliest_due(&queues);
        let last_boundary = grid.index_until(case.duration);
        Self { queues, next_due, last_boundary, common_gap: 0, sent: Vec::new() }
    }

    /// Keeps so many steps between any two sendings, whatever their actions.
    pub fn with_common_gap(self, common_gap: usize) -> Self {
        Self { common_gap, ..self }
    }

    /// The first boundary from `from` on at which anything may be sent.
    pub fn next_due(&self, from: usize) -> usize {
        let due = self.next_due.max(from);
        if due <= self.last_boundary { due } else { usize::MAX }
    }

    /// Whether a request for an action is due by a boundary. `names` are those of the input actions.
    pub fn is_waiting(&self, action: &str, names: &[Arc<str>], boundary: usize) -> bool {
        let is_due = |queue: &Queue| queue.due() <= boundary && boundary < self.last_boundary;
        self.queues.iter().zip(names).any(|(queue, name)| is_due(queue) && **name == *action)
    }

    /// The first boundary after this one at which a request becomes due.
    pub fn next_arrival(&self, boundary: usize) -> usize {
        self.queues.iter().map(Queue::due).filter(|&due| due > boundary).min().unwrap_or(usize::MAX)
    }

    /// Sends the oldest waiting request that is enabled, and returns its action. `enables` is also
    /// given what has been sent so far.
    pub fn send_next(
        &mut self,
        boundary: usize,
        mut enables: impl FnMut(usize, &[Sending]) -> bool,
    ) -> Option<usize> {
        if boundary < self.next_due || boundary > self.last_boundary {
            return None;
        }
        let mut first_untried = 0;
        loop {
            let (index, action) = self.oldest_due(boundary, first_untried)?;
            if enables(action, &self.sent) {
                let queue = &mut self.queues[action];
                queue.requests.pop_front();
                queue.free_from = boundary.saturating_add(queue.gap);
                for queue in &mut self.queues {
                    queue.free_from = queue.free_from.max(boundary.saturating_add(self.common_gap));
                }
                self.next_due = earliest_due(&self.queues);
                self.sent.push(Sending { boundary, action });
                return Some(action);
            }
            first_untried = index + 1;
        }
    }

    /// The index and the action of the oldest request that is due, among those from an index on.
    fn oldest_due(&self, boundary: usize, from_index: usize) -> Option<(usize, usize)> {
        let due = self.queues.iter().enumerate().filter(|(_, queue)| queue.due() <= boundary);
        let oldest = due.map(|(action, queue)| (queue.requests[0].index, action));
        oldest.filter(|&(index, _)| index >= from_index).min()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::Request;
    use crate::trace::Interface;

    #[test]
    fn requests_wait_for_their_turn_without_blocking_one_another() {
        let actions = [(0.05, 0), (0.1, 1), (0.1, 1), (0.3, 2), (0.6, 1), (0.9, 1)]
            .map(|(time, action)| Request { time, action });
        let case = Case { actions: actions.into(), ..Case::nominal(&Interface::default(), 1.0) };
        let mut requests = Requests::new(&case, Grid::new(0.1).unwrap(), &[0.0, 0.35, 0.0]);
        for boundary in 0..20 {
            let enables = |action, _: &[Sending]| [boundary >= 5, true, false][action];
            while requests.send_next(boundary, enables).is_some() {}
        }
        let sent: Vec<_> =
            requests.sent.iter().map(|sending| (sending.boundary, sending.action)).collect();
        assert_eq!(sent, [(1, 1), (5, 0), (5, 1), (9, 1)]);
    }
}
