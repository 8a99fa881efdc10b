//! The files that a report is kept as.

use std::path::Path;

use super::Report;
use super::html::Page;
use crate::error::Result;
use crate::formats::write_atomically;

impl Report {
    /// An earlier run's pass must not stand if this one ends without a report.
    pub(crate) fn withdraw(folder: &Path) {
        for name in ["report.json", "junit.xml", "report.html"] {
            // What cannot be removed cannot be written either, which is then reported.
            let _ = std::fs::remove_file(folder.join(name));
        }
    }

    pub(crate) fn save(&self, folder: &Path) -> Result<()> {
        write_atomically(&folder.join("report.json"), |out| self.write_json(out))?;
        write_atomically(&folder.join("junit.xml"), |out| self.write_junit(out))?;
        write_atomically(&folder.join("report.html"), |out| write!(out, "{}", Page(self)))
    }
}
