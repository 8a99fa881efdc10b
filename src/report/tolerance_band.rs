//! An expected trace, and what its (τ, ε) add to a plot: the band around it, and the τ–ε curve.

use super::polyline::{self, BandPart, Interpolation, Point, Viewport, thinned, unbroken_parts};
use crate::closeness::{Between, Conformance, Degree, Relation};
use crate::trace::{Output, Trace};

/// A close-up reaches this many τ to either side, so that a shift in time shows as one.
const CLOSE_UP_TAUS: f64 = 5.0;
/// The least τ that passes is searched for up to this multiple of the curve's last τ.
const SEARCHED_TAU_FACTOR: f64 = 4.0;
/// A curve that is extended goes on to this multiple of the least τ, to show that it stays low.
const EXTENDED_TAU_FACTOR: f64 = 1.5;

/// The trace that the SUT was held to. It has the same signals as the SUT's, in the same order.
#[derive(Debug, Clone, PartialEq)]
pub struct Expected {
    pub trace: Trace,
    /// How close the SUT had to stay.
    pub conformance: Conformance,
}

#[derive(Clone, Copy)]
enum Edge {
    Upper,
    Lower,
}

impl Edge {
    fn sign(self) -> f64 {
        match self {
            Edge::Upper => 1.0,
            Edge::Lower => -1.0,
        }
    }
}

impl Expected {
    /// How real signals were read between their rows.
    pub(super) fn interpolation(&self) -> Interpolation {
        match self.conformance.between {
            Between::Hold => Interpolation::Hold,
            _ => Interpolation::Linear,
        }
    }

    /// How much time a close-up must show on either side of a violation.
    pub(super) fn close_up_radius(&self) -> f64 {
        CLOSE_UP_TAUS * self.conformance.widest_tau()
    }

    /// The values within ε of some value that this signal has within τ.
    pub(super) fn band(
        &self,
        signal: usize,
        interpolation: Interpolation,
        viewport: Viewport,
    ) -> Vec<BandPart> {
        let tolerance = self.conformance.tolerances.get(signal).copied().unwrap_or_default();
        let tau = tolerance.tau.unwrap_or(self.conformance.tau);
        let span = if tolerance.of_range > 0.0 { self.trace.span(signal) } else { 0.0 };
        let wider = Viewport { from: viewport.from - tau, to: viewport.to + tau, ..viewport };
        if self.trace.allowances(signal).is_some() {
            let limits = self.limits(signal, |value| tolerance.at(value, span));
            let [upper, lower] =
                [0, 1].map(|limit| polyline::of_signal(&limits, limit, interpolation, wider));
            let part = |(upper, lower)| BandPart {
                upper: thinned(envelope(upper, tau, Edge::Upper), viewport),
                lower: thinned(envelope(lower, tau, Edge::Lower), viewport),
            };
            return unbroken_parts(&upper).zip(unbroken_parts(&lower)).map(part).collect();
        }
        let edge_of = |part: &[Point], edge: Edge| {
            let widen =
                |(time, value): Point| (time, value + edge.sign() * tolerance.at(value, span));
            thinned(envelope(part, tau, edge).map(widen), viewport)
        };
        let line = polyline::of_signal(&self.trace, signal, interpolation, wider);
        unbroken_parts(&line)
            .map(|part| BandPart {
                upper: edge_of(part, Edge::Upper),
                lower: edge_of(part, Edge::Lower),
            })
            .collect()
    }

    /// A trace of the highest and the lowest value that each row allows a signal. Both are NaN where
    /// it is free, which breaks the band.
    fn limits(&self, signal: usize, epsilon: impl Fn(f64) -> f64) -> Trace {
        let mut limits = Trace::new(["upper", "lower"].map(Output::real).into());
        for (row, (&time, &value)) in
            self.trace.times().iter().zip(self.trace.column(signal)).enumerate()
        {
            let epsilon = epsilon(value).max(self.trace.allowance(signal, row));
            let epsilon = if epsilon.is_finite() { epsilon } else { f64::NAN };
            limits.push(time, &[value + epsilon, value - epsilon]);
        }
        limits
    }

