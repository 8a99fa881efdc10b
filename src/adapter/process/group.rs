//! A process together with all that it starts.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions};

/// The groups that are running. `None` once all have been stopped.
static RUNNING: Mutex<Option<Vec<Pid>>> = Mutex::new(Some(Vec::new()));

fn running() -> MutexGuard<'static, Option<Vec<Pid>>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Kills every child, and lets no more start.
pub fn stop_all() {
    for pid in running().take().into_iter().flatten() {
        let _ = rustix::process::kill_process_group(pid, Signal::KILL);
    }
}

pub struct Group {
    pub leader: Child,
    is_reaped: bool,
}

impl Group {
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        // SAFETY: between fork and exec this makes one system call, and allocates nothing.
        #[cfg(target_os = "linux")]
        unsafe {
            command.pre_exec(|| {
                Ok(rustix::process::set_parent_process_death_signal(Some(Signal::KILL))?)
            });
        }
        let mut running = running();
        let pids = running.as_mut().ok_or(io::ErrorKind::Interrupted)?;
        let leader = command.process_group(0).spawn()?;
        pids.push(Pid::from_child(&leader));
        Ok(Self { leader, is_reaped: false })
    }

    /// The leader is left unreaped, so that its number cannot pass to a stranger before the kill.
    pub fn has_ended(&self) -> bool {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        self.is_reaped
            || !matches!(
                rustix::process::waitid(WaitId::Pid(Pid::from_child(&self.leader)), options),
                Ok(None)
            )
    }

    /// Returns how the leader ended, if it had done so by itself.
    pub fn kill(&mut self) -> Option<ExitStatus> {
        let (had_ended, pid) = (self.has_ended(), Pid::from_child(&self.leader));
        if !std::mem::replace(&mut self.is_reaped, true) {
            let _ = rustix::process::kill_process_group(pid, Signal::KILL);
            let _ = self.leader.kill();
            running().iter_mut().for_each(|pids| pids.retain(|other| *other != pid));
        }
        self.leader.wait().ok().filter(|_| had_ended)
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        self.kill();
    }
}
