//! Sends requests to a process, and takes its replies in order.

use std::ops::Range;
use std::process::Command;
use std::time::{Duration, Instant};

use crate::adapter::call::Call;
use crate::adapter::fault::Fault;
use crate::adapter::io::Io;
use crate::adapter::pipelined::Pipelined;
use crate::adapter::process::{Process, Silence};

/// Bounds the memory taken by a process that never ends its line.
const LONGEST_LINE_MIB: usize = 16;
/// However short the timeout, a process gets this long for its first reply: interpreters start slowly.
const STARTUP_TIME: Duration = Duration::from_secs(5);

/// What differs between a user's process and our own host. Both give each reply as one line.
pub trait Transport {
    /// Appends the request for a call that starts at `time`. `io` holds its parameters and inputs.
    fn write_request(&self, out: &mut Vec<u8>, call: Call, time: f64, dt: f64, io: &Io);

    /// Gives `io` the outputs and actions of one reply, or returns the fault that it amounts to.
    fn read_reply(&self, line: &[u8], io: &mut Io) -> Result<(), Fault>;

    /// The replies that a process, now dead, had made but not yet sent.
    fn unsent_replies(&self) -> Vec<u8> {
        Vec::new()
    }
}

/// Our end of a conversation. Requests may be sent ahead of their replies.
pub struct Client {
    process: Process,
    transport: Box<dyn Transport>,
    timeout: Duration,
    /// How many incoming bytes have been taken as lines.
    consumed: usize,
    /// How many incoming bytes have been searched for the end of a line.
    searched: usize,
    unanswered: usize,
    has_answered: bool,
    /// Why the process has ended. It is reported once the replies that did come have been taken.
    pending_fault: Option<Fault>,
}

impl Client {
    /// Starts the process. `timeout` is the longest wait for one reply.
    pub fn start(
        command: &mut Command,
        timeout: Duration,
        transport: impl Transport + 'static,
    ) -> Result<Self, Fault> {
        Ok(Self {
            process: Process::start(command)?,
            transport: Box::new(transport),
            timeout,
            consumed: 0,
            searched: 0,
            unanswered: 0,
            has_answered: false,
            pending_fault: None,
        })
    }

    /// Waits for a line that is not blank, and returns its place in the incoming bytes.
    fn next_line(&mut self) -> Result<Range<usize>, Fault> {
        // The clock is read only if we must wait.
        let mut waiting_since = None;
        loop {
            if let Some(line) = self.buffered_line() {
                return Ok(line);
            }
            self.process.incoming.drain(..std::mem::take(&mut self.consumed));
            self.searched = self.process.incoming.len();
            if self.searched > LONGEST_LINE_MIB << 20 {
                return Err(Fault::protocol(format!(
                    "it wrote a line of over {LONGEST_LINE_MIB} MiB"
                )));
            }
            if let Some(fault) = self.pending_fault.take() {
                return Err(fault);
            }
            self.wait_for_bytes(*waiting_since.get_or_insert_with(Instant::now));
        }
    }

    /// Takes the next line that has already come in and is not blank.
    fn buffered_line(&mut self) -> Option<Range<usize>> {
        let incoming = &self.process.incoming;
        loop {
            let end = self.searched + memchr::memchr(b'\n', &incoming[self.searched..])?;
            let line = self.consumed..end;
            self.consumed = end + 1;
            self.searched = end + 1;
            if !incoming[line.clone()].trim_ascii().is_empty() {
                return Some(line);
            }
        }
    }

    /// Returns once more has come in, or else with the process ended and a fault pending.
    fn wait_for_bytes(&mut self, since: Instant) {
        let timeout = if self.has_answered { self.timeout } else { self.timeout.max(STARTUP_TIME) };
        // A process that trickles out bytes but no line must time out too.
        let received = if since.elapsed() > timeout {
            Err(Silence::TimedOut)
        } else {
            self.process.receive(since, timeout)
        };
        if let Err(silence) = received {
            self.pending_fault = Some(self.process.fail(silence, timeout));
            self.process.incoming.extend(self.transport.unsent_replies());
        }
    }
}

impl Pipelined for Client {
    /// Queues a request, which is written while we wait for replies. A reset starts a new log.
    fn send(&mut self, call: Call, time: f64, dt: f64, io: &Io) {
        if call == Call::Reset {
            self.process.log.clear();
        }
        self.transport.write_request(&mut self.process.outgoing, call, time, dt, io);
        self.unanswered += 1;
    }

    fn receive(&mut self, io: &mut Io) -> Result<(), Fault> {
        let line = self.next_line()?;
        self.transport.read_reply(&self.process.incoming[line], io)?;
        self.unanswered -= 1;
        self.has_answered = true;
        if self.unanswered == 0 && !self.process.incoming[self.consumed..].trim_ascii().is_empty() {
            return Err(Fault::protocol("it wrote more lines than it was sent requests"));
        }
        Ok(())
    }

    fn unanswered(&self) -> usize {
        self.unanswered
    }

    fn log(&self) -> String {
        self.process.log.tail()
    }

    fn kill(&mut self) -> String {
        self.process.finish(Duration::ZERO);
        self.log()
    }
}
