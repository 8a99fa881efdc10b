//! A child process together with all that it starts, so that they can be killed as one.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};

struct LiveGroups {
    leaders: Vec<Pid>,
    allows_new: bool,
}

fn live_groups() -> MutexGuard<'static, LiveGroups> {
    static LIVE: Mutex<LiveGroups> =
        Mutex::new(LiveGroups { leaders: Vec::new(), allows_new: true });
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Kills every group, and lets none start until [`allow_new`]. Without that ban, a worker would
/// replace its killed child before it saw that it should stop.
pub fn kill_all_and_forbid_new() {
    let mut live = live_groups();
    live.allows_new = false;
    for leader in live.leaders.drain(..) {
        let _ = kill_process_group(leader, Signal::KILL);
    }
}

pub fn allow_new() {
    live_groups().allows_new = true;
}

/// Dropping it kills the group.
pub struct ProcessGroup {
    pub leader: Child,
    is_reaped: bool,
}

impl ProcessGroup {
    /// Starts a command as the leader of a new group. On Linux the leader dies with this thread.
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        // SAFETY: between fork and exec this makes one system call, and allocates nothing.
        #[cfg(target_os = "linux")]
        unsafe {
            command.pre_exec(|| {
                Ok(rustix::process::set_parent_process_death_signal(Some(Signal::KILL))?)
            });
        }
        let mut live = live_groups();
        if !live.allows_new {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let leader = command.process_group(0).spawn()?;
        live.leaders.push(Pid::from_child(&leader));
        Ok(Self { leader, is_reaped: false })
    }

    /// Whether the leader has ended. It is left unreaped, so that its id cannot pass to another
    /// process before the group is killed.
    pub fn has_ended(&self) -> bool {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        let leader = WaitId::Pid(Pid::from_child(&self.leader));
        self.is_reaped || !matches!(waitid(leader, options), Ok(None))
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
            live_groups().leaders.retain(|other| *other != leader);
        }
        self.leader.wait().ok().filter(|_| had_ended)
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        self.kill();
    }
}
