//! The parent's side: starts a host, and talks to it.

use std::time::Duration;

use tempfile::NamedTempFile;

use super::job::{Job, NativeCode};
use super::{handshake, reply, reply_buffer, request};
use crate::adapter::call::Call;
use crate::adapter::fault::Fault;
use crate::adapter::io::Io;
use crate::adapter::kinds::command::{Client, Transport};
use crate::trace::{Grid, Interface};

/// Starts a host for `code`. A failure to load the code comes as the reply to the first request.
pub fn start_host(
    code: &NativeCode,
    interface: &Interface,
    grid: Grid,
    timeout: Duration,
) -> Result<Client, Fault> {
    let job = Job::new(code.clone(), interface, grid.step());
    let (shared_file, mut command) = handshake::prepare(&job)
        .map_err(|e| Fault::unavailable(format!("cannot start a host: {e}")))?;
    Client::start(&mut command, timeout, HostTransport { shared_file })
}

struct HostTransport {
    /// First holds the job, and then the host's reply buffer.
    shared_file: NamedTempFile,
}

impl Transport for HostTransport {
    fn write_request(&self, out: &mut Vec<u8>, call: Call, time: f64, _dt: f64, io: &Io) {
        request::write(out, call, time, io);
    }

    fn read_reply(&self, line: &[u8], io: &mut Io) -> Result<(), Fault> {
        reply::read(line, io)
    }

    fn unsent_replies(&self) -> Vec<u8> {
        reply_buffer::recover(self.shared_file.path())
    }
}
