//! One failing run as a figure: outputs, modes and actions, and the inputs beneath. A failure
//! about an action has the actions on top.

use std::fmt::{Formatter, Result};

use super::chart::{Chart, Event, Lane, Line, Plot};
use super::escape::Escaped;
use super::numbers;
use crate::report::action_lanes::{ActionLane, Actor, nearest};
use crate::report::polyline::{self, Interpolation, Viewport};
use crate::report::{Evidence, Failure};
use crate::words::count;

/// This many outputs, and as many inputs, fill about a screen.
const MOST_SIGNALS: usize = 6;
/// More text states than this are values rather than states, and are not named on the axis.
const MOST_STATES: usize = 100;
/// The colours that `page.css` has for modes.
const MODE_COLOURS: usize = 6;
/// One row on either side of the violation is kept whole for this many buckets. That leaves room
/// for the corners of steps, and for a second trace that has its rows closer.
const BUCKETS_PER_DETAIL_ROW: usize = 6;
/// An event in a lane takes about as many bytes as this many buckets of one line.
const BUCKETS_PER_EVENT: usize = 2;

/// A run, with the signals that were picked to be plotted.
pub struct Figure<'a> {
    title: Option<&'static str>,
    evidence: &'a Evidence,
    /// The time of the violation. The failures of a comparison share their evidence, but not this.
    time: f64,
    /// The action that the failure is about, if it is about one.
    blamed_action: Option<&'a str>,
    outputs: Vec<usize>,
    inputs: Vec<usize>,
    /// How many signals are not drawn, of those that might matter.
    left_out: usize,
}

impl<'a> Figure<'a> {
    /// The run that a failure is reported in, and the one that it was shrunk from.
    pub fn all_of(failure: &'a Failure) -> Vec<Self> {
        let Some(evidence) = &failure.evidence else { return Vec::new() };
        let reported = Self::new(failure, evidence, failure.time);
        match &failure.original {
            Some(original) => vec![
                Self { title: Some("Shrunk"), ..reported },
                Self { title: Some("As found"), ..Self::new(failure, original, original.time) },
            ],
            None => vec![reported],
        }
    }

    fn new(failure: &'a Failure, evidence: &'a Evidence, time: f64) -> Self {
        let leading = evidence.leading_outputs(failure.signal.as_ref());
        let mut outputs = leading.clone();
        // In a comparison, every other signal that fails has a failure of its own.
        if leading.is_empty() || !evidence.is_recorded() {
            let all = 0..evidence.outputs().signals().len();
            outputs.extend(all.filter(|signal| !leading.contains(signal)));
        }
        let mut inputs = Vec::new();
        if let Some(trace) = &evidence.inputs {
            inputs.extend(0..trace.signals().len());
            inputs.sort_by_key(|&signal| {
                let is_constant = trace.span(signal) == 0.0;
                (!evidence.is_leading(&trace.signals()[signal].name), is_constant)
            });
        }
        let left_out =
            outputs.len().saturating_sub(MOST_SIGNALS) + inputs.len().saturating_sub(MOST_SIGNALS);
        outputs.truncate(MOST_SIGNALS);
        inputs.truncate(MOST_SIGNALS);
        let blamed_action = failure.action.as_deref();
        Self { title: None, evidence, time, blamed_action, outputs, inputs, left_out }
    }

    /// The lanes of modes and actions count as one.
    pub fn plot_count(&self) -> usize {
        self.outputs.len() + self.inputs.len() + 1
    }

