//! All the child processes that are running, so that Ctrl-C can kill them from another thread.

use std::io;
use std::sync::{Mutex, MutexGuard};

use crate::locks::locked;

/// Kills one child and all that it has started.
pub type Kill = Box<dyn Fn() + Send>;

struct Live {
    /// By process id.
    children: Vec<(u32, Kill)>,
    allows_new: bool,
}

fn live() -> MutexGuard<'static, Live> {
    static LIVE: Mutex<Live> = Mutex::new(Live { children: Vec::new(), allows_new: true });
    locked(&LIVE)
}

/// Calls `spawn`, which returns a child, its id and how to kill it. No two calls overlap, and no
/// child can slip past [`kill_all_and_forbid_new`].
pub fn add<T>(spawn: impl FnOnce() -> io::Result<(T, u32, Kill)>) -> io::Result<T> {
    let mut live = live();
    if !live.allows_new {
        return Err(io::ErrorKind::Interrupted.into());
    }
    let (child, id, kill) = spawn()?;
    live.children.push((id, kill));
    Ok(child)
}

/// Call it before the id can pass to another process.
pub fn remove(id: u32) {
    live().children.retain(|(other, _)| *other != id);
}

/// Kills every child, and lets none start until [`allow_new`]. Without that ban, a worker would
/// replace its killed child before it saw that it should stop.
pub fn kill_all_and_forbid_new() {
    let mut live = live();
    live.allows_new = false;
    live.children.drain(..).for_each(|(_, kill)| kill());
}

pub fn allow_new() {
    live().allows_new = true;
}
