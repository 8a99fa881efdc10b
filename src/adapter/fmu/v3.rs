//! FMI 3. Its booleans are read as bytes, since an FMU may leave any value in one.

use std::ffi::{CString, c_char, c_int, c_void};
use std::os::unix::ffi::OsStrExt;
use std::ptr::null_mut;
use std::rc::Rc;

use super::api::{self, Api, DISCARD, Update, Vector, call, functions};
use super::description::{Reference, Type};
use super::{FmuKind, Setup};
use crate::adapter::Fault;
use crate::adapter::shared_object::SharedObject;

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
    unsafe { api::log(status, category, message) }
}

pub struct Instance {
    handle: Handle,
    functions: Functions,
    /// After a fatal error nothing may be called.
    is_lost: bool,
    /// The FMU may keep pointers to these.
    _given: [CString; 3],
    _object: Rc<SharedObject>,
}

impl Instance {
    pub fn new(object: Rc<SharedObject>, setup: &Setup) -> Result<Self, Fault> {
        let folder = [setup.resources.as_os_str().as_bytes(), b"/"].concat();
        let texts = [
            CString::new(&*setup.capabilities.identifier)?,
            CString::new(&*setup.token)?,
            CString::new(folder)?,
        ];
        let ([name, token, resources], logs) =
            (texts.each_ref().map(|text| text.as_ptr()), setup.logging);
        // SAFETY: the table and the texts are kept for as long as the instance.
        let (functions, handle) = unsafe {
            let functions = Functions::of(&object);
            let handle = match setup.kind {
                FmuKind::ModelExchange => functions.fmi3InstantiateModelExchange.clone()?(
                    name,
                    token,
                    resources,
                    false,
                    logs,
                    null_mut(),
                    logger,
                ),
                // Without event mode and early return, the FMU handles its own events.
                FmuKind::CoSimulation => functions.fmi3InstantiateCoSimulation.clone()?(
                    name,
                    token,
                    resources,
                    false,
                    logs,
                    false,
                    false,
                    null_mut(),
                    0,
                    null_mut(),
                    logger,
                    null_mut(),
                ),
            };
            (functions, handle)
        };
        if handle.is_null() {
            return Err(Fault::crash("fmi3Instantiate gave no instance"));
        }
        Ok(Self { handle, functions, is_lost: false, _given: texts, _object: object })
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        if let (Ok(free), false) = (&self.functions.fmi3FreeInstance, self.is_lost) {
            // SAFETY: the instance is alive, and is not used again.
            unsafe { free(self.handle) };
        }
    }
}

impl Api for Instance {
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
    fn get(&mut self, Reference { number, kind }: Reference) -> Result<f64, Fault> {
        macro_rules! get {
            ($name:ident) => {{
                let mut value = Default::default();
                call!(checked self.$name(&number, 1, &mut value, 1)).map(|()| value as f64)
            }};
        }
        match kind {
            Type::Float64 => get!(fmi3GetFloat64),
            Type::Float32 => get!(fmi3GetFloat32),
            Type::Int8 => get!(fmi3GetInt8),
            Type::UInt8 => get!(fmi3GetUInt8),
            Type::Int16 => get!(fmi3GetInt16),
            Type::UInt16 => get!(fmi3GetUInt16),
            Type::Int32 => get!(fmi3GetInt32),
            Type::UInt32 => get!(fmi3GetUInt32),
            Type::Int64 => get!(fmi3GetInt64),
            Type::UInt64 => get!(fmi3GetUInt64),
            Type::Boolean => get!(fmi3GetBoolean).map(|value| value.min(1.0)),
        }
    }

    fn set(&mut self, Reference { number, kind }: Reference, value: f64) -> Result<(), Fault> {
        let whole = value.round();
        match kind {
            Type::Float64 => call!(checked self.fmi3SetFloat64(&number, 1, &value, 1)),
            Type::Float32 => call!(checked self.fmi3SetFloat32(&number, 1, &(value as f32), 1)),
            Type::Int8 => call!(checked self.fmi3SetInt8(&number, 1, &(whole as i8), 1)),
            Type::UInt8 => call!(checked self.fmi3SetUInt8(&number, 1, &(whole as u8), 1)),
            Type::Int16 => call!(checked self.fmi3SetInt16(&number, 1, &(whole as i16), 1)),
            Type::UInt16 => call!(checked self.fmi3SetUInt16(&number, 1, &(whole as u16), 1)),
            Type::Int32 => call!(checked self.fmi3SetInt32(&number, 1, &(whole as i32), 1)),
            Type::UInt32 => call!(checked self.fmi3SetUInt32(&number, 1, &(whole as u32), 1)),
            Type::Int64 => call!(checked self.fmi3SetInt64(&number, 1, &(whole as i64), 1)),
            Type::UInt64 => call!(checked self.fmi3SetUInt64(&number, 1, &(whole as u64), 1)),
            Type::Boolean => {
                call!(checked self.fmi3SetBoolean(&number, 1, &u8::from(whole != 0.0), 1))
            }
        }
    }

    fn do_step(&mut self, time: f64, dt: f64) -> Result<(), Fault> {
        let (mut event, mut terminate, mut early, mut reached) = (0, 0, 0, 0.0);
        call!(checked self.fmi3DoStep(time, dt, true, &mut event, &mut terminate, &mut early, &mut reached))?;
        if terminate == 0 { Ok(()) } else { Err(api::ended()) }
    }

    fn sizes(&mut self) -> Result<(usize, usize), Fault> {
        let (mut states, mut indicators) = (0, 0);
        call!(checked self.fmi3GetNumberOfContinuousStates(&mut states))?;
        call!(checked self.fmi3GetNumberOfEventIndicators(&mut indicators))
            .map(|()| (states, indicators))
    }

    fn enter_event_mode(&mut self) -> Result<(), Fault> {
        call!(checked self.fmi3EnterEventMode())
    }

    fn update(&mut self) -> Result<Update, Fault> {
        let ([mut again, mut terminate, mut nominals, mut states, mut has_time], mut time) =
            ([0; 5], 0.0);
        call!(checked self.fmi3UpdateDiscreteStates(&mut again, &mut terminate, &mut nominals, &mut states, &mut has_time, &mut time))?;
        Ok(Update {
            again: again != 0,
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
        let (to, count) = (values.as_mut_ptr(), values.len());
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

    fn complete_step(&mut self) -> Result<Update, Fault> {
        let (mut event, mut terminate) = (0, 0);
        call!(checked self.fmi3CompletedIntegratorStep(true, &mut event, &mut terminate))?;
        Ok(Update { again: event != 0, terminate: terminate != 0, next_time: None })
    }
}
