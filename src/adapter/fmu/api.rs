//! The calls that FMI 2 and FMI 3 have in common, under one set of names.

use std::ffi::{c_char, c_int};

use super::description::Reference;
use crate::adapter::Fault;
use crate::adapter::shared_object::text;

pub const DISCARD: c_int = 2;
const STATUSES: [&str; 6] = ["OK", "Warning", "Discard", "Error", "Fatal", "Pending"];

/// What an FMU says after one round of an event.
#[derive(Debug, Default)]
pub struct Update {
    pub again: bool,
    pub terminate: bool,
    pub next_time: Option<f64>,
}

/// An instance. Dropping it frees it.
pub trait Api {
    /// Back to the state that it was instantiated in.
    fn reset(&mut self) -> Result<(), Fault>;
    fn enter_initialisation(&mut self, tolerance: Option<f64>) -> Result<(), Fault>;
    fn exit_initialisation(&mut self) -> Result<(), Fault>;
    fn terminate(&mut self) -> Result<(), Fault>;
    fn get(&mut self, reference: Reference) -> Result<f64, Fault>;
    fn set(&mut self, reference: Reference, value: f64) -> Result<(), Fault>;
    fn do_step(&mut self, time: f64, dt: f64) -> Result<(), Fault>;

    /// The numbers of states and of event indicators.
    fn sizes(&mut self) -> Result<(usize, usize), Fault>;
    fn enter_event_mode(&mut self) -> Result<(), Fault>;
    fn update(&mut self) -> Result<Update, Fault>;
    fn enter_continuous_mode(&mut self) -> Result<(), Fault>;
    fn set_point(&mut self, time: f64, states: &[f64]) -> Result<(), Fault>;
    /// Returns `false` if the FMU cannot compute them at this point.
    fn read(&mut self, vector: Vector, values: &mut [f64]) -> Result<bool, Fault>;
    /// `again` asks for an event.
    fn complete_step(&mut self) -> Result<Update, Fault>;
}

#[derive(Debug, Clone, Copy)]
pub enum Vector {
    States,
    Nominals,
    Rates,
    Indicators,
}

pub fn check(function: &str, status: c_int) -> Result<(), Fault> {
    match status {
        0 | 1 => Ok(()),
        _ => Err(Fault::crash(format!("{function} returned {}", status_name(status)))),
    }
}

pub fn ended() -> Fault {
    Fault::crash("the FMU asked to end the simulation")
}

fn status_name(status: c_int) -> &'static str {
    usize::try_from(status)
        .ok()
        .and_then(|status| STATUSES.get(status))
        .unwrap_or(&"an unknown status")
}

/// # Safety
/// Both pointers must be null or C strings.
pub unsafe fn log(status: c_int, category: *const c_char, message: *const c_char) {
    use std::io::Write;
    // SAFETY: as the caller promises.
    let (category, message) = unsafe { (text(category), text(message)) };
    let _ = writeln!(std::io::stderr(), "[{} {category}] {message}", status_name(status));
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
                unsafe { Self { $($name: object.function(stringify!($name)),)* } }
            }
        }
    };
}

/// Calls a function on an instance, and gives its status or, with `checked`, a `Result`.
macro_rules! call {
    (checked $self:ident.$name:ident($($argument:expr),*)) => {
        $crate::adapter::fmu::api::check(stringify!($name), call!($self.$name($($argument),*)))
    };
    ($self:ident.$name:ident($($argument:expr),*)) => {{
        let function = *$self.functions.$name.as_ref().map_err(Fault::clone)?;
        // SAFETY: the instance is alive, and each pointer is to as many values as the call is told.
        let status = unsafe { function($self.handle, $($argument),*) };
        $self.is_lost |= status > 3;
        status
    }};
}

pub(super) use {call, functions};
