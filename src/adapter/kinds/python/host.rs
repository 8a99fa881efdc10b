//! Runs a class in a child interpreter. `_host.py` is the other end.
//!
//! The host's sources are part of this crate and need only Python's standard library, so the
//! package need not be installed.

use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{fs, io};

use tempfile::{NamedTempFile, TempDir};

use super::client::{Channel, PythonClass};
use super::interpreter;
use crate::adapter::fault::Fault;
use crate::adapter::process::Process;
use crate::os;

/// Python runs a folder by its `__main__.py`.
const MAIN: &str = "from _hyconform._host import main\nmain()\n";
const PACKAGE: &str = "_hyconform";
const MODULES: [(&str, &str); 4] = [
    ("__init__.py", ""),
    ("_io.py", include_str!("../../../../python/hyconform/_io.py")),
    ("_driver.py", include_str!("../../../../python/hyconform/_driver.py")),
    ("_host.py", include_str!("../../../../python/hyconform/_host.py")),
];
/// The host's first words. What comes before them was printed while Python started.
const GREETING: &[u8] = b"\0hyconform host\0";
/// However short the timeout, imports and the constructor get this long: large packages load slowly.
const STARTUP_TIME: Duration = Duration::from_secs(30);

/// The class that a `python` key names.
pub struct HostedClass {
    /// `module:Class`
    name: String,
    /// Where the host starts, and first looks for the module.
    folder: PathBuf,
    timeout: Duration,
    sources: TempDir,
}

impl HostedClass {
    /// Refuses a name that is not of the form `module:Class`.
    pub fn check_name(name: &str) -> Result<(), &'static str> {
        let is_word = |word: &str| {
            !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "_-".contains(c))
        };
        match name.split_once(':') {
            Some((module, class))
                if !module.ends_with(".py")
                    && module.split('.').chain(class.split('.')).all(is_word) =>
            {
                Ok(())
            }
            _ => Err(
                "expected module:Class, such as `plant.filters:LowPass` for the file plant/filters.py",
            ),
        }
    }

    /// Starts nothing yet. `timeout` is the longest wait for one reply.
    pub fn new(name: &str, folder: PathBuf, timeout: Duration) -> io::Result<Self> {
        Ok(Self { name: name.to_owned(), folder, timeout, sources: write_sources()? })
    }
}

fn write_sources() -> io::Result<TempDir> {
    let folder = TempDir::with_prefix("hyconform-")?;
    fs::write(folder.path().join("__main__.py"), MAIN)?;
    let package = folder.path().join(PACKAGE);
    fs::create_dir(&package)?;
    for (name, source) in MODULES {
        fs::write(package.join(name), source)?;
    }
    Ok(folder)
}

impl PythonClass for HostedClass {
    fn start(&self, job: &str) -> Result<Box<dyn Channel>, Fault> {
        let held_replies = NamedTempFile::new_in(&self.sources)
            .map_err(|e| Fault::unavailable(format!("cannot start a host: {e}")))?;
        // Unbuffered, so that the log has the last words before a crash.
        let arguments = vec![
            "-u".into(),
            self.sources.path().into(),
            self.name.clone().into(),
            held_replies.path().into(),
        ];
        let process =
            Process::start(&mut os::command(&interpreter::name(), arguments, &self.folder))?;
        let mut host = Host { process, held_replies, timeout: self.timeout, has_replied: false };
        host.queue(job.as_bytes());
        match host.wait_for_greeting() {
            Ok(()) => Ok(Box::new(host)),
            Err(fault) => Err(Fault::unavailable(fault).with_log(&host.log())),
        }
    }

    fn is_in_process(&self) -> bool {
        false
    }
}

struct Host {
    process: Process,
    /// The host collects replies in this file, to send many at once. If it dies, they still tell
    /// at which step.
    held_replies: NamedTempFile,
    timeout: Duration,
    has_replied: bool,
}

impl Host {
    fn queue(&mut self, message: &[u8]) {
        self.process.outgoing.extend((message.len() as u64).to_ne_bytes());
        self.process.outgoing.extend(message);
    }

    /// Returns once more has come in, or else with the process ended.
    fn wait(&mut self, since: Instant) -> Result<(), Fault> {
        let timeout = if self.has_replied { self.timeout } else { self.timeout.max(STARTUP_TIME) };
        self.process.receive(since, timeout).map_err(|silence| self.process.fail(silence, timeout))
    }

    fn wait_for_greeting(&mut self) -> Result<(), Fault> {
        /// Far more than any start-up script prints.
        const MOST_BYTES: usize = 1 << 20;
        let start = Instant::now();
        while self.process.incoming.len() < MOST_BYTES {
            self.wait(start)?;
            if let Some(place) = memchr::memmem::find(&self.process.incoming, GREETING) {
                self.process.incoming.drain(..place + GREETING.len());
                return Ok(());
            }
        }
        Err(Fault::protocol("its interpreter does not behave as Python does"))
    }
}

impl Channel for Host {
    fn exchange(&mut self, block: &[u8], replies: &mut Vec<u8>) -> Result<(), Fault> {
        if !block.is_empty() {
            self.queue(block);
        }
        let waited =
            if self.process.incoming.is_empty() { self.wait(Instant::now()) } else { Ok(()) };
        self.has_replied = true;
        replies.append(&mut self.process.incoming);
        waited.inspect_err(|_| replies.extend(fs::read(&self.held_replies).unwrap_or_default()))
    }

    fn log(&self) -> String {
        self.process.log.tail()
    }

    fn clear_log(&mut self) {
        self.process.log.clear();
    }

    fn kill(&mut self) {
        self.process.finish(Duration::ZERO);
    }
}
