//! Numbers actions, so that pieces of two traces can be matched one to one without what came before them.

use std::sync::Arc;

use crate::closeness::ActionMatching;
use crate::trace::Trace;

/// Counts the output actions of a run: all together if their order matters, and else by name.
#[derive(Clone)]
pub struct ActionCounter {
    matching: ActionMatching,
    counts: Vec<(Arc<str>, usize)>,
}

impl ActionCounter {
    pub fn new(matching: ActionMatching) -> Self {
        Self { matching, counts: Vec::new() }
    }

    /// Counts the actions of `trace` before a row.
    pub fn count_before(&mut self, trace: &Trace, row: usize) {
        if self.matching != ActionMatching::Any {
            for name in trace.output_actions_before(row) {
                self.next_number(name);
            }
        }
    }

    /// The piece of the run that follows what has been counted, with a number in each action's name.
    pub fn number(mut self, piece: Trace) -> Trace {
        piece.with_numbered_actions(|name| self.next_number(name))
    }

    fn next_number(&mut self, name: &Arc<str>) -> usize {
        let shares_count = |(known, _): &(Arc<str>, usize)| {
            self.matching == ActionMatching::Ordered || known == name
        };
        let place = self.counts.iter().position(shares_count).unwrap_or_else(|| {
            self.counts.push((name.clone(), 0));
            self.counts.len() - 1
        });
        self.counts[place].1 += 1;
        self.counts[place].1
    }
}
