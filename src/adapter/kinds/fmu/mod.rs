//! Functional Mock-up Units: FMI 2 and FMI 3, in co-simulation and model exchange.
//!
//! Without the feature `fmi`, `disabled.rs` takes the place of this file.

mod api;
mod archive;
mod description;
mod fmi2;
mod fmi3;
mod interface_type;
mod model_exchange;
mod package;
mod setup;
mod sut;
mod xml;

#[cfg(fuzzing)]
pub use description::Description;
pub use interface_type::FmuKind;
pub use package::Fmu;
pub use setup::Setup;
pub use sut::FmuSut;
