//! Turns a system's panic into a message, without printing it hundreds of times while shrinking.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
    static CAUGHT: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Runs `call`, and returns the place and the message of its panic, if there is one. Panics outside
/// of this function still go to the hook that was there before.
///
/// The caller must not use what `call` borrowed after a panic, other than to drop it.
pub fn catch<T>(call: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let previous_hook = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_CATCHING.get() || cfg!(panic = "abort") {
                return previous_hook(info);
            }
            let place = info
                .location()
                .map_or(String::new(), |at| format!(" at {}:{}", at.file(), at.line()));
            CAUGHT.set(Some(format!(
                "panicked{place}: {}",
                info.payload_as_str().unwrap_or("no message")
            )));
        }));
    });
    let outer = IS_CATCHING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(call));
    IS_CATCHING.set(outer);
    result.map_err(|_| CAUGHT.take().unwrap_or_else(|| "panicked".to_owned()))
}
