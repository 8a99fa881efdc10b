//! What passes between us and `_driver.py`. Numbers are `f64`s in this machine's byte order.
//!
//! | | is |
//! |---|---|
//! | the job | JSON, with the step and the names |
//! | a block of requests | the parameters, and for each call its code, its time and the inputs |
//! | a plain reply | [`OUTPUTS`], and every output |
//! | any other reply | [`OPERATIONS`], a `u64` length, and a JSON list of what the class did to its `io` |

use serde::Deserialize;

use crate::adapter::call::Call;
use crate::adapter::fault::Fault;
use crate::adapter::io::Io;
use crate::trace::{Interface, Variable};

// The code of an input action is its index.
const STEP: f64 = -1.0;
const RESET: f64 = -2.0;

const OUTPUTS: u8 = 1;
const OPERATIONS: u8 = 2;
const WORD: usize = 8;

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Operation {
    Set,
    Emit,
    EmitAt,
    /// It asked for a name that does not exist.
    Input,
    Parameter,
    Crash,
    Protocol,
    Misconfigured,
    Unavailable,
}

pub fn job(interface: &Interface, step: f64) -> String {
    let names = |variables: &[Variable]| Vec::from_iter(variables.iter().map(|v| v.name.clone()));
    let job = serde_json::json!({
        "step": step,
        "parameters": names(&interface.parameters),
        "inputs": names(&interface.inputs),
        "outputs": Vec::from_iter(interface.outputs.iter().map(|output| &output.name)),
        "actions": Vec::from_iter(interface.input_actions.iter().map(|action| &**action)),
    });
    job.to_string()
}

/// Adds a request to a block, which may be empty. `io` holds the call's parameters and inputs.
pub fn write_request(block: &mut Vec<u8>, call: Call, time: f64, io: &Io) {
    let code = match call {
        Call::Reset => RESET,
        Call::Step => STEP,
        Call::Action(action) => action as f64,
    };
    let parameters: &[f64] = if block.is_empty() { &io.parameters } else { &[] };
    for number in parameters.iter().chain(&[code, time]).chain(&io.inputs) {
        block.extend(number.to_ne_bytes());
    }
}

/// Gives `io` the reply at the start of `bytes`, and returns its length. `None` if it is not all there.
pub fn read_reply(bytes: &[u8], io: &mut Io) -> Result<Option<usize>, Fault> {
    match bytes.split_first() {
        Some((&OUTPUTS, rest)) => {
            let Some(values) = rest.get(..WORD * io.outputs.len()) else { return Ok(None) };
            for (output, &word) in values.as_chunks().0.iter().enumerate() {
                io.set_at(output, f64::from_ne_bytes(word));
            }
            Ok(Some(1 + values.len()))
        }
        Some((&OPERATIONS, rest)) => {
            let Some((&length, rest)) = rest.split_first_chunk() else { return Ok(None) };
            let Some(json) = rest.get(..u64::from_ne_bytes(length) as usize) else {
                return Ok(None);
            };
            replay(json, io).map(|()| Some(1 + WORD + json.len()))
        }
        // That includes the zeros after the replies that a dead host had held back.
        _ => Ok(None),
    }
}

/// Does to `io` what the class did to its own, so that the rules and the messages are Rust's.
fn replay(json: &[u8], io: &mut Io) -> Result<(), Fault> {
    // A number is text, since JSON has no NaN.
    let operations: Vec<(Operation, String, String)> =
        serde_json::from_slice(json).map_err(Fault::protocol)?;
    for (operation, text, number) in operations {
        let number = number.parse().unwrap_or(f64::NAN);
        match operation {
            Operation::Set => io.set(&text, number),
            Operation::Emit => io.emit(&text),
            Operation::EmitAt => io.emit_at(number, &text),
            Operation::Input => _ = io.input(&text),
            Operation::Parameter => _ = io.parameter(&text),
            Operation::Crash => return Err(Fault::crash(text)),
            Operation::Protocol => return Err(Fault::protocol(text)),
            Operation::Misconfigured => return Err(Fault::mistake(text)),
            Operation::Unavailable => return Err(Fault::unavailable(text)),
        }
    }
    Ok(())
}
