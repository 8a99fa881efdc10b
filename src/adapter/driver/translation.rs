//! The trace of a system that has names of its own, in the specification's names and units.

use crate::adapter::names::Wiring;
use crate::trace::{Interface, Trace};

/// It grows as the system's own trace does.
pub struct Translation<'a> {
    wiring: &'a Wiring,
    pub trace: Trace,
    /// How many of the system's own rows it covers.
    rows: usize,
    /// Scratch space for one row.
    values: Vec<f64>,
}

impl<'a> Translation<'a> {
    /// An empty one, with room for so many rows. `interface` is the specification's.
    pub fn new(wiring: &'a Wiring, interface: &Interface, rows: usize) -> Self {
        let mut trace = Trace::new(interface.outputs.clone());
        trace.reserve(rows);
        Self { wiring, trace, rows: 0, values: Vec::new() }
    }

    /// Adds the rows that the system's `own` trace has gained.
    pub fn catch_up(&mut self, own: &Trace) {
        let new_rows = self.rows..own.times().len();
        self.rows = new_rows.end;
        self.wiring.translate(own, new_rows, &mut self.values, &mut self.trace);
    }
}
