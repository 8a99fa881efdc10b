//! Saves a report in an output folder.

use std::path::Path;

use super::Report;
use crate::error::Result;
use crate::formats::write_atomically;

const JSON: &str = "report.json";
const JUNIT: &str = "junit.xml";
const HTML: &str = "report.html";

impl Report {
    /// Removes a saved report, so that an earlier run's pass does not stand if this one ends without one.
    pub(crate) fn remove_saved(folder: &Path) {
        for name in [JSON, JUNIT, HTML] {
            // What cannot be removed cannot be written either, which is then reported.
            let _ = std::fs::remove_file(folder.join(name));
        }
    }

    /// Writes the JSON, and with the `report` feature the JUnit file and the page too.
    pub(crate) fn save(&self, folder: &Path) -> Result<()> {
        write_atomically(&folder.join(JSON), |out| self.write_json(out))?;
        #[cfg(feature = "report")]
        {
            write_atomically(&folder.join(JUNIT), |out| self.write_junit(out))?;
            write_atomically(&folder.join(HTML), |out| write!(out, "{}", super::html::Page(self)))?;
        }
        Ok(())
    }
}
