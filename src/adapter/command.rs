//! A long-lived process that speaks the protocol.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use super::host::{Outbox, request};
use super::process::Process;
use super::{Call, Fault, Io, protocol};

const LONGEST_LINE: usize = 16 << 20;
/// However short the timeout, a process gets this long for its first reply.
const TO_START: Duration = Duration::from_secs(5);

/// A program that a campaign names, and the folder that it starts in.
#[derive(Debug, Clone)]
pub struct CommandLine {
    pub argv: Vec<String>,
    pub folder: PathBuf,
    pub timeout: Duration,
}

impl CommandLine {
    /// `fill` may rewrite each argument. No shell is involved.
    pub fn command(&self, fill: impl Fn(&str) -> OsString) -> Command {
        let name = Path::new(&self.argv[0]);
        // A bare name is looked for on the PATH.
        let mut command = Command::new(if self.argv[0].contains('/') {
            self.folder.join(name)
        } else {
            name.to_owned()
        });
        command
            .args(self.argv[1..].iter().map(|argument| fill(argument)))
            .current_dir(&self.folder);
        command
    }

    /// Runs it to its end, and returns the end of its log.
    pub fn run(&self) -> Result<String, Fault> {
        Process::run(&mut self.command(|argument| argument.into()), self.timeout)
    }
}

pub struct Client {
    process: Process,
    timeout: Duration,
    /// Only a host has one.
    outbox: Option<Outbox>,
    /// How much of what has come in is dealt with, and how much is known to hold no line end.
    taken: usize,
    searched: usize,
    /// Requests that have no reply yet.
    pub unanswered: usize,
    has_answered: bool,
    /// What is due once the replies that did come have been taken.
    fault: Option<Fault>,
}

impl Client {
    pub fn start(
        command: &mut Command,
        timeout: Duration,
        outbox: Option<Outbox>,
    ) -> Result<Self, Fault> {
        let process = Process::start(command)?;
        Ok(Self {
            process,
            timeout,
            outbox,
            taken: 0,
            searched: 0,
            unanswered: 0,
            has_answered: false,
            fault: None,
        })
    }

    pub fn send(&mut self, call: Call, span: (f64, f64), io: &Io) {
        if call == Call::Reset {
            self.process.log.clear();
        }
        match self.outbox {
            Some(_) => request::write(&mut self.process.outgoing, call, span.0, io),
            None => protocol::write_request(&mut self.process.outgoing, call, span, io),
        }
        self.unanswered += 1;
    }

    pub fn receive(&mut self, io: &mut Io) -> Result<(), Fault> {
        let line = self.next_line()?;
        protocol::read_reply(&self.process.incoming[line], io)?;
        (self.unanswered, self.has_answered) = (self.unanswered - 1, true);
        if self.unanswered == 0 && !self.process.incoming[self.taken..].trim_ascii().is_empty() {
            return Err(Fault::protocol("it wrote more lines than it was sent requests"));
        }
        Ok(())
    }

    pub fn log(&self) -> String {
        self.process.log.tail()
    }

    /// Ends it at once, and returns the end of its log.
    pub fn kill(mut self) -> String {
        self.process.finish(Duration::ZERO);
        self.log()
    }

    fn next_line(&mut self) -> Result<std::ops::Range<usize>, Fault> {
        let mut start = None;
        let timeout = if self.has_answered { self.timeout } else { self.timeout.max(TO_START) };
        loop {
            let incoming = &mut self.process.incoming;
            while let Some(offset) = memchr::memchr(b'\n', &incoming[self.searched..]) {
                let line = self.taken..self.searched + offset;
                (self.taken, self.searched) = (line.end + 1, line.end + 1);
                if !incoming[line.clone()].trim_ascii().is_empty() {
                    return Ok(line);
                }
            }
            incoming.drain(..std::mem::take(&mut self.taken));
            self.searched = incoming.len();
            if incoming.len() > LONGEST_LINE {
                return Err(Fault::protocol(format!(
                    "it wrote a line of over {} MiB",
                    LONGEST_LINE >> 20
                )));
            } else if let Some(fault) = self.fault.take() {
                return Err(fault);
            }
            let start = *start.get_or_insert_with(Instant::now);
            let received = match start.elapsed() > timeout {
                true => Err(super::process::Silence::TimedOut),
                false => self.process.receive(start, timeout),
            };
            if let Err(silence) = received {
                self.fault = Some(self.process.fail(silence, timeout));
                self.process.incoming.extend(self.outbox.iter().flat_map(Outbox::unsent));
            }
        }
    }
}
