//! Holds `docs/schemas` to the types that files are read into.

use std::path::Path;

use super::file::CampaignFile;
use crate::formats::CaseFile;
use crate::formats::yaml::schema;
use crate::model::ModelFile;

#[test]
fn the_published_schemas_are_those_of_the_types() {
    for (kind, derived) in [
        ("model", schema::<ModelFile>("hyconform model")),
        ("campaign", schema::<CampaignFile>("hyconform campaign")),
        ("case", schema::<CaseFile>("hyconform case")),
    ] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("docs/schemas/{kind}.json"));
        if std::env::var_os("WRITE_SCHEMAS").is_some() {
            std::fs::write(&path, &derived).unwrap();
        }
        let published = std::fs::read_to_string(&path).unwrap();
        assert!(published == derived, "run `WRITE_SCHEMAS=1 cargo test --lib published_schemas`");
    }
}
