//! The C interface of FMI 3. Its booleans are read as bytes, since an FMU may leave any value in one.

use std::ffi::{CString, c_char, c_int, c_void};
use std::ptr::null_mut;
use std::rc::Rc;

use super::api::{self, DISCARD, EventUpdate, FmiInstance, Vector, call, functions};
use super::description::{Sizes, ValueReference, ValueType};
use super::interface_type::FmuKind;
use super::setup::Setup;
use crate::adapter::fault::Fault;
use crate::os::fmi::LogSink;
use crate::os::{self, SharedObject};

type Handle = *mut c_void;
type Text = *const c_char;
type Logger = unsafe extern "C" fn(Handle, c_int, Text, Text);

functions! {
    fmi3InstantiateModelExchange(Text, Text, Text, bool, bool, Handle, Logger) -> Handle;
    fmi3InstantiateCoSimulation(Text, Text, Text, bool, bool, bool, bool, *mut u32, usize, Handle, Logger, Handle) -> Handle;
    fmi3FreeInstance(Handle);
    fmi3Reset(Handle) -> c_int;
    fmi3EnterInitializationMode(Handle, bool, f64, f64, bool, f64) -> c_int;
    fmi3ExitInitializationMode(Handle) -> c_int;
    fmi3Terminate(Handle) -> c_int;
    fmi3GetFloat64(Handle, *const u32, usize, *mut f64, usize) -> c_int;
    fmi3GetFloat32(Handle, *const u32, usize, *mut f32, usize) -> c_int;
    fmi3GetInt8(Handle, *const u32, usize, *mut i8, usize) -> c_int;
    fmi3GetUInt8(Handle, *const u32, usize, *mut u8, usize) -> c_int;
    fmi3GetInt16(Handle, *const u32, usize, *mut i16, usize) -> c_int;
    fmi3GetUInt16(Handle, *const u32, usize, *mut u16, usize) -> c_int;
    fmi3GetInt32(Handle, *const u32, usize, *mut i32, usize) -> c_int;
    fmi3GetUInt32(Handle, *const u32, usize, *mut u32, usize) -> c_int;
    fmi3GetInt64(Handle, *const u32, usize, *mut i64, usize) -> c_int;
    fmi3GetUInt64(Handle, *const u32, usize, *mut u64, usize) -> c_int;
    fmi3GetBoolean(Handle, *const u32, usize, *mut u8, usize) -> c_int;
    fmi3SetFloat64(Handle, *const u32, usize, *const f64, usize) -> c_int;
    fmi3SetFloat32(Handle, *const u32, usize, *const f32, usize) -> c_int;
    fmi3SetInt8(Handle, *const u32, usize, *const i8, usize) -> c_int;
    fmi3SetUInt8(Handle, *const u32, usize, *const u8, usize) -> c_int;
    fmi3SetInt16(Handle, *const u32, usize, *const i16, usize) -> c_int;
    fmi3SetUInt16(Handle, *const u32, usize, *const u16, usize) -> c_int;
    fmi3SetInt32(Handle, *const u32, usize, *const i32, usize) -> c_int;
    fmi3SetUInt32(Handle, *const u32, usize, *const u32, usize) -> c_int;
    fmi3SetInt64(Handle, *const u32, usize, *const i64, usize) -> c_int;
    fmi3SetUInt64(Handle, *const u32, usize, *const u64, usize) -> c_int;
    fmi3SetBoolean(Handle, *const u32, usize, *const u8, usize) -> c_int;
    fmi3DoStep(Handle, f64, f64, bool, *mut u8, *mut u8, *mut u8, *mut f64) -> c_int;
    fmi3GetNumberOfContinuousStates(Handle, *mut usize) -> c_int;
    fmi3GetNumberOfEventIndicators(Handle, *mut usize) -> c_int;
    fmi3EnterEventMode(Handle) -> c_int;
    fmi3UpdateDiscreteStates(Handle, *mut u8, *mut u8, *mut u8, *mut u8, *mut u8, *mut f64) -> c_int;
    fmi3EnterContinuousTimeMode(Handle) -> c_int;
    fmi3SetTime(Handle, f64) -> c_int;
    fmi3SetContinuousStates(Handle, *const f64, usize) -> c_int;
    fmi3GetContinuousStates(Handle, *mut f64, usize) -> c_int;
    fmi3GetNominalsOfContinuousStates(Handle, *mut f64, usize) -> c_int;
    fmi3GetContinuousStateDerivatives(Handle, *mut f64, usize) -> c_int;
    fmi3GetEventIndicators(Handle, *mut f64, usize) -> c_int;
    fmi3CompletedIntegratorStep(Handle, bool, *mut u8, *mut u8) -> c_int;
}

