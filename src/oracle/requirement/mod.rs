//! The oracle of a requirement in temporal logic.

mod finding;
mod margins;
mod observed;
mod oracle;

pub use finding::Finding;
pub use observed::scope_of;
pub use oracle::{RequirementOracle, Requirements};
