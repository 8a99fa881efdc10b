//! Child processes that can neither block us, fill our memory, nor outlive the run.

mod group;
mod log;

pub use group::stop_all;

use std::io::{self, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{ChildStderr, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec};

use super::Fault;
use crate::words::quoted;
use group::Group;
use log::Log;

/// How often a silent process is looked at: a child of its own may hold its pipes open after it ends.
const GLANCE: Duration = Duration::from_millis(20);
/// How long a process is given to end by itself once its input is closed.
const GRACE: Duration = Duration::from_millis(300);
const CHUNK: usize = 1 << 16;

pub struct Process {
    group: Group,
    stdin: Option<ChildStdin>,
    stdout: Option<ChildStdout>,
    stderr: Option<ChildStderr>,
    /// What is yet to be written to it, and what has been read from it.
    pub outgoing: Vec<u8>,
    pub incoming: Vec<u8>,
    pub log: Log,
    chunk: Box<[u8]>,
}

/// Why no more will come.
pub enum Silence {
    Ended,
    Late,
}

impl Process {
    pub fn start(command: &mut Command) -> Result<Self, Fault> {
        let program = quoted(&command.get_program().to_string_lossy());
        let cannot = |e: io::Error| Fault::unavailable(format!("cannot run {program}: {e}"));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut group = Group::spawn(command).map_err(cannot)?;
        let (stdin, stdout, stderr) =
            (group.leader.stdin.take(), group.leader.stdout.take(), group.leader.stderr.take());
        if let Some(stdin) = &stdin {
            rustix::io::ioctl_fionbio(stdin, true).map_err(|e| cannot(e.into()))?;
        }
        let (outgoing, incoming, log) = Default::default();
        Ok(Self {
            group,
            stdin,
            stdout,
            stderr,
            outgoing,
            incoming,
            log,
            chunk: vec![0; CHUNK].into(),
        })
    }

    /// Runs a program to its end. Both of its streams are its log.
    pub fn run(command: &mut Command, timeout: Duration) -> Result<String, Fault> {
        let (mut process, start) = (Self::start(command)?, Instant::now());
        process.stdin = None;
        loop {
            let received = process.receive(start, timeout);
            process.log.add(&std::mem::take(&mut process.incoming));
            let is_late = start.elapsed() >= timeout;
            let fault = match received {
                Err(Silence::Ended) => {
                    match process.finish(timeout.saturating_sub(start.elapsed())) {
                        Some(status) if status.success() => return Ok(process.log.tail()),
                        Some(status) => Fault::crash(describe(status)),
                        None => late("finish", timeout),
                    }
                }
                _ if is_late => late("finish", timeout),
                _ => continue,
            };
            process.finish(Duration::ZERO);
            return Err(fault.with_log(&process.log.tail()));
        }
    }

    /// Writes what it can until something has been added to `incoming`, or `timeout` after `start`.
    pub fn receive(&mut self, start: Instant, timeout: Duration) -> Result<(), Silence> {
        let before = self.incoming.len();
        loop {
            let left = timeout.saturating_sub(start.elapsed());
            let is_quiet = !self.pump(left.min(GLANCE));
            if self.incoming.len() > before {
                return Ok(());
            } else if self.stdout.is_none() {
                return Err(Silence::Ended);
            } else if (is_quiet || left.is_zero()) && self.group.has_ended() {
                self.pump(Duration::ZERO);
                return if self.incoming.len() > before { Ok(()) } else { Err(Silence::Ended) };
            } else if left.is_zero() {
                return Err(Silence::Late);
            }
        }
    }

    /// Moves data in all three pipes, waiting at most so long. Returns whether any was ready.
    fn pump(&mut self, wait: Duration) -> bool {
        if let Some(stdin) = self.stdin.as_mut().filter(|_| !self.outgoing.is_empty()) {
            match stdin.write(&self.outgoing) {
                Ok(written) => drop(self.outgoing.drain(..written)),
                Err(e)
                    if matches!(
                        e.kind(),
                        io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted
                    ) => {}
                Err(_) => self.stdin = None,
            }
        }
        let wanted = [
            self.stdout.as_ref().map(|pipe| PollFd::new(pipe, PollFlags::IN)),
            self.stderr.as_ref().map(|pipe| PollFd::new(pipe, PollFlags::IN)),
            self.stdin
                .as_ref()
                .filter(|_| !self.outgoing.is_empty())
                .map(|pipe| PollFd::new(pipe, PollFlags::OUT)),
        ];
        let mut polled: Vec<PollFd<'_>> = wanted.into_iter().flatten().collect();
        let count =
            rustix::event::poll(&mut polled, Timespec::try_from(wait).ok().as_ref()).unwrap_or(0);
        let mut ready = polled.iter().map(|pipe| !pipe.revents().is_empty());
        let [out, err] = [self.stdout.is_some(), self.stderr.is_some()]
            .map(|is_open| is_open && ready.next() == Some(true));
        if out {
            self.incoming.extend(read(&mut self.stdout, &mut self.chunk));
        }
        if err {
            self.log.add(read(&mut self.stderr, &mut self.chunk));
        }
        count > 0
    }

    /// Closes its input, waits so long for it to end, and kills all that is left of it. Returns how
    /// it ended, if that was by itself.
    pub fn finish(&mut self, patience: Duration) -> Option<ExitStatus> {
        let (start, mut wait) = (Instant::now(), Duration::from_micros(50));
        (self.stdin, self.stdout) = (None, None);
        while !self.group.has_ended() && start.elapsed() < patience {
            self.pump(wait);
            wait = (2 * wait).min(GLANCE);
        }
        let status = self.group.kill();
        for _ in 0..4 {
            self.pump(Duration::ZERO);
        }
        status
    }

    /// Ends it, and says what its silence meant.
    pub fn fault(&mut self, silence: &Silence, timeout: Duration) -> Fault {
        match (
            silence,
            self.finish(if matches!(silence, Silence::Late) { Duration::ZERO } else { GRACE }),
        ) {
            (Silence::Late, _) => late("answer", timeout),
            (Silence::Ended, Some(status)) => Fault::crash(describe(status)),
            (Silence::Ended, None) => Fault::crash("it closed its standard output"),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.finish(GRACE);
    }
}

/// A pipe that has ended is dropped.
fn read<'a>(pipe: &mut Option<impl Read>, chunk: &'a mut [u8]) -> &'a [u8] {
    let count = pipe.as_mut().and_then(|pipe| pipe.read(chunk).ok()).unwrap_or(0);
    if count == 0 {
        *pipe = None;
    }
    &chunk[..count]
}

fn late(verb: &str, timeout: Duration) -> Fault {
    Fault::timeout(format!(
        "it did not {verb} within {} (the key `timeout` sets that)",
        humantime::format_duration(timeout)
    ))
}

fn describe(status: ExitStatus) -> String {
    let name = |signal| match signal {
        libc::SIGSEGV => " (segmentation fault)",
        libc::SIGABRT => " (abort)",
        libc::SIGFPE => " (arithmetic error)",
        libc::SIGILL => " (illegal instruction)",
        libc::SIGBUS => " (bus error)",
        _ => "",
    };
    match (status.code(), status.signal()) {
        (Some(code), _) => format!("it exited with status {code}"),
        (_, signal) => {
            format!("it was killed by signal {}{}", signal.unwrap_or(0), signal.map_or("", name))
        }
    }
}
