//! Runs foreign code in a child process, so that its globals are its own and its crashes are verdicts.
//!
//! The child is this same executable, taken over before its `main`. So isolation works in any
//! program that uses the library, a test binary included.

pub mod request;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use tempfile::NamedTempFile;

use super::command::Client;
use super::fmu::Setup;
use super::{Call, Fault, Io, Sut, fmu, library, panics, protocol};
use crate::trace::{Grid, Interface, Output, Variable};

/// Names the file that tells a host what to run.
const VARIABLE: &str = "HYCONFORM_HOST";
/// Replies are sent in batches: of this size, or after this long, or when no request is waiting.
const BATCH: usize = 1 << 15;
const PAUSE: Duration = Duration::from_millis(2);
const HEADER: usize = size_of::<usize>();

#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Foreign {
    Library(PathBuf),
    Fmu(Box<Setup>),
}

impl Foreign {
    pub fn load(&self) -> Result<Box<dyn Sut>, Fault> {
        match self {
            Self::Library(path) => Ok(Box::new(library::Library::load(path)?)),
            Self::Fmu(setup) => Ok(Box::new(fmu::Unit::load(setup)?)),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Order {
    foreign: Foreign,
    step: f64,
    /// Of the parameters, inputs, outputs and input actions.
    names: [Vec<String>; 4],
}

/// A file that first holds a host's order, and then its batch of replies. Those are not lost if it
/// crashes, so the step at which it did is known.
pub struct Outbox(NamedTempFile);

impl Outbox {
    pub fn unsent(&self) -> Vec<u8> {
        let bytes = std::fs::read(self.0.path()).unwrap_or_default();
        let batch = bytes
            .split_first_chunk::<HEADER>()
            .and_then(|(length, rest)| rest.get(..usize::from_ne_bytes(*length)));
        batch.unwrap_or_default().to_vec()
    }
}

pub fn start(
    foreign: &Foreign,
    interface: &Interface,
    grid: Grid,
    timeout: Duration,
) -> Result<Client, Fault> {
    let names =
        |variables: &[Variable]| variables.iter().map(|variable| variable.name.clone()).collect();
    let outputs = interface.outputs.iter().map(|output| output.name.clone()).collect();
    let actions = interface.input_actions.iter().map(|action| action.to_string()).collect();
    let order = Order {
        foreign: foreign.clone(),
        step: grid.step(),
        names: [names(&interface.parameters), names(&interface.inputs), outputs, actions],
    };
    let prepare = || {
        let mut file = NamedTempFile::with_prefix("hyconform-")?;
        file.write_all(&serde_json::to_vec(&order)?)?;
        // This link holds even if the executable has been rebuilt meanwhile.
        let own = Some(PathBuf::from("/proc/self/exe")).filter(|link| link.exists());
        Ok((file, own.map_or_else(std::env::current_exe, Ok)?))
    };
    let (file, program) = prepare()
        .map_err(|e: io::Error| Fault::unavailable(format!("cannot start a host: {e}")))?;
    let mut command = Command::new(program);
    command.env(VARIABLE, file.path());
    Client::start(&mut command, timeout, Some(Outbox(file)))
}

// SAFETY: it runs before `main`, and does nothing in a process that `start` did not start.
#[ctor::ctor(unsafe)]
fn take_over() {
    if let Some(path) = std::env::var_os(VARIABLE) {
        // SAFETY: there is no other thread yet. A program that the foreign code starts is no host.
        unsafe { std::env::remove_var(VARIABLE) };
        let result = serve(path.into()).inspect_err(|e| eprintln!("the host failed: {e}"));
        std::process::exit(result.is_err().into());
    }
}

/// Moves the protocol out of the way of code that uses the standard streams.
fn take_streams() -> io::Result<(File, File)> {
    let (input, output) = (
        rustix::io::fcntl_dupfd_cloexec(io::stdin(), 3)?,
        rustix::io::fcntl_dupfd_cloexec(io::stdout(), 3)?,
    );
    rustix::stdio::dup2_stdin(File::open("/dev/null")?)?;
    rustix::stdio::dup2_stdout(io::stderr())?;
    #[cfg(target_os = "linux")]
    {
        unsafe extern "C" {
            static stdout: *mut libc::FILE;
        }
        // SAFETY: C's stream is not yet in use. Its last lines must not die in a buffer with a crash.
        unsafe { libc::setvbuf(stdout, std::ptr::null_mut(), libc::_IOLBF, 0) };
    }
    Ok((input.into(), output.into()))
}

fn serve(path: PathBuf) -> io::Result<()> {
    let Order { foreign, step, names: [parameters, inputs, outputs, actions] } =
        serde_json::from_slice(&std::fs::read(&path)?)?;
    let file = File::options().read(true).write(true).truncate(true).open(path)?;
    file.set_len((HEADER + BATCH) as u64)?;
    // SAFETY: the parent does not touch the file until this process has ended.
    let mut outbox = unsafe { memmap2::MmapMut::map_mut(&file)? };
    let (input, mut output) = take_streams()?;
    let variables = |names: Vec<String>| names.into_iter().map(Variable::unbounded).collect();
    let outputs = outputs.into_iter().map(Output::real).collect();
    let interface = Interface {
        parameters: variables(parameters),
        inputs: variables(inputs),
        outputs,
        input_actions: actions.into_iter().map(Arc::from).collect(),
        ..Interface::default()
    };
    let (mut io, grid) = (Io::new(Arc::new(interface)), Grid::new(step).map_err(io::Error::other)?);
    let (mut input, mut reply) = (BufReader::with_capacity(2 * BATCH, input), Vec::new());
    let (mut sut, mut held, mut sent_at) = (foreign.load(), 0, Instant::now());
    while !input.fill_buf()?.is_empty() {
        let (call, time) = request::read(&mut input, &mut io)?;
        let result = sut
            .as_mut()
            .map_err(|fault| fault.clone())
            .and_then(|sut| perform(&mut **sut, call, time, grid, &mut io));
        let has_failed = result.is_err();
        protocol::write_reply(&mut reply, result, &io);
        if has_failed
            || held + reply.len() > BATCH
            || input.buffer().is_empty()
            || sent_at.elapsed() > PAUSE
        {
            output.write_all(&[&outbox[HEADER..][..held], &reply].concat())?;
            (held, sent_at) = (0, Instant::now());
        } else {
            outbox[HEADER + held..][..reply.len()].copy_from_slice(&reply);
            held += reply.len();
        }
        outbox[..HEADER].copy_from_slice(&held.to_ne_bytes());
        if has_failed {
            // Code that has failed may be called no more.
            std::mem::forget(sut);
            return Ok(());
        }
        reply.clear();
    }
    Ok(())
}

fn perform(sut: &mut dyn Sut, call: Call, time: f64, grid: Grid, io: &mut Io) -> Result<(), Fault> {
    let end = if call == Call::Step { grid.nearest(time + grid.step()) } else { time };
    io.trace.clear();
    io.begin_call(time, end, call.action_name(&io.interface));
    let returned = panics::catch(|| call.make(sut, grid.step(), io));
    io.end_call(returned.unwrap_or_else(|panic| Err(Fault::crash(panic))))
}
