//! What `simulate --json` prints.

use indexmap::IndexMap;
use serde::Serialize;

use crate::error::Error;
use crate::trace::Trace;

#[derive(Serialize)]
pub struct Json<'a> {
    format: u32,
    time: &'a [f64],
    outputs: IndexMap<&'a str, &'a [f64]>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    states: IndexMap<&'a str, &'a [f64]>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    modes: IndexMap<&'a str, Vec<&'a str>>,
    actions: Vec<(f64, &'a str)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

impl<'a> Json<'a> {
    /// The signals after the first `output_count` are states or, if they hold text, modes.
    pub fn new(trace: &'a Trace, output_count: usize, error: Option<&Error>) -> Self {
        let mut outputs = IndexMap::new();
        let mut states = IndexMap::new();
        let mut modes = IndexMap::new();
        for (signal, name) in trace.names().enumerate() {
            let values = trace.column(signal);
            if signal < output_count {
                outputs.insert(name, values);
            } else if trace.states(signal).is_some() {
                let names = values.iter().filter_map(|&value| trace.state(signal, value));
                modes.insert(name, names.collect());
            } else {
                states.insert(name, values);
            }
        }
        Self {
            format: 1,
            time: trace.times(),
            outputs,
            states,
            modes,
            actions: trace.actions().collect(),
            error: error.map(Error::to_string),
        }
    }
}
