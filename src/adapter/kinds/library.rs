//! A shared library with the interface of `include/hyconform.h`.

use std::ffi::{CString, c_char, c_int};
use std::path::Path;

use crate::adapter::fault::Fault;
use crate::adapter::io::Io;
use crate::adapter::sut::Sut;
use crate::os::{SharedObject, c_text};

/// The header's `HYCONFORM_VERSION`.
const VERSION: c_int = 1;

/// `hyconform_io`.
#[repr(C)]
struct CIo {
    context: *mut Io,
    time: f64,
    parameter: unsafe extern "C" fn(*mut CIo, *const c_char) -> f64,
    input: unsafe extern "C" fn(*mut CIo, *const c_char) -> f64,
    set: unsafe extern "C" fn(*mut CIo, *const c_char, f64),
    emit: unsafe extern "C" fn(*mut CIo, *const c_char),
    emit_at: unsafe extern "C" fn(*mut CIo, f64, *const c_char),
}

// SAFETY, for all five: the header has C pass back the `io` of the call in progress, and a C string.
unsafe extern "C" fn parameter(io: *mut CIo, name: *const c_char) -> f64 {
    unsafe { (*(*io).context).parameter(&c_text(name)) }
}

unsafe extern "C" fn input(io: *mut CIo, name: *const c_char) -> f64 {
    unsafe { (*(*io).context).input(&c_text(name)) }
}

unsafe extern "C" fn set(io: *mut CIo, name: *const c_char, value: f64) {
    unsafe { (*(*io).context).set(&c_text(name), value) }
}

unsafe extern "C" fn emit(io: *mut CIo, action: *const c_char) {
    unsafe { (*(*io).context).emit(&c_text(action)) }
}

unsafe extern "C" fn emit_at(io: *mut CIo, time: f64, action: *const c_char) {
    unsafe { (*(*io).context).emit_at(time, &c_text(action)) }
}

pub struct Library {
    reset: unsafe extern "C" fn(*mut CIo) -> c_int,
    step: unsafe extern "C" fn(*mut CIo, f64) -> c_int,
    action: Option<unsafe extern "C" fn(*mut CIo, *const c_char) -> c_int>,
    _object: SharedObject,
}

impl Library {
    /// Loads a library, and checks that it was built for this version of the header.
    pub fn load(path: &Path) -> Result<Self, Fault> {
        let object = SharedObject::load(path).map_err(Fault::unavailable)?;
        // SAFETY: the types are the header's, and the functions are kept together with the object.
        unsafe {
            let get_version: unsafe extern "C" fn() -> c_int =
                object.function("hyconform_version").map_err(Fault::unavailable)?;
            let version = get_version();
            if version != VERSION {
                return Err(Fault::unavailable(format!(
                    "the library is for version {version} of hyconform.h; this release has version {VERSION}"
                )));
            }
            Ok(Self {
                reset: object.function("hyconform_reset").map_err(Fault::unavailable)?,
                step: object.function("hyconform_step").map_err(Fault::unavailable)?,
                action: object.function("hyconform_action").ok(),
                _object: object,
            })
        }
    }
}

/// Calls one of the library's functions with C's view of `io`. A status other than 0 is a crash.
fn call(name: &str, io: &mut Io, function: impl FnOnce(*mut CIo) -> c_int) -> Result<(), Fault> {
    let mut c_io = CIo { time: io.time(), context: io, parameter, input, set, emit, emit_at };
    match function(&mut c_io) {
        0 => Ok(()),
        status => Err(Fault::crash(format!("hyconform_{name} returned {status}"))),
    }
}

// SAFETY, for all three: the functions have the header's types, and `io` lasts through the call.
impl Sut for Library {
    fn reset(&mut self, io: &mut Io) -> Result<(), Fault> {
        call("reset", io, |io| unsafe { (self.reset)(io) })
    }

    fn step(&mut self, dt: f64, io: &mut Io) -> Result<(), Fault> {
        call("step", io, |io| unsafe { (self.step)(io, dt) })
    }

    fn action(&mut self, name: &str, io: &mut Io) -> Result<(), Fault> {
        let missing = || {
            Fault::mistake(format!(
                "it was sent the input action `{name}`, but has no function `hyconform_action`"
            ))
        };
        let action = self.action.ok_or_else(missing)?;
        let name = CString::new(name)?;
        call("action", io, |io| unsafe { action(io, name.as_ptr()) })
    }
}
