//! The calls that FMI 2 and FMI 3 have in common, under one set of names.

use std::ffi::{c_char, c_int};
use std::io::Write;

use super::description::{Sizes, ValueReference};
use crate::adapter::fault::Fault;
use crate::os::c_text;
use crate::os::fmi::LogSink;

// The statuses that both versions return.
const OK: c_int = 0;
const WARNING: c_int = 1;
pub const DISCARD: c_int = 2;
pub const FATAL: c_int = 4;
const STATUSES: [&str; 6] = ["OK", "Warning", "Discard", "Error", "Fatal", "Pending"];

/// What an FMU says after one round of an event.
#[derive(Debug, Default)]
pub struct EventUpdate {
    pub needs_update: bool,
    pub terminate: bool,
    pub next_time: Option<f64>,
}

/// An instance of an FMU. Dropping it frees it.
pub trait FmiInstance {
    /// Back to the state that it was instantiated in.
    fn reset(&mut self) -> Result<(), Fault>;
    fn enter_initialisation(&mut self, tolerance: Option<f64>) -> Result<(), Fault>;
    fn exit_initialisation(&mut self) -> Result<(), Fault>;
    fn terminate(&mut self) -> Result<(), Fault>;
    fn get(&mut self, reference: ValueReference) -> Result<f64, Fault>;
    fn set(&mut self, reference: ValueReference, value: f64) -> Result<(), Fault>;
    fn do_step(&mut self, time: f64, dt: f64) -> Result<(), Fault>;

    // The rest is for model exchange.
    fn sizes(&mut self) -> Result<Sizes, Fault>;
    fn enter_event_mode(&mut self) -> Result<(), Fault>;
    /// One round of updating the discrete states in event mode.
    fn update(&mut self) -> Result<EventUpdate, Fault>;
    fn enter_continuous_mode(&mut self) -> Result<(), Fault>;
    /// Sets the time and the continuous states.
    fn set_point(&mut self, time: f64, states: &[f64]) -> Result<(), Fault>;
    /// Fills in `values`. Returns `false` if the FMU cannot compute them at this point.
    fn read(&mut self, vector: Vector, values: &mut [f64]) -> Result<bool, Fault>;
    /// Tells it that a solver step was accepted. `needs_update` then asks for an event.
    fn complete_step(&mut self) -> Result<EventUpdate, Fault>;
}

/// The vectors that model exchange reads.
#[derive(Debug, Clone, Copy)]
pub enum Vector {
    States,
    Nominals,
    Rates,
    Indicators,
}

/// A status other than OK and Warning is a crash.
pub fn check(function: &str, status: c_int) -> Result<(), Fault> {
    match status {
        OK | WARNING => Ok(()),
        _ => Err(Fault::crash(format!("{function} returned {}", status_name(status)))),
    }
}

/// The fault of an FMU that asks to terminate.
pub fn ended() -> Fault {
    Fault::crash("the FMU asked to end the simulation")
}

fn status_name(status: c_int) -> &'static str {
    usize::try_from(status)
        .ok()
        .and_then(|status| STATUSES.get(status))
        .unwrap_or(&"an unknown status")
}

/// Writes an FMU's messages to standard error, which in a host is the system's log.
pub struct StderrLog;

impl LogSink for StderrLog {
    unsafe fn log(status: c_int, category: *const c_char, message: *const c_char) {
        // SAFETY: as the caller promises.
        let [category, message] = [category, message].map(|text| unsafe { c_text(text) });
        let _ = writeln!(std::io::stderr(), "[{} {category}] {message}", status_name(status));
    }
}

/// Declares a table of functions. One that the library lacks is an error only when it is called.
macro_rules! functions {
    ($($name:ident($($argument:ty),*) $(-> $result:ty)?;)*) => {
        #[allow(non_snake_case)]
        struct Functions {
            $($name: Result<unsafe extern "C" fn($($argument),*) $(-> $result)?, Fault>,)*
        }

        impl Functions {
            /// # Safety
            /// The table must not outlive the object.
            unsafe fn of(object: &SharedObject) -> Self {
                // SAFETY: the types are those of the standard's headers.
                unsafe { Self { $($name: object.function(stringify!($name)).map_err(Fault::unavailable),)* } }
            }
        }
    };
}

/// Calls a function on an instance, and gives its status or, with `checked`, a `Result`.
macro_rules! call {
    (checked $self:ident.$name:ident($($argument:expr),*)) => {
        $crate::adapter::kinds::fmu::api::check(stringify!($name), call!($self.$name($($argument),*)))
    };
    ($self:ident.$name:ident($($argument:expr),*)) => {{
        let function = *$self.functions.$name.as_ref().map_err(Fault::clone)?;
        // SAFETY: the instance is alive, and each pointer is to as many values as the call is told.
        let status = unsafe { function($self.handle, $($argument),*) };
        $self.had_fatal_error |= status >= $crate::adapter::kinds::fmu::api::FATAL;
        status
    }};
}

pub(super) use {call, functions};
