//! Queues the calls of one instance of a class, and takes its replies in order.

use std::sync::Arc;

use super::wire;
use crate::adapter::call::Call;
use crate::adapter::fault::{Fault, FaultKind};
use crate::adapter::io::Io;
use crate::adapter::pipelined::Pipelined;
use crate::trace::Interface;

/// A class, wherever it runs.
pub trait PythonClass: Send + Sync {
    /// Starts a driver for a job. Its first reply says whether it could make an instance.
    fn start(&self, job: &str) -> Result<Box<dyn Channel>, Fault>;

    /// Whether it runs in this process, and so only on the thread that has started the campaign.
    fn is_in_process(&self) -> bool;
}

/// The way to one driver.
pub trait Channel {
    /// Sends a block of requests unless it is empty, and waits for more `replies`. Some may have
    /// been added even if it fails.
    fn exchange(&mut self, block: &[u8], replies: &mut Vec<u8>) -> Result<(), Fault>;

    /// The end of what the class has printed since [`clear_log`](Self::clear_log), if that is kept.
    fn log(&self) -> String {
        String::new()
    }

    fn clear_log(&mut self) {}

    /// Ends it at once, if it can be ended.
    fn kill(&mut self) {}
}

pub struct ClassClient {
    channel: Box<dyn Channel>,
    /// The requests that have not been sent.
    block: Vec<u8>,
    replies: Vec<u8>,
    /// How many bytes of `replies` have been taken.
    consumed: usize,
    unanswered: usize,
    /// Why the channel has ended. It is reported once the replies that did come have been taken.
    pending_fault: Option<Fault>,
}

impl ClassClient {
    /// Makes an instance. If that fails, no test is to blame.
    pub fn start(class: &dyn PythonClass, interface: &Interface, step: f64) -> Result<Self, Fault> {
        let mut client = Self {
            channel: class.start(&wire::job(interface, step))?,
            block: Vec::new(),
            replies: Vec::new(),
            consumed: 0,
            unanswered: 1,
            pending_fault: None,
        };
        match client.receive(&mut Io::new(Arc::default())) {
            Ok(()) => Ok(client),
            Err(fault) if fault.kind() == FaultKind::Misconfigured => Err(fault),
            Err(fault) => Err(Fault::unavailable(fault).with_log(&client.kill())),
        }
    }
}

impl Pipelined for ClassClient {
    fn send(&mut self, call: Call, time: f64, _dt: f64, io: &Io) {
        if call == Call::Reset {
            self.channel.clear_log();
        }
        wire::write_request(&mut self.block, call, time, io);
        self.unanswered += 1;
    }

    fn receive(&mut self, io: &mut Io) -> Result<(), Fault> {
        loop {
            if let Some(length) = wire::read_reply(&self.replies[self.consumed..], io)? {
                self.consumed += length;
                self.unanswered -= 1;
                return Ok(());
            }
            if let Some(fault) = self.pending_fault.take() {
                return Err(fault);
            }
            self.replies.drain(..std::mem::take(&mut self.consumed));
            self.pending_fault = self.channel.exchange(&self.block, &mut self.replies).err();
            self.block.clear();
        }
    }

    fn unanswered(&self) -> usize {
        self.unanswered
    }

    fn log(&self) -> String {
        self.channel.log()
    }

    fn kill(&mut self) -> String {
        self.channel.kill();
        self.log()
    }
}
