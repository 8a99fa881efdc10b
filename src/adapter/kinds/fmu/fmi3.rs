//! The C interface of FMI 3. Its booleans are read as bytes, since an FMU may leave any value in one.

use std::ffi::{CString, c_char, c_int, c_void};
use std::ptr::{null, null_mut};
use std::rc::Rc;

use super::api::{
    self, Arrival, Attempt, EventUpdate, FmiInstance, RunSettings, StepResult, Vector, call,
    functions,
};
use super::description::Sizes;
use super::log::Log;
use super::model_variable::Period;
use super::options::FmuKind;
use super::setup::{Port, Setup};
use super::value_type::ValueType;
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
    fmi3SetString(Handle, *const u32, usize, *const Text, usize) -> c_int;
    fmi3SetClock(Handle, *const u32, usize, *const u8) -> c_int;
    fmi3GetIntervalDecimal(Handle, *const u32, usize, *mut f64, *mut c_int) -> c_int;
    fmi3GetShiftDecimal(Handle, *const u32, usize, *mut f64) -> c_int;
    fmi3SetDebugLogging(Handle, bool, usize, *const Text) -> c_int;
    fmi3EnterConfigurationMode(Handle) -> c_int;
    fmi3ExitConfigurationMode(Handle) -> c_int;
    fmi3EnterStepMode(Handle) -> c_int;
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
    unsafe { Log::log(status, category, message) }
}

