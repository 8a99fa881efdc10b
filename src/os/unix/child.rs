//! A child process whose three pipes never block us for longer than we say.

use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{ChildStderr, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::process_tree::ProcessTree;
use crate::os::stream::Stream;

/// The capacity of a pipe on Linux, so that one read empties it.
const READ_SIZE: usize = 1 << 16;

/// Dropping it kills the child and all that the child has started.
pub struct Child {
    tree: ProcessTree,
    // A pipe is `None` once either end has closed it.
    stdin: Option<ChildStdin>,
    stdout: Option<ChildStdout>,
    stderr: Option<ChildStderr>,
    read_buffer: Box<[u8]>,
}

impl Child {
    /// Starts a command with all three of its standard streams piped.
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut tree = ProcessTree::spawn(command)?;
        if let Some(stdin) = &tree.leader.stdin {
            rustix::io::ioctl_fionbio(stdin, true)?;
        }
        Ok(Self {
            stdin: tree.leader.stdin.take(),
            stdout: tree.leader.stdout.take(),
            stderr: tree.leader.stderr.take(),
            tree,
            read_buffer: vec![0; READ_SIZE].into(),
        })
    }

    /// Moves as much of `outgoing` to the child as it will take, waits at most `wait` for a pipe
    /// to be ready, and hands what the child has written to `receive`. Returns whether any pipe
    /// was ready.
    pub fn transfer(
        &mut self,
        outgoing: &mut Vec<u8>,
        wait: Duration,
        mut receive: impl FnMut(Stream, &[u8]),
    ) -> bool {
        self.write(outgoing);
        let stdin = self.stdin.as_ref().filter(|_| !outgoing.is_empty());
        let pipes = [
            self.stdout.as_ref().map(|pipe| PollFd::new(pipe, PollFlags::IN)),
            self.stderr.as_ref().map(|pipe| PollFd::new(pipe, PollFlags::IN)),
            stdin.map(|pipe| PollFd::new(pipe, PollFlags::OUT)),
        ];
        let mut open_pipes: Vec<PollFd<'_>> = pipes.into_iter().flatten().collect();
        let ready_count =
            poll(&mut open_pipes, Timespec::try_from(wait).ok().as_ref()).unwrap_or(0);
        let mut readiness = open_pipes.iter().map(|pipe| !pipe.revents().is_empty());
        let is_stdout_ready = self.stdout.is_some() && readiness.next() == Some(true);
        let is_stderr_ready = self.stderr.is_some() && readiness.next() == Some(true);
        if is_stdout_ready {
            receive(Stream::Stdout, read(&mut self.stdout, &mut self.read_buffer));
        }
        if is_stderr_ready {
            receive(Stream::Stderr, read(&mut self.stderr, &mut self.read_buffer));
        }
        ready_count > 0
    }

    fn write(&mut self, outgoing: &mut Vec<u8>) {
        let Some(stdin) = self.stdin.as_mut().filter(|_| !outgoing.is_empty()) else { return };
        match stdin.write(outgoing) {
            Ok(written) => drop(outgoing.drain(..written)),
            Err(e) if matches!(e.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
            Err(_) => self.stdin = None,
        }
    }

    pub fn close_stdin(&mut self) {
        self.stdin = None;
    }

    pub fn close_stdout(&mut self) {
        self.stdout = None;
    }

    pub fn is_stdout_closed(&self) -> bool {
        self.stdout.is_none()
    }

    pub fn has_ended(&self) -> bool {
        self.tree.has_ended()
    }

    /// Kills the child and all that it has started. Returns how it ended, if it had done so before
    /// this call.
    pub fn kill(&mut self) -> Option<ExitStatus> {
        self.tree.kill()
    }
}

/// Reads once from a pipe that is ready, and closes it at its end.
fn read<'a>(pipe: &mut Option<impl Read>, buffer: &'a mut [u8]) -> &'a [u8] {
    let count = pipe.as_mut().and_then(|pipe| pipe.read(buffer).ok()).unwrap_or(0);
    if count == 0 {
        *pipe = None;
    }
    &buffer[..count]
}

/// How a process ended, as a sentence about "it".
pub fn describe_exit(status: ExitStatus) -> String {
    if let Some(code) = status.code() {
        return format!("it exited with status {code}");
    }
    let signal = status.signal().unwrap_or(0);
    let meaning = match signal {
        libc::SIGSEGV => " (segmentation fault)",
        libc::SIGABRT => " (abort)",
        libc::SIGFPE => " (arithmetic error)",
        libc::SIGILL => " (illegal instruction)",
        libc::SIGBUS => " (bus error)",
        _ => "",
    };
    format!("it was killed by signal {signal}{meaning}")
}
