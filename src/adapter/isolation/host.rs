//! The host's side: takes the process over before `main`, and answers requests.

use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::sync::Arc;

use super::reply_buffer::{self, ReplyBuffer};
use super::{handshake, reply, request};
use crate::adapter::call::Call;
use crate::adapter::fault::Fault;
use crate::adapter::io::Io;
use crate::adapter::panics;
use crate::adapter::sut::Sut;
use crate::os;
use crate::trace::Grid;

// SAFETY: it runs before `main`. In a process that is no host it only looks, and returns.
#[ctor::ctor(unsafe)]
fn take_over() {
    let Some(job_file) = handshake::own_job_file() else { return };
    // SAFETY: there is no other thread yet.
    unsafe { handshake::clear_variables() };
    serve_as_host(&job_file)
}

/// Does a job, and ends the process.
pub fn serve_as_host(job_file: &Path) -> ! {
    let result = os::with_large_stack(|| serve(job_file));
    let result = result.inspect_err(|e| eprintln!("the host failed: {e}"));
    std::process::exit(result.is_err().into())
}

/// Answers requests until the parent closes the pipe, or a call fails.
fn serve(job_file: &Path) -> io::Result<()> {
    let job = handshake::read_job(job_file)?;
    let (input, output) = os::take_standard_streams()?;
    let mut requests = BufReader::with_capacity(2 * reply_buffer::CAPACITY, input);
    let mut replies = ReplyBuffer::create(job_file, output)?;
    let grid = Grid::new(job.step).map_err(io::Error::other)?;
    let mut io = Io::new(Arc::new(job.interface()));
    let mut loaded = job.code.load();
    let mut line = Vec::new();
    while !requests.fill_buf()?.is_empty() {
        let (call, time) = request::read(&mut requests, &mut io)?;
        let result = match &mut loaded {
            Ok(sut) => perform(&mut **sut, call, time, grid, &mut io),
            Err(fault) => Err(fault.clone()),
        };
        line.clear();
        if let Err(fault) = result {
            // Code that has failed may be called no more, not even to free it.
            std::mem::forget(loaded);
            reply::write_fault(&mut line, &fault, &io);
            return replies.flush_with(&line);
        }
        reply::write_success(&mut line, &io);
        if requests.buffer().is_empty() {
            // The parent may be waiting for this reply before it asks again.
            replies.flush_with(&line)?;
        } else {
            replies.push(&line)?;
        }
    }
    Ok(())
}

/// Makes one call, and leaves just its rows in `io`'s trace.
fn perform(sut: &mut dyn Sut, call: Call, time: f64, grid: Grid, io: &mut Io) -> Result<(), Fault> {
    let end = if call == Call::Step { grid.nearest(time + grid.step()) } else { time };
    io.trace.clear();
    io.begin_call(time, end, call.action_name(&io.interface));
    let returned = panics::catch(|| call.invoke(sut, grid.step(), io));
    io.end_call(returned.unwrap_or_else(|panic| Err(Fault::crash(panic))))
}
