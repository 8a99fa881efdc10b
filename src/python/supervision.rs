//! Does work for Python, so that Ctrl-C stops it and whatever goes wrong becomes an exception.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use pyo3::prelude::*;

use crate::adapter::{Fault, catch_panic};
use crate::error::{Error, ErrorKind, Result};
use crate::locks::locked;
use crate::os;

/// How often a waiting caller lets Python handle its signals.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);
/// How long interrupted work may take to save what it has found. Work that cannot be cancelled,
/// such as reading a file, is then left to finish unseen.
const GRACE_PERIOD: Duration = Duration::from_secs(1);
/// As much as a campaign's workers have, since shrinking runs the SUT too.
const STACK: usize = 16 << 20;

mod exceptions {
    pyo3::import_exception!(hyconform._errors, Error);
    pyo3::import_exception!(hyconform._errors, InputError);
    pyo3::import_exception!(hyconform._errors, UnavailableError);
}

pub fn to_exception(error: Error) -> PyErr {
    match error.kind() {
        ErrorKind::Input => exceptions::InputError::new_err(error.to_string()),
        ErrorKind::Unavailable => exceptions::UnavailableError::new_err(error.to_string()),
    }
}

/// Does short work at once. A panic becomes our own exception.
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> PyResult<T> {
    let bug = |panic| exceptions::Error::new_err(format!("this is a bug in hyconform: it {panic}"));
    catch_panic(work).map_err(bug)?.map_err(to_exception)
}

static RUNNING: Mutex<Vec<Arc<Run>>> = Mutex::new(Vec::new());

/// One call from Python, while it lasts.
#[derive(Default)]
pub struct Run {
    pub stop: AtomicBool,
    /// An exception of the user's code that is no fault of a test, such as `KeyboardInterrupt`.
    raised: Mutex<Option<PyErr>>,
}

/// Keeps a run in [`RUNNING`].
struct Registration<'a>(&'a Arc<Run>);

impl<'a> Registration<'a> {
    fn new(run: &'a Arc<Run>) -> Self {
        locked(&RUNNING).push(run.clone());
        Self(run)
    }
}

impl Drop for Registration<'_> {
    fn drop(&mut self) {
        let mut running = locked(&RUNNING);
        running.retain(|run| !Arc::ptr_eq(run, self.0));
        os::allow_children();
    }
}

/// Stops every run, and kills the child processes that they may be waiting for. One run alone
/// cannot be stopped so, since the others would take their children's deaths for crashes.
#[pyfunction]
pub fn interrupt() {
    let running = locked(&RUNNING);
    running.iter().for_each(|run| run.stop.store(true, Relaxed));
    if !running.is_empty() {
        os::kill_and_forbid_children();
    }
}

impl Run {
    /// Stops the run, which will end by raising `error`. The fault ends the test with no verdict.
    pub fn abort(&self, error: PyErr) -> Fault {
        locked(&self.raised).get_or_insert(error);
        self.stop.store(true, Relaxed);
        Fault::unavailable("it was interrupted")
    }

    /// Does work that calls the user's code, which so sees its signals, debugger and thread-local
    /// state. Other threads may run Python in between.
    pub fn on_calling_thread<T: Send>(
        self: &Arc<Self>,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T> + Send,
    ) -> PyResult<T> {
        let _registration = Registration::new(self);
        let result = py.detach(|| guarded(work));
        let raised = locked(&self.raised).take();
        raised.map_or_else(|| py.check_signals().and(result), Err)
    }

    /// Does work that calls no Python, while the caller waits for it or for a signal.
    pub fn on_own_thread<T: Send + 'static>(
        self: &Arc<Self>,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let _registration = Registration::new(self);
        let (sender, receiver) = mpsc::channel();
        let thread = std::thread::Builder::new().stack_size(STACK);
        let cannot_start = |e| Error::unavailable(format!("cannot start a thread: {e}"));
        thread
            .spawn(move || drop(sender.send(guarded(work))))
            .map_err(|e| to_exception(cannot_start(e)))?;
        py.detach(move || {
            loop {
                match receiver.recv_timeout(SIGNAL_INTERVAL) {
                    Ok(result) => return result,
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(lost) => return Err(exceptions::Error::new_err(lost.to_string())),
                }
                // At the interpreter's exit there is nothing to attach to, and no signal to handle.
                if let Some(Err(error)) = Python::try_attach(|py| py.check_signals()) {
                    interrupt();
                    let _ = receiver.recv_timeout(GRACE_PERIOD);
                    return Err(error);
                }
            }
        })
    }
}
