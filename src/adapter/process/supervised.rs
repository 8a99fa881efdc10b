//! A child process under a timeout. Its silence or its death becomes a [`Fault`].

use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

use super::log::Log;
use crate::adapter::fault::Fault;
use crate::os::{Child, Stream, describe_exit};
use crate::words::quoted;

/// How often we check that a silent process is alive. Its pipes do not tell, since a child of its
/// own may hold them open after it has ended.
const LIVENESS_INTERVAL: Duration = Duration::from_millis(20);
/// The first wait for a process to exit. Most do so at once, so it is short and then doubles.
const FIRST_EXIT_WAIT: Duration = Duration::from_micros(50);
/// How long a process is given to exit by itself once its input is closed.
const GRACE_PERIOD: Duration = Duration::from_millis(300);
/// How often the log is read after a kill. It is bounded, since a survivor could write for ever.
const FINAL_READS: usize = 4;

/// Dropping it ends the process and all that the process has started.
pub struct Process {
    child: Child,
    /// What is yet to be written to its standard input.
    pub outgoing: Vec<u8>,
    /// What has been read from its standard output.
    pub incoming: Vec<u8>,
    pub log: Log,
}

/// Why nothing was received.
#[derive(Clone, Copy)]
pub enum Silence {
    /// The process has ended, or has closed its output.
    Ended,
    TimedOut,
}

impl Process {
    pub fn start(command: &mut Command) -> Result<Self, Fault> {
        let child = Child::spawn(command).map_err(|e| {
            let program = quoted(&command.get_program().to_string_lossy());
            Fault::unavailable(format!("cannot run {program}: {e}"))
        })?;
        Ok(Self { child, outgoing: Vec::new(), incoming: Vec::new(), log: Log::default() })
    }

    /// Runs a program to its end with no input. Returns the end of what it wrote to either stream.
    pub fn run(command: &mut Command, timeout: Duration) -> Result<String, Fault> {
        let mut process = Self::start(command)?;
        process.child.close_stdin();
        let fault = match process.wait_for_exit(timeout) {
            Some(status) if status.success() => return Ok(process.log.tail()),
            Some(status) => Fault::crash(describe_exit(status)),
            None => timed_out("finish", timeout),
        };
        Err(fault.with_log(&process.log.tail()))
    }

    /// Logs its output until it exits. At the timeout it is killed, and has no status.
    fn wait_for_exit(&mut self, timeout: Duration) -> Option<ExitStatus> {
        let start = Instant::now();
        loop {
            let received = self.receive(start, timeout);
            self.log.add(&std::mem::take(&mut self.incoming));
            let time_left = timeout.saturating_sub(start.elapsed());
            if matches!(received, Err(Silence::Ended)) {
                return self.finish(time_left);
            }
            if time_left.is_zero() {
                self.finish(Duration::ZERO);
                return None;
            }
        }
    }

    /// Writes what it can until something has been added to `incoming`, or `timeout` after `start`.
    pub fn receive(&mut self, start: Instant, timeout: Duration) -> Result<(), Silence> {
        let length_before = self.incoming.len();
        loop {
            let time_left = timeout.saturating_sub(start.elapsed());
            let is_quiet = !self.transfer(time_left.min(LIVENESS_INTERVAL));
            if self.incoming.len() > length_before {
                return Ok(());
            }
            if self.child.is_stdout_closed() {
                return Err(Silence::Ended);
            }
            if (is_quiet || time_left.is_zero()) && self.child.has_ended() {
                // It may have written just before it ended.
                self.transfer(Duration::ZERO);
                let has_received = self.incoming.len() > length_before;
                return if has_received { Ok(()) } else { Err(Silence::Ended) };
            }
            if time_left.is_zero() {
                return Err(Silence::TimedOut);
            }
        }
    }

    /// Moves data in all three pipes, waiting at most so long. Returns whether any was ready.
    fn transfer(&mut self, wait: Duration) -> bool {
        self.child.transfer(&mut self.outgoing, wait, |stream, bytes| match stream {
            Stream::Stdout => self.incoming.extend(bytes),
            Stream::Stderr => self.log.add(bytes),
        })
    }

    /// Closes its input, waits at most `patience` for it to exit, and kills all that is left of it.
    /// Returns how it ended, if that was by itself.
    pub fn finish(&mut self, patience: Duration) -> Option<ExitStatus> {
        let start = Instant::now();
        self.child.close_stdin();
        self.child.close_stdout();
        let mut wait = FIRST_EXIT_WAIT;
        while !self.child.has_ended() && start.elapsed() < patience {
            self.transfer(wait);
            wait = (2 * wait).min(LIVENESS_INTERVAL);
        }
        let status = self.child.kill();
        for _ in 0..FINAL_READS {
            self.transfer(Duration::ZERO);
        }
        status
    }

    /// Ends a process that has fallen silent, and returns the fault that its silence amounts to.
    pub fn fail(&mut self, silence: Silence, timeout: Duration) -> Fault {
        match silence {
            Silence::TimedOut => {
                self.finish(Duration::ZERO);
                timed_out("answer", timeout)
            }
            Silence::Ended => match self.finish(GRACE_PERIOD) {
                Some(status) => Fault::crash(describe_exit(status)),
                None => Fault::crash("it closed its standard output"),
            },
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.finish(GRACE_PERIOD);
    }
}

fn timed_out(verb: &str, timeout: Duration) -> Fault {
    let timeout = humantime::format_duration(timeout);
    Fault::timeout(format!("it did not {verb} within {timeout} (the key `timeout` sets that)"))
}
