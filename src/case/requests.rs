//! Turns a case's requests into input actions that are really sent.

use std::collections::VecDeque;

use super::values::{Case, Sending};
use crate::trace::Grid;

pub struct Requests {
    /// For each action: the boundary of each request that is not yet sent, and its place in the case.
    queues: Vec<Queue>,
    /// No request is due before this boundary.
    next_due: usize,
    last_boundary: usize,
    pub sent: Vec<Sending>,
}

struct Queue {
    requests: VecDeque<(usize, usize)>,
    gap: usize,
    free_from: usize,
}

impl Queue {
    fn due(&self) -> usize {
        self.requests.front().map_or(usize::MAX, |request| request.0.max(self.free_from))
    }
}

impl Requests {
    pub fn new(case: &Case, grid: Grid, min_gaps: &[f64]) -> Self {
        let queue = |&gap: &f64| Queue {
            requests: VecDeque::new(),
            gap: grid.index_from(gap),
            free_from: 0,
        };
        let mut queues: Vec<Queue> = min_gaps.iter().map(queue).collect();
        for (place, request) in case.actions.iter().enumerate() {
            queues[request.action].requests.push_back((grid.index_from(request.time), place));
        }
        let next_due = queues.iter().map(Queue::due).min().unwrap_or(usize::MAX);
        Self { queues, next_due, last_boundary: grid.index_until(case.duration), sent: Vec::new() }
    }

    /// The first boundary from `from` on at which anything may be sent.
    pub fn next_due(&self, from: usize) -> usize {
        Some(self.next_due.max(from)).filter(|&due| due <= self.last_boundary).unwrap_or(usize::MAX)
    }

    /// Whether a request for an action is due by a boundary.
    pub fn is_waiting(&self, action: &str, names: &[std::sync::Arc<str>], boundary: usize) -> bool {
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
        let mut older = None;
        loop {
            let waiting =
                self.queues.iter().enumerate().filter(|(_, queue)| queue.due() <= boundary);
            let (place, action) = waiting
                .map(|(action, queue)| (queue.requests[0].1, action))
                .filter(|next| Some(next.0) > older)
                .min()?;
            if enables(action, &self.sent) {
                let queue = &mut self.queues[action];
                queue.requests.pop_front();
                queue.free_from = boundary.saturating_add(queue.gap);
                self.next_due = self.queues.iter().map(Queue::due).min().unwrap_or(usize::MAX);
                self.sent.push(Sending { boundary, action });
                return Some(action);
            }
            older = Some(place);
        }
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
