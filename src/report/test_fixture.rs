//! A failure for the tests of the plots.

use super::{Evidence, Failure, Report, Verdict};
use crate::trace::Trace;

/// A report on the ramp y = t from 0 to 10, shaded from 4 to 6 and with no expected trace.
pub fn report() -> Report {
    let rows: Vec<_> = (0..=10).map(f64::from).map(|time| (time, [time], "")).collect();
    let evidence =
        Evidence { shaded: Some((4.0, 6.0)), ..Evidence::new(Trace::from_rows(&rows), 4.0) };
    let json = r#"{"kind": "value", "time": 4, "deviation": 2, "message": "", "detail": ""}"#;
    let failure =
        Failure { evidence: Some(evidence.into()), ..serde_json::from_str(json).unwrap() };
    Report { failures: vec![failure], ..Report::new(Verdict::Fail, 2.0) }
}
