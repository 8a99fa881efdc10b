//! The C interface of FMI 2.

use std::ffi::{CString, c_char, c_int, c_void};
use std::ptr::null_mut;
use std::rc::Rc;

use super::api::{self, DISCARD, EventUpdate, FmiInstance, Vector, call, functions};
use super::description::{Sizes, ValueReference, ValueType};
use super::interface_type::FmuKind;
use super::setup::Setup;
use crate::adapter::fault::Fault;
use crate::os::{self, SharedObject};

type Handle = *mut c_void;
type Text = *const c_char;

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
    fmi2DoStep(Handle, f64, f64, c_int) -> c_int;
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
            logger: os::fmi::fmi2_logger::<api::StderrLog>(),
            allocate: os::fmi::calloc,
            free: os::fmi::free,
            step_finished: null_mut(),
            environment: null_mut(),
        });
        let texts = [
            CString::new(&*setup.capabilities.identifier)?,
            CString::new(&*setup.token)?,
            CString::new(os::fmi::file_uri(&setup.resources))?,
        ];
        let [name, token, resources] = texts.each_ref().map(|text| text.as_ptr());
        let kind = c_int::from(setup.kind == FmuKind::CoSimulation);
        let visible = 0;
        let logging = c_int::from(setup.logging);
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

    fn enter_initialisation(&mut self, tolerance: Option<f64>) -> Result<(), Fault> {
        call!(checked self.fmi2SetupExperiment(tolerance.is_some().into(), tolerance.unwrap_or(0.0), 0.0, 0, 0.0))?;
        call!(checked self.fmi2EnterInitializationMode())
    }

    fn exit_initialisation(&mut self) -> Result<(), Fault> {
        call!(checked self.fmi2ExitInitializationMode())
    }

    fn terminate(&mut self) -> Result<(), Fault> {
        call!(checked self.fmi2Terminate())
    }

    fn get(&mut self, ValueReference { number, kind }: ValueReference) -> Result<f64, Fault> {
        let mut real = 0.0;
        let mut whole = 0;
        match kind {
            ValueType::Float64 => {
                call!(checked self.fmi2GetReal(&number, 1, &mut real)).map(|()| real)
            }
            ValueType::Boolean => call!(checked self.fmi2GetBoolean(&number, 1, &mut whole))
                .map(|()| (whole != 0).into()),
            _ => call!(checked self.fmi2GetInteger(&number, 1, &mut whole)).map(|()| whole.into()),
        }
    }

    fn set(
        &mut self,
        ValueReference { number, kind }: ValueReference,
        value: f64,
    ) -> Result<(), Fault> {
        match kind {
            ValueType::Float64 => call!(checked self.fmi2SetReal(&number, 1, &value)),
            ValueType::Boolean => {
                call!(checked self.fmi2SetBoolean(&number, 1, &c_int::from(value.round() != 0.0)))
            }
            _ => call!(checked self.fmi2SetInteger(&number, 1, &(value.round() as c_int))),
        }
    }

    fn do_step(&mut self, time: f64, dt: f64) -> Result<(), Fault> {
        call!(checked self.fmi2DoStep(time, dt, 1))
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

    fn set_point(&mut self, time: f64, states: &[f64]) -> Result<(), Fault> {
        call!(checked self.fmi2SetTime(time))?;
        if states.is_empty() {
            Ok(())
        } else {
            call!(checked self.fmi2SetContinuousStates(states.as_ptr(), states.len()))
        }
    }

    fn read(&mut self, vector: Vector, values: &mut [f64]) -> Result<bool, Fault> {
        let to = values.as_mut_ptr();
        let count = values.len();
        let (name, status) = match vector {
            _ if count == 0 => return Ok(true),
            Vector::States => {
                ("fmi2GetContinuousStates", call!(self.fmi2GetContinuousStates(to, count)))
            }
            Vector::Nominals => (
                "fmi2GetNominalsOfContinuousStates",
                call!(self.fmi2GetNominalsOfContinuousStates(to, count)),
            ),
            Vector::Rates => ("fmi2GetDerivatives", call!(self.fmi2GetDerivatives(to, count))),
            Vector::Indicators => {
                ("fmi2GetEventIndicators", call!(self.fmi2GetEventIndicators(to, count)))
            }
        };
        if status == DISCARD { Ok(false) } else { api::check(name, status).map(|()| true) }
    }

    fn complete_step(&mut self) -> Result<EventUpdate, Fault> {
        let mut event = 0;
        let mut terminate = 0;
        call!(checked self.fmi2CompletedIntegratorStep(1, &mut event, &mut terminate))?;
        Ok(EventUpdate { needs_update: event != 0, terminate: terminate != 0, next_time: None })
    }
}
