//! The calls that FMI 2 and FMI 3 have in common, under one set of names.

use std::ffi::{CStr, CString, c_char, c_int};

use super::description::Sizes;
use super::model_variable::Period;
use super::setup::Port;
use crate::adapter::fault::Fault;

// The statuses that both versions return.
pub const OK: c_int = 0;
pub const WARNING: c_int = 1;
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

/// Why time has stopped passing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Arrival {
    /// For no reason of the FMU's.
    Plain,
    Event,
    /// It asks to end the simulation.
    End,
}

/// What came of a step in co-simulation.
pub enum StepResult {
    /// With the time that it has reached, if that may be short of the step's end.
    Taken(Arrival, Option<f64>),
    /// With the time that it is now at, if it tells.
    Discarded(Option<f64>),
}

/// The function that returned Discard in model exchange, which asks for a shorter step.
#[derive(Debug, Clone, Copy)]
pub struct Discard(pub &'static str);

/// The result of a call that the FMU may decline without failing.
pub type Attempt<T = ()> = Result<Result<T, Discard>, Fault>;

/// What an FMU is told as its initialisation begins.
#[derive(Clone, Copy)]
pub struct RunSettings {
    pub tolerance: Option<f64>,
    pub start: f64,
    pub stop: f64,
}

/// An instance of an FMU. Dropping it frees it.
pub trait FmiInstance {
    /// Back to the state that it was instantiated in.
    fn reset(&mut self) -> Result<(), Fault>;
    /// Turns off the other categories of its log.
    fn log_only(&mut self, categories: &[CString]) -> Result<(), Fault>;
    fn enter_initialisation(&mut self, settings: RunSettings) -> Result<(), Fault>;
    fn exit_initialisation(&mut self) -> Result<(), Fault>;
    fn terminate(&mut self) -> Result<(), Fault>;
    /// `values` has a place for each of the port's elements, here and in `set`.
    fn get(&mut self, port: &Port, values: &mut [f64]) -> Result<(), Fault>;
    fn set(&mut self, port: &Port, values: &[f64]) -> Result<(), Fault>;
    fn set_texts(&mut self, reference: u32, texts: &[CString]) -> Result<(), Fault>;
    fn do_step(&mut self, time: f64, dt: f64) -> Result<StepResult, Fault>;
    fn enter_event_mode(&mut self) -> Result<(), Fault>;
    /// One round of updating the discrete states in event mode.
    fn update(&mut self) -> Result<EventUpdate, Fault>;

    // These are for model exchange.
    fn sizes(&mut self) -> Result<Sizes, Fault>;
    fn enter_continuous_mode(&mut self) -> Result<(), Fault>;
    /// Sets the time and the continuous states.
    fn set_point(&mut self, time: f64, states: &[f64]) -> Attempt;
    fn read(&mut self, vector: Vector, values: &mut [f64]) -> Attempt;
    /// Tells it that a solver step was accepted. `needs_update` then asks for an event.
    fn complete_step(&mut self) -> Result<EventUpdate, Fault>;

    // These are only in FMI 3.
    fn enter_configuration(&mut self) -> Result<(), Fault> {
        Err(only_in_fmi3())
    }

    fn exit_configuration(&mut self) -> Result<(), Fault> {
        Err(only_in_fmi3())
    }

    fn enter_step_mode(&mut self) -> Result<(), Fault> {
        Err(only_in_fmi3())
    }

    fn period_of(&mut self, _clock: u32) -> Result<Period, Fault> {
        Err(only_in_fmi3())
    }

    fn activate(&mut self, _clocks: &[u32]) -> Result<(), Fault> {
        Err(only_in_fmi3())
    }
}

fn only_in_fmi3() -> Fault {
    Fault::unavailable("it declares a clock or a structural parameter, which FMI 2 does not have")
}

/// The vectors that model exchange reads.
#[derive(Debug, Clone, Copy)]
pub enum Vector {
    States,
    Nominals,
    Rates,
    Indicators,
}

impl Discard {
    /// For a Discard that no shorter step can answer.
    pub fn into_fault(self) -> Fault {
        Fault::crash(format!("{} returned Discard, and no shorter step helps", self.0))
    }
}

/// A status other than OK and Warning is a crash.
pub fn check(function: &str, status: c_int) -> Result<(), Fault> {
    match status {
        OK | WARNING => Ok(()),
        _ => Err(Fault::crash(format!("{function} returned {}", status_name(status)))),
    }
}

/// As [`check`], for a function that may return Discard.
pub fn attempt(function: &'static str, status: c_int) -> Attempt {
    if status == DISCARD { Ok(Err(Discard(function))) } else { check(function, status).map(Ok) }
}

pub fn status_name(status: c_int) -> &'static str {
    usize::try_from(status)
        .ok()
        .and_then(|status| STATUSES.get(status))
        .unwrap_or(&"an unknown status")
}

/// The texts as an array of C strings, which lasts as long as they do.
pub fn pointers(texts: &[CString]) -> Vec<*const c_char> {
    texts.iter().map(CString::as_c_str).map(CStr::as_ptr).collect()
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

/// Calls a function on an instance, and gives its status, or what [`check`] or [`attempt`] makes of that.
macro_rules! call {
    (attempted $self:ident.$name:ident($($argument:expr),*)) => {
        $crate::adapter::kinds::fmu::api::attempt(stringify!($name), call!($self.$name($($argument),*)))
    };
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
