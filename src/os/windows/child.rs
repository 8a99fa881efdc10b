//! A child process whose three pipes never block us for longer than we say.

use std::io;
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

use windows_sys::Win32::Foundation::{
    STATUS_ACCESS_VIOLATION, STATUS_DLL_NOT_FOUND, STATUS_FLOAT_DIVIDE_BY_ZERO,
    STATUS_FLOAT_INVALID_OPERATION, STATUS_HEAP_CORRUPTION, STATUS_ILLEGAL_INSTRUCTION,
    STATUS_INTEGER_DIVIDE_BY_ZERO, STATUS_STACK_BUFFER_OVERRUN, STATUS_STACK_OVERFLOW,
};
use windows_sys::Win32::System::Threading::{INFINITE, WaitForMultipleObjects};

use super::pipe::{Closed, Pipe};
use super::process_tree::ProcessTree;
use crate::os::stream::Stream;

/// Dropping it kills the child and all that the child has started.
pub struct Child {
    tree: ProcessTree,
    // A pipe is `None` once either end has closed it.
    stdin: Option<Pipe>,
    stdout: Option<Pipe>,
    stderr: Option<Pipe>,
}

impl Child {
    /// Starts a command with all three of its standard streams piped.
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        let (stdin, its_stdin) = Pipe::new()?;
        let (stdout, its_stdout) = Pipe::new()?;
        let (stderr, its_stderr) = Pipe::new()?;
        let tree =
            ProcessTree::spawn(command.stdin(its_stdin).stdout(its_stdout).stderr(its_stderr));
        // While the command holds the child's ends, we would never see them close.
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        Ok(Self { tree: tree?, stdin: Some(stdin), stdout: Some(stdout), stderr: Some(stderr) })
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
        if self.read(&mut receive) {
            return true;
        }
        self.wait(wait);
        let has_written = self.write(outgoing);
        self.read(&mut receive) || has_written
    }

    /// Returns whether the pipe took anything.
    fn write(&mut self, outgoing: &mut Vec<u8>) -> bool {
        let Some(Ok(written)) = self.stdin.as_mut().map(|pipe| pipe.write(outgoing)) else {
            self.stdin = None;
            return false;
        };
        outgoing.drain(..written);
        written > 0
    }

    /// Returns whether either pipe had anything, or has just closed.
    fn read(&mut self, receive: &mut impl FnMut(Stream, &[u8])) -> bool {
        let mut was_ready = false;
        for (stream, pipe) in
            [(Stream::Stdout, &mut self.stdout), (Stream::Stderr, &mut self.stderr)]
        {
            match pipe.as_mut().map(Pipe::read) {
                None | Some(Ok(None)) => continue,
                Some(Ok(Some(bytes))) => receive(stream, bytes),
                Some(Err(Closed)) => *pipe = None,
            }
            was_ready = true;
        }
        was_ready
    }

    /// Sleeps until a pipe is ready, or the child ends. A short sleep may last a whole tick of the
    /// system's clock, which is why the child's end cuts it off.
    fn wait(&self, wait: Duration) {
        let pipes = [&self.stdin, &self.stdout, &self.stderr].into_iter().flatten();
        let handles: Vec<_> = pipes.filter_map(Pipe::awaited).chain(self.tree.awaited()).collect();
        let milliseconds = wait.as_micros().div_ceil(1000).min((INFINITE - 1).into()) as u32;
        if !handles.is_empty() {
            let count = handles.len() as u32;
            // SAFETY: `self` keeps the handles open.
            unsafe { WaitForMultipleObjects(count, handles.as_ptr(), false.into(), milliseconds) };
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

/// How a process ended, as a sentence about "it".
pub fn describe_exit(status: ExitStatus) -> String {
    /// What `abort` exits with in the old C library, which MinGW uses.
    const ABORTED: i32 = 3;
    /// The two top bits of a status that the system gives for an error.
    const ERROR_SEVERITY: u32 = 0b11;

    let code = status.code().unwrap_or_default();
    let meaning = match code {
        ABORTED => " (perhaps an abort)",
        STATUS_ACCESS_VIOLATION => " (access violation, or segmentation fault)",
        STATUS_STACK_BUFFER_OVERRUN => " (abort, or a buffer overrun)",
        STATUS_STACK_OVERFLOW => " (stack overflow)",
        STATUS_HEAP_CORRUPTION => " (heap corruption)",
        STATUS_ILLEGAL_INSTRUCTION => " (illegal instruction)",
        STATUS_INTEGER_DIVIDE_BY_ZERO
        | STATUS_FLOAT_DIVIDE_BY_ZERO
        | STATUS_FLOAT_INVALID_OPERATION => " (arithmetic error)",
        STATUS_DLL_NOT_FOUND => " (a DLL that it needs is missing)",
        _ => "",
    };
    // Programs also exit with small negative numbers, which have all their top bits set.
    if code.cast_unsigned() >> 30 == ERROR_SEVERITY && code < i16::MIN.into() {
        format!("it was ended by exception {code:#010X}{meaning}")
    } else {
        format!("it exited with status {code}{meaning}")
    }
}