unsafe extern "C" fn logger(_: Handle, status: c_int, category: Text, message: Text) {
    // SAFETY: the FMU passes C strings.
    unsafe { api::StderrLog::log(status, category, message) }
}

pub struct Fmi3Instance {
    handle: Handle,
    functions: Functions,
    /// After a fatal error nothing may be called.
    had_fatal_error: bool,
    /// The FMU may keep pointers to these.
    _lent: [CString; 3],
    _object: Rc<SharedObject>,
}

impl Fmi3Instance {
    /// Instantiates the FMU whose binary is `object`.
    pub fn new(object: Rc<SharedObject>, setup: &Setup) -> Result<Self, Fault> {
        let texts = [
            CString::new(&*setup.capabilities.identifier)?,
            CString::new(&*setup.token)?,
            CString::new(os::fmi::folder_bytes(&setup.resources))?,
        ];
        let [name, token, resources] = texts.each_ref().map(|text| text.as_ptr());
        let visible = false;
        let logging = setup.logging;
        let environment = null_mut();
        // SAFETY: the table is kept together with the object.
        let functions = unsafe { Functions::of(&object) };
        let handle = match setup.kind {
            FmuKind::ModelExchange => {
                let instantiate = functions.fmi3InstantiateModelExchange.clone()?;
                // SAFETY: the texts are kept for as long as the instance.
                unsafe {
                    instantiate(name, token, resources, visible, logging, environment, logger)
                }
            }
            FmuKind::CoSimulation => {
                let instantiate = functions.fmi3InstantiateCoSimulation.clone()?;
                // Without these two, the FMU handles its own events.
                let uses_event_mode = false;
                let may_return_early = false;
                // SAFETY: as above. The null pointers and the 0 ask for no intermediate updates.
                unsafe {
                    instantiate(
                        name,
                        token,
                        resources,
                        visible,
                        logging,
                        uses_event_mode,
                        may_return_early,
                        null_mut(),
                        0,
                        environment,
                        logger,
                        null_mut(),
                    )
                }
            }
        };
        if handle.is_null() {
            return Err(Fault::crash("fmi3Instantiate gave no instance"));
        }
        Ok(Self { handle, functions, had_fatal_error: false, _lent: texts, _object: object })
    }
}

impl Drop for Fmi3Instance {
    fn drop(&mut self) {
        if !self.had_fatal_error
            && let Ok(free) = &self.functions.fmi3FreeInstance
        {
            // SAFETY: the instance is alive, and is not used again.
            unsafe { free(self.handle) };
        }
    }
}

impl FmiInstance for Fmi3Instance {
    fn reset(&mut self) -> Result<(), Fault> {
        call!(checked self.fmi3Reset())
    }

    fn enter_initialisation(&mut self, tolerance: Option<f64>) -> Result<(), Fault> {
        call!(checked self.fmi3EnterInitializationMode(tolerance.is_some(), tolerance.unwrap_or(0.0), 0.0, false, 0.0))
    }

    fn exit_initialisation(&mut self) -> Result<(), Fault> {
        call!(checked self.fmi3ExitInitializationMode())
    }

    fn terminate(&mut self) -> Result<(), Fault> {
        call!(checked self.fmi3Terminate())
    }

    #[allow(clippy::unnecessary_cast)]
    fn get(&mut self, ValueReference { number, kind }: ValueReference) -> Result<f64, Fault> {
        macro_rules! get {
            ($name:ident) => {{
                let mut value = Default::default();
                call!(checked self.$name(&number, 1, &mut value, 1)).map(|()| value as f64)
            }};
        }
        match kind {
            ValueType::Float64 => get!(fmi3GetFloat64),
            ValueType::Float32 => get!(fmi3GetFloat32),
            ValueType::Int8 => get!(fmi3GetInt8),
            ValueType::UInt8 => get!(fmi3GetUInt8),
            ValueType::Int16 => get!(fmi3GetInt16),
            ValueType::UInt16 => get!(fmi3GetUInt16),
            ValueType::Int32 => get!(fmi3GetInt32),
            ValueType::UInt32 => get!(fmi3GetUInt32),
            ValueType::Int64 => get!(fmi3GetInt64),
            ValueType::UInt64 => get!(fmi3GetUInt64),
            ValueType::Boolean => get!(fmi3GetBoolean).map(|value| value.min(1.0)),
        }
    }

