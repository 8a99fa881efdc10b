//! The C interface of FMI 2.

use std::ffi::{CString, c_char, c_int, c_void};
use std::ptr::null_mut;
use std::rc::Rc;

use super::api::{
    self, Arrival, Attempt, DISCARD, EventUpdate, FmiInstance, OK, RunSettings, StepResult, Vector,
    call, functions,
};
use super::description::Sizes;
use super::log::Log;
use super::options::FmuKind;
use super::setup::{Port, Setup};
use super::value_type::ValueType;
use crate::adapter::fault::Fault;
use crate::os::{self, SharedObject};

type Handle = *mut c_void;
type Text = *const c_char;

// The values of `fmi2StatusKind` that are asked after a step is discarded.
const LAST_SUCCESSFUL_TIME: c_int = 2;
const TERMINATED: c_int = 3;

functions! {
    fmi2Instantiate(Text, c_int, Text, Text, *const Callbacks, c_int, c_int) -> Handle;
    fmi2FreeInstance(Handle);
    fmi2Reset(Handle) -> c_int;
    fmi2SetupExperiment(Handle, c_int, f64, f64, c_int, f64) -> c_int;
    fmi2EnterInitializationMode(Handle) -> c_int;
    fmi2ExitInitializationMode(Handle) -> c_int;
    fmi2Terminate(Handle) -> c_int;
    fmi2GetReal(Handle, *const u32, usize, *mut f64) -> c_int;
    fmi2GetInteger(Handle, *const u32, usize, *mut c_int) -> c_int;
    fmi2GetBoolean(Handle, *const u32, usize, *mut c_int) -> c_int;
    fmi2SetReal(Handle, *const u32, usize, *const f64) -> c_int;
    fmi2SetInteger(Handle, *const u32, usize, *const c_int) -> c_int;
    fmi2SetBoolean(Handle, *const u32, usize, *const c_int) -> c_int;
    fmi2SetString(Handle, *const u32, usize, *const Text) -> c_int;
    fmi2SetDebugLogging(Handle, c_int, usize, *const Text) -> c_int;
    fmi2DoStep(Handle, f64, f64, c_int) -> c_int;
    fmi2GetRealStatus(Handle, c_int, *mut f64) -> c_int;
    fmi2GetBooleanStatus(Handle, c_int, *mut c_int) -> c_int;
    fmi2EnterEventMode(Handle) -> c_int;
    fmi2NewDiscreteStates(Handle, *mut EventInfo) -> c_int;
    fmi2EnterContinuousTimeMode(Handle) -> c_int;
    fmi2SetTime(Handle, f64) -> c_int;
    fmi2SetContinuousStates(Handle, *const f64, usize) -> c_int;
    fmi2GetContinuousStates(Handle, *mut f64, usize) -> c_int;
    fmi2GetNominalsOfContinuousStates(Handle, *mut f64, usize) -> c_int;
    fmi2GetDerivatives(Handle, *mut f64, usize) -> c_int;
    fmi2GetEventIndicators(Handle, *mut f64, usize) -> c_int;
    fmi2CompletedIntegratorStep(Handle, c_int, *mut c_int, *mut c_int) -> c_int;
}

/// `fmi2CallbackFunctions`.
#[repr(C)]
struct Callbacks {
    logger: *const c_void,
    allocate: unsafe extern "C" fn(usize, usize) -> *mut c_void,
    free: unsafe extern "C" fn(*mut c_void),
    step_finished: *mut c_void,
    environment: *mut c_void,
}

/// `fmi2EventInfo`.
#[repr(C)]
#[derive(Default)]
struct EventInfo {
    needs_update: c_int,
    terminate: c_int,
    nominals_changed: c_int,
    states_changed: c_int,
    has_next_time: c_int,
    next_time: f64,
}

pub struct Fmi2Instance {
    handle: Handle,
    functions: Functions,
    /// After a fatal error nothing may be called.
    had_fatal_error: bool,
    sizes: Sizes,
    /// The FMU may keep pointers to these.
    _lent: (Box<Callbacks>, [CString; 3]),
    _object: Rc<SharedObject>,
}

impl Fmi2Instance {
    /// Instantiates the FMU whose binary is `object`.
    pub fn new(object: Rc<SharedObject>, setup: &Setup) -> Result<Self, Fault> {
        let callbacks = Box::new(Callbacks {
            logger: os::fmi::fmi2_logger::<Log>(),
            allocate: os::fmi::calloc,
            free: os::fmi::free,
            step_finished: null_mut(),
            environment: null_mut(),
        });
        let texts = [
            CString::new(&*setup.capabilities.identifier)?,
            CString::new(&*setup.token)?,
            CString::new(os::fmi::file_uri(&setup.resources()))?,
        ];
        let [name, token, resources] = texts.each_ref().map(|text| text.as_ptr());
        let kind = c_int::from(setup.kind == FmuKind::CoSimulation);
        let visible = 0;
        let logging = 1;
        // SAFETY: the table is kept together with the object.
        let functions = unsafe { Functions::of(&object) };
        let instantiate = functions.fmi2Instantiate.clone()?;
        // SAFETY: the callbacks and the texts are kept for as long as the instance.
        let handle =
            unsafe { instantiate(name, kind, token, resources, &*callbacks, visible, logging) };
        if handle.is_null() {
            return Err(Fault::crash("fmi2Instantiate gave no instance"));
        }
        Ok(Self {
            handle,
            functions,
            had_fatal_error: false,
            sizes: setup.sizes,
            _lent: (callbacks, texts),
            _object: object,
        })
    }
}

impl Drop for Fmi2Instance {
    fn drop(&mut self) {
        if !self.had_fatal_error
            && let Ok(free) = &self.functions.fmi2FreeInstance
        {
            // SAFETY: the instance is alive, and is not used again.
            unsafe { free(self.handle) };
        }
    }
}

