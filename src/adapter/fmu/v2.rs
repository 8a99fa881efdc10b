//! FMI 2.

use std::ffi::{CString, c_char, c_int, c_void};
use std::fmt::Write;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::null_mut;
use std::rc::Rc;

use super::api::{self, Api, DISCARD, Update, Vector, call, functions};
use super::description::{Reference, Type};
use super::{FmuKind, Setup};
use crate::adapter::Fault;
use crate::adapter::shared_object::SharedObject;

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

#[repr(C)]
struct Callbacks {
    logger: *const c_void,
    allocate: unsafe extern "C" fn(usize, usize) -> *mut c_void,
    free: unsafe extern "C" fn(*mut c_void),
    step_finished: *mut c_void,
    environment: *mut c_void,
}

#[repr(C)]
#[derive(Default)]
struct EventInfo {
    again: c_int,
    terminate: c_int,
    nominals_changed: c_int,
    states_changed: c_int,
    has_next_time: c_int,
    next_time: f64,
}

/// The standard's logger takes arguments as `printf` does, which stable Rust cannot declare. On
/// Linux they arrive as fixed ones would, integers and floats each in their own order, so more than
/// any message has are taken and passed on. Elsewhere the format is logged as it is.
#[rustfmt::skip]
unsafe extern "C" fn logger(
    _: Handle, _: Text, status: c_int, category: Text, format: Text,
    i0: usize, i1: usize, i2: usize, i3: usize, i4: usize, i5: usize, i6: usize, i7: usize, i8: usize, i9: usize,
    f0: f64, f1: f64, f2: f64, f3: f64, f4: f64, f5: f64, f6: f64, f7: f64,
) {
    let mut message: [c_char; 2048] = [0; 2048];
    // SAFETY: the FMU passes C strings. A format that could ask for more than was taken is not filled in.
    unsafe {
        let can_fill = cfg!(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))
            && (1..=8).contains(&crate::adapter::shared_object::text(format).matches(['%', '*']).count());
        if can_fill {
            libc::snprintf(message.as_mut_ptr(), message.len(), format,
                i0, i1, i2, i3, i4, i5, i6, i7, i8, i9, f0, f1, f2, f3, f4, f5, f6, f7);
        }
        api::log(status, category, if can_fill { message.as_ptr() } else { format });
    }
}

pub struct Instance {
    handle: Handle,
    functions: Functions,
    /// After a fatal error nothing may be called.
    is_lost: bool,
    sizes: (usize, usize),
    /// The FMU may keep pointers to these.
    _given: (Box<Callbacks>, [CString; 3]),
    _object: Rc<SharedObject>,
}

fn uri(path: &Path) -> String {
    path.as_os_str().as_bytes().iter().fold("file://".to_owned(), |mut uri, &byte| {
        let is_plain = byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte);
        let _ = if is_plain { uri.write_char(byte.into()) } else { write!(uri, "%{byte:02X}") };
        uri
    })
}

impl Instance {
    pub fn new(object: Rc<SharedObject>, setup: &Setup) -> Result<Self, Fault> {
        let callbacks = Box::new(Callbacks {
            logger: logger as *const c_void,
            allocate: libc::calloc,
            free: libc::free,
            step_finished: null_mut(),
            environment: null_mut(),
        });
        let texts = [
            CString::new(&*setup.capabilities.identifier)?,
            CString::new(&*setup.token)?,
            CString::new(uri(&setup.resources))?,
        ];
        let ([name, token, resources], kind) = (
            texts.each_ref().map(|text| text.as_ptr()),
            (setup.kind == FmuKind::CoSimulation).into(),
        );
        // SAFETY: the table, the callbacks and the texts are kept for as long as the instance.
        let (functions, handle) = unsafe {
            let functions = Functions::of(&object);
            let handle = functions.fmi2Instantiate.clone()?(
                name,
                kind,
                token,
                resources,
                &*callbacks,
                0,
                setup.logging.into(),
            );
            (functions, handle)
        };
        if handle.is_null() {
            return Err(Fault::crash("fmi2Instantiate gave no instance"));
        }
        Ok(Self {
            handle,
            functions,
            is_lost: false,
            sizes: setup.sizes,
            _given: (callbacks, texts),
            _object: object,
        })
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        if let (Ok(free), false) = (&self.functions.fmi2FreeInstance, self.is_lost) {
            // SAFETY: the instance is alive, and is not used again.
            unsafe { free(self.handle) };
        }
    }
}

impl Api for Instance {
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

    fn get(&mut self, Reference { number, kind }: Reference) -> Result<f64, Fault> {
        let (mut real, mut whole) = (0.0, 0);
        match kind {
            Type::Float64 => call!(checked self.fmi2GetReal(&number, 1, &mut real)).map(|()| real),
            Type::Boolean => call!(checked self.fmi2GetBoolean(&number, 1, &mut whole))
                .map(|()| (whole != 0).into()),
            _ => call!(checked self.fmi2GetInteger(&number, 1, &mut whole)).map(|()| whole.into()),
        }
    }

    fn set(&mut self, Reference { number, kind }: Reference, value: f64) -> Result<(), Fault> {
        match kind {
            Type::Float64 => call!(checked self.fmi2SetReal(&number, 1, &value)),
            Type::Boolean => {
                call!(checked self.fmi2SetBoolean(&number, 1, &c_int::from(value.round() != 0.0)))
            }
            _ => call!(checked self.fmi2SetInteger(&number, 1, &(value.round() as c_int))),
        }
    }

    fn do_step(&mut self, time: f64, dt: f64) -> Result<(), Fault> {
        call!(checked self.fmi2DoStep(time, dt, 1))
    }

    fn sizes(&mut self) -> Result<(usize, usize), Fault> {
        Ok(self.sizes)
    }

    fn enter_event_mode(&mut self) -> Result<(), Fault> {
        call!(checked self.fmi2EnterEventMode())
    }

    fn update(&mut self) -> Result<Update, Fault> {
        let mut info = EventInfo::default();
        call!(checked self.fmi2NewDiscreteStates(&mut info))?;
        Ok(Update {
            again: info.again != 0,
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
        let (to, count) = (values.as_mut_ptr(), values.len());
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

    fn complete_step(&mut self) -> Result<Update, Fault> {
        let (mut event, mut terminate) = (0, 0);
        call!(checked self.fmi2CompletedIntegratorStep(1, &mut event, &mut terminate))?;
        Ok(Update { again: event != 0, terminate: terminate != 0, next_time: None })
    }
}
