//! Cases that outlast a run: the failures in the output folder, the regressions, and the corpus.

mod case_files;
mod corpus;
mod output_folder;

pub use case_files::{
    add_regression, case_files, case_in, digest, is_case_file, is_json, read_case,
};
pub use corpus::Corpus;
pub use output_folder::{OutputFolder, case_at, write_states, write_traces};
