//! Locks that outlast a panic.
//!
//! A panic is reported where it happens. The other threads must still be able to finish, and the
//! child processes must still be killed, so no lock is given up for having been poisoned.

use std::sync::{LockResult, Mutex, MutexGuard, PoisonError};

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    ignore_poison(mutex.lock())
}

/// For the other calls that report a poisoned lock, such as `into_inner` and `wait`.
pub fn ignore_poison<T>(result: LockResult<T>) -> T {
    result.unwrap_or_else(PoisonError::into_inner)
}
