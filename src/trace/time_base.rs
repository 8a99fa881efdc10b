//! Changing the unit and the zero of a trace's times.

use super::metadata::{BILLION, TimeBase};
use super::time_unit::TimeUnit;
use super::trace_type::Trace;
use crate::words::exact;

/// A time within this share of the new zero loses leading digits when the zero is subtracted.
const CANCELLING_SHARE: f64 = 0.25;
/// The largest power of ten that a float holds exactly.
const LARGEST_EXACT_POWER_OF_TEN: f64 = 1e22;

impl Trace {
    fn time_base(&self) -> TimeBase {
        self.metadata.as_ref().map(|metadata| metadata.time_base).unwrap_or_default()
    }

    /// The times of the first and the last row. Both are 0 if there is no row.
    pub(crate) fn ends(&self) -> (f64, f64) {
        let time = |row: Option<&f64>| row.copied().unwrap_or(0.0);
        (time(self.times.first()), time(self.times.last()))
    }

    /// The unit of the times, if the file or the user gave it.
    pub(crate) fn time_unit(&self) -> Option<TimeUnit> {
        self.time_base().unit
    }

    /// The date or the clock reading that time 0 stands for in the file, unless that is 0.
    pub(crate) fn zero(&self) -> Option<String> {
        let TimeBase { zero, has_dates, lacks_year, .. } = self.time_base();
        if zero == 0 {
            return None;
        }
        Some(match jiff::Timestamp::from_nanosecond(zero) {
            Ok(date) if lacks_year => date.strftime("%-d %B, %T%.f").to_string(),
            Ok(date) if has_dates => date.to_string(),
            _ if zero % BILLION == 0 => (zero / BILLION).to_string(),
            _ => exact(zero as f64 / BILLION as f64),
        })
    }

    /// Takes the times to be in `unit`, and turns them into seconds. Returns false and changes nothing
    /// if they came from dates, which are in seconds already.
    pub(crate) fn convert_to_seconds(&mut self, unit: TimeUnit) -> bool {
        let TimeUnit { seconds, per } = unit;
        let base = &mut self.metadata_mut().time_base;
        if base.has_dates {
            return false;
        }
        base.unit = Some(TimeUnit::SECOND);
        base.zero = match base.zero.checked_mul(seconds as i128) {
            Some(scaled) if seconds.fract() == 0.0 => scaled / per as i128,
            _ => (base.zero as f64 * seconds / per) as i128,
        };
        for time in &mut self.times {
            *time = *time * seconds / per;
        }
        true
    }

    /// Counts the times from the same moment as `other` does. Dates without a year have no place on
    /// a clock of plain numbers, so against one they stay counted from their first row.
    pub(crate) fn share_zero_with(&mut self, other: &Self) {
        let own = self.time_base();
        let theirs = other.time_base();
        let is_unrelated =
            (own.lacks_year || theirs.lacks_year) && own.has_dates != theirs.has_dates;
        if own.zero != theirs.zero && !is_unrelated {
            let gap = theirs.zero.saturating_sub(own.zero);
            self.count_from((gap / BILLION) as f64, (gap % BILLION) as f64 / BILLION as f64);
            self.metadata_mut().time_base = TimeBase { unit: own.unit, ..theirs };
        }
    }

    /// Counts the times from the first row.
    pub(crate) fn start_at_zero(&mut self) {
        self.count_from(self.ends().0, 0.0);
        self.metadata_mut().time_base = TimeBase { unit: self.time_unit(), ..TimeBase::default() };
    }

    /// Subtracts `whole + fraction` from each time, and keeps the times in order.
    ///
    /// Subtracting a large start exposes the rounding error of the old times: 1700000000.1 −
    /// 1700000000 is 0.0999999046. A comparison would take that for a real difference, so the digits
    /// that the old times never had are rounded away.
    fn count_from(&mut self, whole: f64, fraction: f64) {
        let largest = (1.0 + CANCELLING_SHARE) * whole.abs();
        let rounding_error = 2.0 * (largest.next_up() - largest);
        let scale = 10_f64.powf(-rounding_error.log10().ceil());
        let scale_is_exact = (1.0..=LARGEST_EXACT_POWER_OF_TEN).contains(&scale);
        let mut last = f64::NEG_INFINITY;
        for time in &mut self.times {
            let mut moved = *time - whole;
            if scale_is_exact && moved.abs() < CANCELLING_SHARE * whole.abs() {
                moved = (moved * scale).round() / scale;
            }
            last = last.max(moved - fraction);
            *time = last;
        }
    }
}
