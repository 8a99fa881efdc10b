//! What `merge` needs to know about a result.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Provenance {
    /// A digest of the campaign's files.
    pub campaign: String,
}