impl FmiInstance for Fmi2Instance {
    fn reset(&mut self) -> Result<(), Fault> {
        call!(checked self.fmi2Reset())
    }

    fn log_only(&mut self, categories: &[CString]) -> Result<(), Fault> {
        let names = api::pointers(categories);
        call!(checked self.fmi2SetDebugLogging(1, names.len(), names.as_ptr()))
    }

    fn enter_initialisation(&mut self, settings: RunSettings) -> Result<(), Fault> {
        let RunSettings { tolerance, start, stop } = settings;
        call!(checked self.fmi2SetupExperiment(tolerance.is_some().into(), tolerance.unwrap_or(0.0), start, 1, stop))?;
        call!(checked self.fmi2EnterInitializationMode())
    }

    fn exit_initialisation(&mut self) -> Result<(), Fault> {
        call!(checked self.fmi2ExitInitializationMode())
    }

    fn terminate(&mut self) -> Result<(), Fault> {
        call!(checked self.fmi2Terminate())
    }

    fn get(&mut self, port: &Port, values: &mut [f64]) -> Result<(), Fault> {
        let [value] = values else { return Err(no_arrays()) };
        let mut whole = 0;
        match port.value_type {
            ValueType::Float64 => call!(checked self.fmi2GetReal(&port.reference, 1, value))?,
            ValueType::Boolean => {
                call!(checked self.fmi2GetBoolean(&port.reference, 1, &mut whole))?;
                *value = (whole != 0).into();
            }
            _ => {
                call!(checked self.fmi2GetInteger(&port.reference, 1, &mut whole))?;
                *value = whole.into();
            }
        }
        Ok(())
    }

    fn set(&mut self, port: &Port, values: &[f64]) -> Result<(), Fault> {
        let [value] = values else { return Err(no_arrays()) };
        let whole = value.round() as c_int;
        match port.value_type {
            ValueType::Float64 => call!(checked self.fmi2SetReal(&port.reference, 1, value)),
            ValueType::Boolean => {
                call!(checked self.fmi2SetBoolean(&port.reference, 1, &c_int::from(whole != 0)))
            }
            _ => call!(checked self.fmi2SetInteger(&port.reference, 1, &whole)),
        }
    }

    fn set_texts(&mut self, reference: u32, texts: &[CString]) -> Result<(), Fault> {
        let [text] = texts else { return Err(no_arrays()) };
        call!(checked self.fmi2SetString(&reference, 1, &text.as_ptr()))
    }

    fn do_step(&mut self, time: f64, dt: f64) -> Result<StepResult, Fault> {
        let status = call!(self.fmi2DoStep(time, dt, 1));
        if status != DISCARD {
            api::check("fmi2DoStep", status)?;
            return Ok(StepResult::Taken(Arrival::Plain, None));
        }
        // An FMU that cannot tell these returns Discard again.
        let mut has_ended = 0;
        let mut reached = f64::NAN;
        let tells_end = call!(self.fmi2GetBooleanStatus(TERMINATED, &mut has_ended)) == OK;
        let tells_time = !self.had_fatal_error
            && call!(self.fmi2GetRealStatus(LAST_SUCCESSFUL_TIME, &mut reached)) == OK;
        let reached = tells_time.then_some(reached);
        Ok(if tells_end && has_ended != 0 {
            StepResult::Taken(Arrival::End, reached)
        } else {
            StepResult::Discarded(reached)
        })
    }

    fn sizes(&mut self) -> Result<Sizes, Fault> {
        Ok(self.sizes)
    }

    fn enter_event_mode(&mut self) -> Result<(), Fault> {
        call!(checked self.fmi2EnterEventMode())
    }

    fn update(&mut self) -> Result<EventUpdate, Fault> {
        let mut info = EventInfo::default();
        call!(checked self.fmi2NewDiscreteStates(&mut info))?;
        Ok(EventUpdate {
            needs_update: info.needs_update != 0,
            terminate: info.terminate != 0,
            next_time: (info.has_next_time != 0).then_some(info.next_time),
        })
    }

    fn enter_continuous_mode(&mut self) -> Result<(), Fault> {
        call!(checked self.fmi2EnterContinuousTimeMode())
    }

    fn set_point(&mut self, time: f64, states: &[f64]) -> Attempt {
        let time_is_set = call!(attempted self.fmi2SetTime(time))?;
        if states.is_empty() || time_is_set.is_err() {
            return Ok(time_is_set);
        }
        call!(attempted self.fmi2SetContinuousStates(states.as_ptr(), states.len()))
    }

    fn read(&mut self, vector: Vector, values: &mut [f64]) -> Attempt {
        let to = values.as_mut_ptr();
        let count = values.len();
        match vector {
            _ if count == 0 => Ok(Ok(())),
            Vector::States => call!(attempted self.fmi2GetContinuousStates(to, count)),
            Vector::Nominals => call!(attempted self.fmi2GetNominalsOfContinuousStates(to, count)),
            Vector::Rates => call!(attempted self.fmi2GetDerivatives(to, count)),
            Vector::Indicators => call!(attempted self.fmi2GetEventIndicators(to, count)),
        }
    }

    fn complete_step(&mut self) -> Result<EventUpdate, Fault> {
        let mut event = 0;
        let mut terminate = 0;
        call!(checked self.fmi2CompletedIntegratorStep(1, &mut event, &mut terminate))?;
        Ok(EventUpdate { needs_update: event != 0, terminate: terminate != 0, next_time: None })
    }
}

fn no_arrays() -> Fault {
    Fault::unavailable("it declares an array, which FMI 2 does not have")
}