    fn set(
        &mut self,
        ValueReference { number, kind }: ValueReference,
        value: f64,
    ) -> Result<(), Fault> {
        let whole = value.round();
        match kind {
            ValueType::Float64 => call!(checked self.fmi3SetFloat64(&number, 1, &value, 1)),
            ValueType::Float32 => {
                call!(checked self.fmi3SetFloat32(&number, 1, &(value as f32), 1))
            }
            ValueType::Int8 => call!(checked self.fmi3SetInt8(&number, 1, &(whole as i8), 1)),
            ValueType::UInt8 => call!(checked self.fmi3SetUInt8(&number, 1, &(whole as u8), 1)),
            ValueType::Int16 => call!(checked self.fmi3SetInt16(&number, 1, &(whole as i16), 1)),
            ValueType::UInt16 => call!(checked self.fmi3SetUInt16(&number, 1, &(whole as u16), 1)),
            ValueType::Int32 => call!(checked self.fmi3SetInt32(&number, 1, &(whole as i32), 1)),
            ValueType::UInt32 => call!(checked self.fmi3SetUInt32(&number, 1, &(whole as u32), 1)),
            ValueType::Int64 => call!(checked self.fmi3SetInt64(&number, 1, &(whole as i64), 1)),
            ValueType::UInt64 => call!(checked self.fmi3SetUInt64(&number, 1, &(whole as u64), 1)),
            ValueType::Boolean => {
                call!(checked self.fmi3SetBoolean(&number, 1, &u8::from(whole != 0.0), 1))
            }
        }
    }

    fn do_step(&mut self, time: f64, dt: f64) -> Result<(), Fault> {
        let [mut event, mut terminate, mut early] = [0; 3];
        let mut reached = 0.0;
        call!(checked self.fmi3DoStep(time, dt, true, &mut event, &mut terminate, &mut early, &mut reached))?;
        if terminate == 0 { Ok(()) } else { Err(api::ended()) }
    }

    fn sizes(&mut self) -> Result<Sizes, Fault> {
        let mut sizes = Sizes::default();
        call!(checked self.fmi3GetNumberOfContinuousStates(&mut sizes.states))?;
        call!(checked self.fmi3GetNumberOfEventIndicators(&mut sizes.indicators))?;
        Ok(sizes)
    }

    fn enter_event_mode(&mut self) -> Result<(), Fault> {
        call!(checked self.fmi3EnterEventMode())
    }

    fn update(&mut self) -> Result<EventUpdate, Fault> {
        let [mut again, mut terminate, mut nominals, mut states, mut has_time] = [0; 5];
        let mut time = 0.0;
        call!(checked self.fmi3UpdateDiscreteStates(&mut again, &mut terminate, &mut nominals, &mut states, &mut has_time, &mut time))?;
        Ok(EventUpdate {
            needs_update: again != 0,
            terminate: terminate != 0,
            next_time: (has_time != 0).then_some(time),
        })
    }

    fn enter_continuous_mode(&mut self) -> Result<(), Fault> {
        call!(checked self.fmi3EnterContinuousTimeMode())
    }

    fn set_point(&mut self, time: f64, states: &[f64]) -> Result<(), Fault> {
        call!(checked self.fmi3SetTime(time))?;
        if states.is_empty() {
            Ok(())
        } else {
            call!(checked self.fmi3SetContinuousStates(states.as_ptr(), states.len()))
        }
    }

    fn read(&mut self, vector: Vector, values: &mut [f64]) -> Result<bool, Fault> {
        let to = values.as_mut_ptr();
        let count = values.len();
        let (name, status) = match vector {
            _ if count == 0 => return Ok(true),
            Vector::States => {
                ("fmi3GetContinuousStates", call!(self.fmi3GetContinuousStates(to, count)))
            }
            Vector::Nominals => (
                "fmi3GetNominalsOfContinuousStates",
                call!(self.fmi3GetNominalsOfContinuousStates(to, count)),
            ),
            Vector::Rates => (
                "fmi3GetContinuousStateDerivatives",
                call!(self.fmi3GetContinuousStateDerivatives(to, count)),
            ),
            Vector::Indicators => {
                ("fmi3GetEventIndicators", call!(self.fmi3GetEventIndicators(to, count)))
            }
        };
        if status == DISCARD { Ok(false) } else { api::check(name, status).map(|()| true) }
    }

    fn complete_step(&mut self) -> Result<EventUpdate, Fault> {
        let mut event = 0;
        let mut terminate = 0;
        call!(checked self.fmi3CompletedIntegratorStep(true, &mut event, &mut terminate))?;
        Ok(EventUpdate { needs_update: event != 0, terminate: terminate != 0, next_time: None })
    }
}
