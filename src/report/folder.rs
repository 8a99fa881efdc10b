//! The files that a report is kept as.

use std::path::Path;

use super::Report;
use super::html::Page;
use crate::error::Result;
use crate::file::write_atomically;

impl Report {
    pub(crate) fn save(&self, folder: &Path) -> Result<()> {
        write_atomically(&folder.join("report.json"), |out| self.write_json(out))?;
        write_atomically(&folder.join("junit.xml"), |out| self.write_junit(out))?;
        write_atomically(&folder.join("report.html"), |out| write!(out, "{}", Page(self)))
    }
}
