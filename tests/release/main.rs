//! What a release promised, checked in every later one.
//!
//! The folder `5049ea2` is frozen at the release of that commit. If a test fails, mend the product
//! and leave the files alone. Wording, generated cases and timing are not promised.

mod api;
mod commands;
mod files;
mod stored;
mod systems;
