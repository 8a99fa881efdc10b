//! A child process in a process group with all that it starts, so that they can be killed as one.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus};

use rustix::process::{
    Pid, Signal, WaitId, WaitIdOptions, WaitIdStatus, kill_process_group, waitid,
};

use crate::os::live_children::{self, Kill};

/// Dropping it kills the group.
pub struct ProcessTree {
    pub leader: Child,
    is_reaped: bool,
}

impl ProcessTree {
    /// Starts a command as the leader of a new group. On Linux the leader dies with this thread.
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        // SAFETY: between fork and exec this makes one system call, and allocates nothing.
        #[cfg(target_os = "linux")]
        unsafe {
            command.pre_exec(|| {
                Ok(rustix::process::set_parent_process_death_signal(Some(Signal::KILL))?)
            });
        }
        let leader = live_children::add(|| {
            let leader = command.process_group(0).spawn()?;
            let group = Pid::from_child(&leader);
            let kill: Kill = Box::new(move || _ = kill_process_group(group, Signal::KILL));
            let id = leader.id();
            Ok((leader, id, kill))
        })?;
        Ok(Self { leader, is_reaped: false })
    }

    /// Whether the leader has ended. It is left unreaped, so that its id cannot pass to another
    /// process before the group is killed.
    pub fn has_ended(&self) -> bool {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        let leader = WaitId::Pid(Pid::from_child(&self.leader));
        // macOS also reports a process that has only been stopped.
        let is_alive = |status: Option<WaitIdStatus>| status.is_none_or(|status| status.stopped());
        self.is_reaped || !waitid(leader, options).is_ok_and(is_alive)
    }

    /// Kills the group. Returns how the leader ended, if it had done so before this call.
    pub fn kill(&mut self) -> Option<ExitStatus> {
        let had_ended = self.has_ended();
        if !self.is_reaped {
            self.is_reaped = true;
            let leader = Pid::from_child(&self.leader);
            let _ = kill_process_group(leader, Signal::KILL);
            // The leader may have left its group.
            let _ = self.leader.kill();
            live_children::remove(self.leader.id());
        }
        self.leader.wait().ok().filter(|_| had_ended)
    }
}

impl Drop for ProcessTree {
    fn drop(&mut self) {
        self.kill();
    }
}
