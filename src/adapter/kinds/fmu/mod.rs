//! Functional Mock-up Units: FMI 2 and FMI 3, in co-simulation and model exchange.
//!
//! | | |
//! |---|---|
//! | `description`, `variables`, `model_variable`, `unit` | what `modelDescription.xml` declares |
//! | `package`, `timing` | [`Fmu`]: one that is unpacked, and what it tells of itself |
//! | `fixed`, `binding`, `log_categories`, `fitting` | fit it to a campaign, which gives a [`Setup`] |
//! | `api`, `fmi2`, `fmi3`, `log`, `python` | its C interface, and what that needs of the process |
//! | `values`, `agenda`, `model_exchange`, `co_simulation`, `run`, `sut` | run tests by a [`Setup`] |
//!
//! A test's time starts at 0. The FMU's is later by its start time.
//!
//! Without the feature `fmi`, `disabled.rs` takes the place of this file.

mod agenda;
mod api;
mod archive;
mod binding;
mod co_simulation;
mod description;
mod fitting;
mod fixed;
mod fmi2;
mod fmi3;
mod log;
mod log_categories;
mod model_exchange;
mod model_variable;
mod options;
mod package;
mod python;
mod run;
mod setup;
mod sut;
mod timing;
mod unit;
mod value_type;
mod values;
mod variables;
mod xml;

#[cfg(fuzzing)]
pub use description::Description;
pub use options::{FmuKind, FmuOptions, ParameterValue};
pub use package::Fmu;
pub use setup::Setup;
pub use sut::FmuSut;
