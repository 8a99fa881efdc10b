//! A report on standard output.

use super::{CONFORMS, FAILED, NO_VERDICT, print};
use crate::error::Result;
use crate::report::{Report, Verdict};

/// Returns the exit status.
pub fn report(report: &Report, json: bool) -> Result<u8> {
    print(|out| if json { report.write_json(out) } else { write!(out, "{report}") })?;
    Ok(status(report.verdict))
}

pub fn status(verdict: Verdict) -> u8 {
    match verdict {
        Verdict::Pass => CONFORMS,
        Verdict::Fail => FAILED,
        Verdict::Inconclusive => NO_VERDICT,
    }
}
