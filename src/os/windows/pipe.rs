//! Our end of a pipe to a child, on which no call blocks.
//!
//! Windows cannot tell whether a pipe is ready. Instead a read or a write is started, and runs on
//! while we wait for its event. Only named pipes allow that.

use std::fs::File;
use std::io;
use std::os::windows::io::{AsRawHandle, OwnedHandle};
use std::ptr::{NonNull, null, null_mut};

use windows_sys::Win32::Foundation::{ERROR_IO_INCOMPLETE, ERROR_IO_PENDING, GetLastError, HANDLE};
use windows_sys::Win32::Storage::FileSystem::{
    FILE_FLAG_FIRST_PIPE_INSTANCE, FILE_FLAG_OVERLAPPED, PIPE_ACCESS_DUPLEX, ReadFile, WriteFile,
};
use windows_sys::Win32::System::IO::{CancelIoEx, GetOverlappedResult, OVERLAPPED};
use windows_sys::Win32::System::Pipes::{CreateNamedPipeW, PIPE_REJECT_REMOTE_CLIENTS};
use windows_sys::Win32::System::Threading::CreateEventW;

use super::ffi::{owned, wide};

/// The size of the pipe, and of one read or write. It is that of Linux's pipes.
const CAPACITY: u32 = 1 << 16;

/// The other end has closed the pipe.
pub struct Closed;

/// What the system reads and writes while an operation runs.
#[repr(C)]
struct Shared {
    overlapped: OVERLAPPED,
    buffer: [u8; CAPACITY as usize],
}

/// It is used either to read or to write. It must not become `Send`: when a thread ends, the system
/// cancels the operations that it has started, which would look as if the child had closed the pipe.
pub struct Pipe {
    handle: OwnedHandle,
    event: OwnedHandle,
    /// Owned, but no `Box`, which would claim that nothing else touches it.
    shared: NonNull<Shared>,
    is_busy: bool,
}

impl Pipe {
    /// Returns our end and the child's, which is an ordinary pipe that blocks.
    pub fn new() -> io::Result<(Self, File)> {
        let name = format!(r"\\.\pipe\hyconform-{:032x}", rand::random::<u128>());
        let mode = PIPE_ACCESS_DUPLEX | FILE_FLAG_OVERLAPPED | FILE_FLAG_FIRST_PIPE_INSTANCE;
        let local = PIPE_REJECT_REMOTE_CLIENTS;
        // SAFETY: the name ends in a zero, and each handle is new.
        let (handle, event) = unsafe {
            let name = wide(&name);
            let pipe =
                CreateNamedPipeW(name.as_ptr(), mode, local, 1, CAPACITY, CAPACITY, 0, null());
            (owned(pipe)?, owned(CreateEventW(null(), true.into(), false.into(), null()))?)
        };
        // There is one instance, so this fails if anyone else has connected first.
        let theirs = File::options().read(true).write(true).open(&name)?;
        let shared = Box::new(Shared { overlapped: OVERLAPPED::default(), buffer: [0; _] });
        Ok((Self { handle, event, shared: Box::leak(shared).into(), is_busy: false }, theirs))
    }

    /// The event that is set once the running operation has ended, if one runs.
    pub fn awaited(&self) -> Option<HANDLE> {
        self.is_busy.then(|| self.event.as_raw_handle())
    }

    /// What has arrived since the last call, if anything. Otherwise a read is left running.
    pub fn read(&mut self) -> Result<Option<&[u8]>, Closed> {
        if !self.is_busy {
            // SAFETY: as `start` promises.
            self.start(|pipe, buffer, overlapped| unsafe {
                ReadFile(pipe, buffer, CAPACITY, null_mut(), overlapped)
            })?;
        }
        // SAFETY: the read has ended, so the buffer is ours.
        Ok(self.poll()?.map(|count| unsafe { &self.shared.as_ref().buffer[..count] }))
    }

    /// Starts to write the front of `bytes`, unless a write still runs. Returns how many it took.
    pub fn write(&mut self, bytes: &[u8]) -> Result<usize, Closed> {
        if (self.is_busy && self.poll()?.is_none()) || bytes.is_empty() {
            return Ok(0);
        }
        let count = bytes.len().min(CAPACITY as usize);
        // SAFETY: as `start` promises. A pipe that waits writes all, or fails.
        self.start(|pipe, buffer, overlapped| unsafe {
            buffer.copy_from_nonoverlapping(bytes.as_ptr(), count);
            WriteFile(pipe, buffer, count as u32, null_mut(), overlapped)
        })?;
        self.poll().map(|_| count)
    }

    /// Gives `operation` the pipe, a buffer of `CAPACITY` bytes and a fresh `OVERLAPPED`. They stay
    /// in place until the operation has ended. None may be running.
    fn start(
        &mut self,
        operation: impl FnOnce(HANDLE, *mut u8, *mut OVERLAPPED) -> i32,
    ) -> Result<(), Closed> {
        let fresh = OVERLAPPED { hEvent: self.event.as_raw_handle(), ..OVERLAPPED::default() };
        // SAFETY: no operation runs, so `shared` is ours.
        self.is_busy = unsafe {
            self.overlapped().write(fresh);
            let buffer = (&raw mut (*self.shared.as_ptr()).buffer).cast();
            operation(self.handle.as_raw_handle(), buffer, self.overlapped()) != 0
                || GetLastError() == ERROR_IO_PENDING
        };
        if self.is_busy { Ok(()) } else { Err(Closed) }
    }

    /// How many bytes the operation has moved, once it has ended.
    fn poll(&mut self) -> Result<Option<usize>, Closed> {
        let pipe = self.handle.as_raw_handle();
        let mut count = 0;
        // SAFETY: an operation was started with this `OVERLAPPED`.
        let has_succeeded =
            unsafe { GetOverlappedResult(pipe, self.overlapped(), &mut count, false.into()) } != 0;
        // SAFETY: it has no conditions.
        self.is_busy = !has_succeeded && unsafe { GetLastError() } == ERROR_IO_INCOMPLETE;
        if has_succeeded || self.is_busy {
            Ok(has_succeeded.then_some(count as usize))
        } else {
            Err(Closed)
        }
    }

    fn overlapped(&self) -> *mut OVERLAPPED {
        self.shared.as_ptr().cast()
    }
}

impl Drop for Pipe {
    fn drop(&mut self) {
        let pipe = self.handle.as_raw_handle();
        // SAFETY: `shared` came from a `Box`, and is freed only once the system has let go of it.
        unsafe {
            if self.is_busy {
                CancelIoEx(pipe, self.overlapped());
                GetOverlappedResult(pipe, self.overlapped(), &mut 0, true.into());
            }
            drop(Box::from_raw(self.shared.as_ptr()));
        }
    }
}