    /// The τ–ε curve of `sut` against this trace, as far as the τ that passes. hioco has none.
    pub(super) fn degree(&self, sut: &Trace) -> Option<Degree> {
        let Self { trace, conformance } = self;
        if conformance.relation == Relation::Hioco {
            return None;
        }
        let (start, end) = trace.ends();
        let step = (end - start) / trace.times().len().saturating_sub(1).max(1) as f64;
        let taus = Degree::taus(&[], conformance.tau, step);
        let widest = taus.last().copied().unwrap_or(0.0);
        let mut degree = Degree::of(trace, sut, conformance, &taus, SEARCHED_TAU_FACTOR * widest);
        if degree.least_tau > widest && degree.least_tau.is_finite() {
            let further = [degree.least_tau, EXTENDED_TAU_FACTOR * degree.least_tau];
            degree.curve.extend(Degree::of(trace, sut, conformance, &further, 0.0).curve);
        }
        Some(degree)
    }

    /// The given (τ, ε) as a point in the plot of `degree`, whose ε may be a factor on the given.
    pub(super) fn given_tolerances(&self, degree: &Degree) -> Point {
        // All signals but the booleans, which have 0, share an absolute ε.
        let absolutes = self.conformance.tolerances.iter().map(|tolerance| tolerance.absolute);
        let epsilon = if degree.is_absolute { absolutes.fold(0.0, f64::max) } else { 1.0 };
        (self.conformance.tau, epsilon)
    }
}

/// The highest or lowest value of an unbroken line within `tau` of each time.
///
/// It has a point wherever a point of the line enters that window or leaves it.
fn envelope(line: &[Point], tau: f64, edge: Edge) -> impl Iterator<Item = Point> {
    let sign = edge.sign();
    let mut window = 0..0;
    std::iter::from_fn(move || {
        let leaves_at = line.get(window.start)?.0 + tau;
        let enters_at = line.get(window.end).map(|&(time, _)| time - tau);
        let enters_at = enters_at.filter(|&time| window.is_empty() || time < leaves_at);
        // One end of the window is at a point. The other cuts the line between two.
        let (time, at_other_end) = match enters_at {
            Some(time) => (time, interpolate(line, window.start, time - tau)),
            None => (leaves_at, interpolate(line, window.end, leaves_at + tau)),
        };
        if enters_at.is_some() {
            window.end += 1;
        }
        let values = line[window.clone()].iter().map(|&(_, value)| value);
        let values = values.chain(at_other_end.filter(|_| tau > 0.0));
        let extreme = sign * values.map(|value| sign * value).fold(f64::NEG_INFINITY, f64::max);
        if enters_at.is_none() {
            window.start += 1;
        }
        Some((time, extreme))
    })
}

/// The value at `time` on the segment that ends at the point `index`, if there is such a segment.
fn interpolate(line: &[Point], index: usize, time: f64) -> Option<f64> {
    let &(start, first) = line.get(index.checked_sub(1)?)?;
    let &(end, last) = line.get(index)?;
    let fraction = if end > start { ((time - start) / (end - start)).clamp(0.0, 1.0) } else { 0.0 };
    Some(first + fraction * (last - first))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::closeness::Tolerance;

    #[test]
    fn a_boolean_does_not_stand_for_the_given_epsilon() {
        let conformance = Conformance::new(0.1, [0.0, 0.5].map(Tolerance::absolute).into());
        let expected = Expected { trace: Trace::from_rows(&[(0.0, [0.0; 2], "")]), conformance };
        let degree =
            Degree { curve: Vec::new(), least_tau: 0.0, searched_tau: 0.0, is_absolute: true };
        assert_eq!(expected.given_tolerances(&degree), (0.1, 0.5));
    }

    #[test]
    fn the_band_s_edges_are_a_step_moved_by_tau() {
        let step = [(0.0, 0.0), (4.0, 0.0), (4.0, 1.0), (8.0, 1.0)];
        let switch = |edge| {
            let points: Vec<Point> = envelope(&step, 1.0, edge).collect();
            let pair = points.windows(2).find(|pair| pair[0].1 != pair[1].1).unwrap();
            (pair[0].0, pair[1].0)
        };
        assert_eq!(switch(Edge::Upper), (3.0, 3.0));
        assert_eq!(switch(Edge::Lower), (5.0, 5.0));
    }
}
