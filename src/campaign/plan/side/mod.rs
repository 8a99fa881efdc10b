//! One side of a campaign: from its keys to an adapter. Each file imports only from those above it.
//!
//! | | |
//! |---|---|
//! | `keys` | [`Side`]: the keys, their checks, and the place that an error names |
//! | `fmu` | opens an FMU, and fits it to an interface |
//! | `stepped` | adapters for systems that are not models |
//! | `model` | a model, with the campaign's parameters and parts |
//! | `part` | one part that is not a model |
//! | `closed_loop` | a model with such parts |
//! | `loaded` | a system of any kind, fitted to the campaign's interface |

mod closed_loop;
mod fmu;
mod keys;
mod loaded;
mod model;
mod part;
mod stepped;

pub use keys::{Role, Side};
pub use loaded::{LoadedSystem, Source};
pub use stepped::SteppedSource;
