//! `hyconform._native`, the compiled half of the Python package in `python/hyconform`.
//!
//! The package turns its keywords into the command's flags, which are parsed here as the command
//! parses them, so the two cannot drift apart. `_native.pyi` has the types of all that is exported.
//!
//! | | |
//! |---|---|
//! | `supervision` | errors, panics and Ctrl-C |
//! | `traces`, `tables` | traces to arrays, and arrays to traces |
//! | `reports` | a report's JSON, text and page |
//! | `systems` | classes and functions of this interpreter as systems |
//! | `campaigns`, `recordings` | the commands that run a campaign, and those on traces |
//! | `processes` | the command line, and the host of isolated native code |

mod campaigns;
mod flags;
mod processes;
mod recordings;
mod reports;
mod supervision;
mod systems;
mod tables;
mod traces;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        campaigns::{campaign, replay},
        processes::{main, serve_host, set_interpreter},
        recordings::{compare, monitor, read, simulate},
        reports::{NativeReport, remove_report},
        supervision::interrupt,
        traces::NativeTrace,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