    /// Writes the figure, with each plot thinned to this many buckets.
    pub fn write(&self, f: &mut Formatter<'_>, buckets: usize) -> Result {
        let Self { evidence, time, .. } = *self;
        let (from, to) = evidence.extent(time);
        let detail = evidence.around(time, buckets / BUCKETS_PER_DETAIL_ROW);
        let viewport = Viewport { from, to, buckets, detail };
        let most_events = buckets / BUCKETS_PER_EVENT;
        writeln!(f, "<figure>")?;
        if let Some(title) = self.title {
            let case = numbers::rounded_case(evidence.case.as_deref().unwrap_or(""));
            let case = Escaped(&case);
            writeln!(
                f,
                r#"<figcaption><h3>{title}</h3><p class="case" title="{case}">{case}</p></figcaption>"#
            )?;
        }
        let chart = Chart::begin(f, "t", (from, to), Some(time), Some(evidence.close_up(time)))?;
        self.write_legend(f)?;
        let lanes = self.lanes(to);
        let write_lanes = |f: &mut Formatter<'_>| {
            lanes.iter().try_for_each(|lane| {
                chart.lane(f, lane, nearest(&lane.events, |event| event.time, time, most_events))
            })
        };
        if self.blamed_action.is_some() {
            write_lanes(f)?;
            self.write_outputs(f, &chart, viewport)?;
        } else {
            self.write_outputs(f, &chart, viewport)?;
            write_lanes(f)?;
        }
        self.write_inputs(f, &chart, viewport)?;
        chart.axis(f)?;
        chart.end(f)?;
        if self.left_out > 0 {
            writeln!(f, "<p><small>Not drawn: {}.</small></p>", count(self.left_out, "signal"))?;
        }
        if lanes.iter().any(|lane| lane.events.len() > most_events) {
            writeln!(
                f,
                "<p><small>Only the {most_events} actions and modes nearest to the violation are drawn.</small></p>"
            )?;
        }
        writeln!(f, "</figure>")
    }

    fn write_legend(&self, f: &mut Formatter<'_>) -> Result {
        let evidence = self.evidence;
        let has_expected = evidence.expected.is_some();
        let entries = [
            has_expected.then_some(("reference", evidence.expected_label())),
            Some(("test", evidence.sut_label())),
            (has_expected && !self.outputs.is_empty()).then_some(("band", "tolerance")),
            evidence.shaded.map(|_| ("shaded", "violated")),
            Some(("first", "first violation")),
        ];
        write!(f, r#"<p class="legend">"#)?;
        for (class, label) in entries.into_iter().flatten() {
            write!(f, r#"<span class="{class}">{label}</span>"#)?;
        }
        writeln!(f, "</p>")
    }

    fn write_outputs(&self, f: &mut Formatter<'_>, chart: &Chart, viewport: Viewport) -> Result {
        let evidence = self.evidence;
        for &signal in &self.outputs {
            let name = &evidence.outputs().signals()[signal].name;
            let lines = evidence.lines(signal, viewport);
            let expected = evidence.expected.is_some().then(|| Line {
                class: "reference",
                name: evidence.expected_label(),
                points: &lines.expected,
            });
            let sut = Line { class: "test", name: evidence.sut_label(), points: &lines.sut };
            let is_main = signal == self.outputs[0] && self.blamed_action.is_none();
            let plot = Plot {
                name,
                class: if is_main { "main" } else { "" },
                lines: expected.into_iter().chain([sut]).collect(),
                band: &lines.band,
                shaded: evidence.shaded_on(name),
                states: evidence.outputs().states(signal).filter(|all| all.len() <= MOST_STATES),
            };
            chart.plot(f, &plot)?;
        }
        Ok(())
    }

    fn write_inputs(&self, f: &mut Formatter<'_>, chart: &Chart, viewport: Viewport) -> Result {
        let Some(inputs) = &self.evidence.inputs else { return Ok(()) };
        for &signal in &self.inputs {
            let name = &inputs.signals()[signal].name;
            let points = polyline::of_signal(inputs, signal, Interpolation::Hold, viewport);
            let lines = vec![Line { class: "input", name: "input", points: &points }];
            let shaded = self.evidence.shaded_on(name);
            chart.plot(f, &Plot { name, class: "small", lines, shaded, ..Plot::default() })?;
        }
        Ok(())
    }

    /// The lanes of the actions and of the modes, on an axis that runs to `end`.
    fn lanes(&self, end: f64) -> Vec<Lane> {
        let actions = self.evidence.action_lanes();
        let mut lanes: Vec<Lane> = actions.iter().map(|lane| self.action_lane(lane)).collect();
        if !self.evidence.modes.is_empty() {
            lanes.push(Lane { title: "mode", class: "modes", events: self.modes(end) });
        }
        lanes
    }

    fn action_lane(&self, lane: &ActionLane<'_>) -> Lane {
        let class = match lane.actor {
            Actor::Tester => "actions input",
            Actor::Reference => "actions reference",
            Actor::Sut => "actions test",
        };
        let events = lane.instants.iter().map(|instant| Event {
            name: instant.label(),
            class: if instant.has(self.blamed_action) { "action blamed" } else { "action" }.into(),
            time: instant.time,
            until: None,
        });
        Lane { title: lane.title, class, events: events.collect() }
    }

    fn modes(&self, end: f64) -> Vec<Event> {
        let modes = &self.evidence.modes;
        let mut names: Vec<&String> = modes.iter().map(|(_, name)| name).collect();
        names.sort_unstable();
        names.dedup();
        let end = end.min(self.evidence.judged_until.max(self.time));
        let ends = modes.iter().skip(1).map(|&(time, _)| time).chain([end]);
        let events = modes.iter().zip(ends).map(|((time, name), until)| {
            let colour = names.partition_point(|other| *other < name) % MODE_COLOURS;
            let class = format!("mode shade{colour}");
            Event { name: name.clone(), class, time: *time, until: Some(until.max(*time)) }
        });
        events.collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_without_an_expected_trace_has_one_line_and_its_shaded_stretch() {
        let report = crate::report::test_fixture::report();
        let figures = Figure::all_of(&report.failures[0]);
        let html = std::fmt::from_fn(|f| figures[0].write(f, 100)).to_string();
        assert!(html.contains(r#"<i class="shaded" data-at="400 600""#), "{html}");
        assert!(html.contains(r#"<path class="test" data-name="SUT" d="M0 "#), "{html}");
        assert!(!html.contains("reference") && !html.contains("band"), "{html}");
    }
}
