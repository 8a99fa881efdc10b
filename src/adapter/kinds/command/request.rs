//! Writes the requests of the protocol.

use super::client::Transport;
use super::json::{write_numbers, write_value};
use super::reply;
use crate::adapter::call::Call;
use crate::adapter::fault::Fault;
use crate::adapter::io::Io;
use crate::trace::{Kind, Variable};

/// The protocol as a user's process speaks it.
pub struct JsonLines;

impl Transport for JsonLines {
    fn write_request(&self, out: &mut Vec<u8>, call: Call, time: f64, dt: f64, io: &Io) {
        let inputs = entries(&io.interface.inputs, &io.inputs);
        match call {
            Call::Reset => {
                let parameters = entries(&io.interface.parameters, &io.parameters);
                write_numbers(out, r#"{"op":"reset","parameters":"#, parameters);
                write_numbers(out, r#","inputs":"#, inputs);
            }
            Call::Step => {
                write_value(out, r#"{"op":"step","time":"#, time);
                write_value(out, r#","dt":"#, dt);
                write_numbers(out, r#","inputs":"#, inputs);
            }
            Call::Action(action) => {
                write_value(out, r#"{"op":"action","time":"#, time);
                write_value(out, r#","action":"#, &*io.interface.input_actions[action]);
            }
        }
        out.extend(b"}\n");
    }

    fn read_reply(&self, line: &[u8], io: &mut Io) -> Result<(), Fault> {
        reply::read_reply(line, io)
    }
}

fn entries<'a>(
    variables: &'a [Variable],
    values: &'a [f64],
) -> impl Iterator<Item = (&'a str, Kind, f64)> {
    variables.iter().zip(values).map(|(variable, &value)| (&*variable.name, variable.kind, value))
}