/// Lends `work` room for so many values. A scalar's is on the stack, since it is needed in each step.
fn with_buffer<T: Copy + Default>(
    count: usize,
    work: impl FnOnce(&mut [T]) -> Result<(), Fault>,
) -> Result<(), Fault> {
    if count == 1 { work(&mut [T::default()]) } else { work(&mut vec![T::default(); count]) }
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
            CString::new(os::fmi::folder_bytes(&setup.resources()))?,
        ];
        let [name, token, resources] = texts.each_ref().map(|text| text.as_ptr());
        let visible = false;
        let logging = true;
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
                let uses_event_mode = setup.uses_event_mode;
                // The rest of the step is then a shorter one.
                let may_return_early = uses_event_mode && setup.capabilities.has_variable_step;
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

    fn log_only(&mut self, categories: &[CString]) -> Result<(), Fault> {
        let names = api::pointers(categories);
        call!(checked self.fmi3SetDebugLogging(false, 0, null()))?;
        call!(checked self.fmi3SetDebugLogging(true, names.len(), names.as_ptr()))
    }

    fn enter_configuration(&mut self) -> Result<(), Fault> {
        call!(checked self.fmi3EnterConfigurationMode())
    }

    fn exit_configuration(&mut self) -> Result<(), Fault> {
        call!(checked self.fmi3ExitConfigurationMode())
    }

    fn enter_initialisation(&mut self, settings: RunSettings) -> Result<(), Fault> {
        let RunSettings { tolerance, start, stop } = settings;
        call!(checked self.fmi3EnterInitializationMode(tolerance.is_some(), tolerance.unwrap_or(0.0), start, true, stop))
    }

    fn exit_initialisation(&mut self) -> Result<(), Fault> {
        call!(checked self.fmi3ExitInitializationMode())
    }

    fn terminate(&mut self) -> Result<(), Fault> {
        call!(checked self.fmi3Terminate())
    }

    fn get(&mut self, port: &Port, values: &mut [f64]) -> Result<(), Fault> {
        let count = values.len();
        macro_rules! get {
            ($name:ident, $convert:expr) => {
                with_buffer(count, |own| {
                    call!(checked self.$name(&port.reference, 1, own.as_mut_ptr(), count))?;
                    values.iter_mut().zip(own).for_each(|(value, own)| *value = $convert(*own));
                    Ok(())
                })
            };
        }
        match port.value_type {
            ValueType::Float64 => {
                call!(checked self.fmi3GetFloat64(&port.reference, 1, values.as_mut_ptr(), count))
            }
            ValueType::Float32 => get!(fmi3GetFloat32, f64::from),
            ValueType::Int8 => get!(fmi3GetInt8, f64::from),
            ValueType::UInt8 => get!(fmi3GetUInt8, f64::from),
            ValueType::Int16 => get!(fmi3GetInt16, f64::from),
            ValueType::UInt16 => get!(fmi3GetUInt16, f64::from),
            ValueType::Int32 => get!(fmi3GetInt32, f64::from),
            ValueType::UInt32 => get!(fmi3GetUInt32, f64::from),
            ValueType::Int64 => get!(fmi3GetInt64, |own| own as f64),
            ValueType::UInt64 => get!(fmi3GetUInt64, |own| own as f64),
            ValueType::Boolean => get!(fmi3GetBoolean, |own| f64::from(own != 0)),
        }
    }

    fn set(&mut self, port: &Port, values: &[f64]) -> Result<(), Fault> {
        let count = values.len();
        macro_rules! set {
            ($name:ident, $convert:expr) => {
                with_buffer(count, |own| {
                    let converted = values.iter().copied().map($convert);
                    own.iter_mut().zip(converted).for_each(|(own, value)| *own = value);
                    call!(checked self.$name(&port.reference, 1, own.as_ptr(), count))
                })
            };
        }
        match port.value_type {
            ValueType::Float64 => {
                call!(checked self.fmi3SetFloat64(&port.reference, 1, values.as_ptr(), count))
            }
            ValueType::Float32 => set!(fmi3SetFloat32, |value| value as f32),
            ValueType::Int8 => set!(fmi3SetInt8, |value| value.round() as i8),
            ValueType::UInt8 => set!(fmi3SetUInt8, |value| value.round() as u8),
            ValueType::Int16 => set!(fmi3SetInt16, |value| value.round() as i16),
            ValueType::UInt16 => set!(fmi3SetUInt16, |value| value.round() as u16),
            ValueType::Int32 => set!(fmi3SetInt32, |value| value.round() as i32),
            ValueType::UInt32 => set!(fmi3SetUInt32, |value| value.round() as u32),
            ValueType::Int64 => set!(fmi3SetInt64, |value| value.round() as i64),
            ValueType::UInt64 => set!(fmi3SetUInt64, |value| value.round() as u64),
            ValueType::Boolean => set!(fmi3SetBoolean, |value| u8::from(value.round() != 0.0)),
        }
    }

    fn set_texts(&mut self, reference: u32, texts: &[CString]) -> Result<(), Fault> {
        let texts = api::pointers(texts);
        call!(checked self.fmi3SetString(&reference, 1, texts.as_ptr(), texts.len()))
    }

    fn period_of(&mut self, clock: u32) -> Result<Period, Fault> {
        let mut period = Period { interval: 0.0, shift: 0.0 };
        let mut qualifier = 0;
        call!(checked self.fmi3GetIntervalDecimal(&clock, 1, &mut period.interval, &mut qualifier))?;
        call!(checked self.fmi3GetShiftDecimal(&clock, 1, &mut period.shift))?;
        Ok(period)
    }

    fn activate(&mut self, clocks: &[u32]) -> Result<(), Fault> {
        let active = vec![1; clocks.len()];
        call!(checked self.fmi3SetClock(clocks.as_ptr(), clocks.len(), active.as_ptr()))
    }

    fn do_step(&mut self, time: f64, dt: f64) -> Result<StepResult, Fault> {
        let [mut event, mut terminate, mut early] = [0; 3];
        let mut reached = time + dt;
        let step = call!(attempted self.fmi3DoStep(time, dt, true, &mut event, &mut terminate, &mut early, &mut reached))?;
        Ok(match step {
            // It is as it was before the call.
            Err(_) => StepResult::Discarded(Some(time)),
            Ok(()) if terminate != 0 => StepResult::Taken(Arrival::End, Some(reached)),
            Ok(()) => {
                let arrival = if event == 0 { Arrival::Plain } else { Arrival::Event };
                StepResult::Taken(arrival, (early != 0).then_some(reached))
            }
        })
    }

    fn enter_step_mode(&mut self) -> Result<(), Fault> {
        call!(checked self.fmi3EnterStepMode())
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

    fn set_point(&mut self, time: f64, states: &[f64]) -> Attempt {
        let time_is_set = call!(attempted self.fmi3SetTime(time))?;
        if states.is_empty() || time_is_set.is_err() {
            return Ok(time_is_set);
        }
        call!(attempted self.fmi3SetContinuousStates(states.as_ptr(), states.len()))
    }

    fn read(&mut self, vector: Vector, values: &mut [f64]) -> Attempt {
        let to = values.as_mut_ptr();
        let count = values.len();
        match vector {
            _ if count == 0 => Ok(Ok(())),
            Vector::States => call!(attempted self.fmi3GetContinuousStates(to, count)),
            Vector::Nominals => call!(attempted self.fmi3GetNominalsOfContinuousStates(to, count)),
            Vector::Rates => call!(attempted self.fmi3GetContinuousStateDerivatives(to, count)),
            Vector::Indicators => call!(attempted self.fmi3GetEventIndicators(to, count)),
        }
    }

    fn complete_step(&mut self) -> Result<EventUpdate, Fault> {
        let mut event = 0;
        let mut terminate = 0;
        call!(checked self.fmi3CompletedIntegratorStep(true, &mut event, &mut terminate))?;
        Ok(EventUpdate { needs_update: event != 0, terminate: terminate != 0, next_time: None })
    }
}
