//! One failing run as a chart: outputs, modes and actions, and the inputs beneath.

use std::fmt::{Formatter, Result};

use super::Text;
use super::chart::{Chart, Event, Plot};
use crate::report::picture::{View, line};
use crate::report::{Evidence, Failure};
use crate::trace::{Origin, Trace};
use crate::words::count;

/// Of outputs, and of inputs.
const MOST_SIGNALS: usize = 6;
/// More text states than this are values rather than states, and are not named on the axis.
const MOST_STATES: usize = 100;
/// The colours that `page.css` has for modes.
const SHADES: usize = 6;

pub struct Run<'a> {
    title: Option<&'static str>,
    evidence: &'a Evidence,
    time: f64,
    outputs: Vec<usize>,
    inputs: Vec<usize>,
    /// How many signals are not drawn, of those that might matter.
    left_out: usize,
}

/// The run that a failure is reported in, and the one that it was shrunk from.
pub fn of(failure: &Failure) -> Vec<Run<'_>> {
    let Some(evidence) = &failure.evidence else { return Vec::new() };
    let run = Run::new(failure, evidence, failure.time);
    match &failure.original {
        Some(original) => vec![
            Run { title: Some("Shrunk"), ..run },
            Run { title: Some("As found"), ..Run::new(failure, original, original.time) },
        ],
        None => vec![run],
    }
}

impl<'a> Run<'a> {
    fn new(failure: &Failure, evidence: &'a Evidence, time: f64) -> Self {
        let blamed = evidence.blamed(failure);
        // In a comparison, every other signal that fails has a failure of its own.
        let has_others = evidence.inputs.is_some() || blamed.is_none();
        let others =
            (0..evidence.reference.signals().len()).filter(|&s| has_others && Some(s) != blamed);
        let mut outputs: Vec<usize> = blamed.into_iter().chain(others).collect();
        let mut inputs = Vec::new();
        if let Some(trace) = &evidence.inputs {
            inputs.extend(0..trace.signals().len());
            inputs.sort_by_key(|&signal| trace.span(signal) == 0.0);
        }
        let left_out =
            outputs.len().saturating_sub(MOST_SIGNALS) + inputs.len().saturating_sub(MOST_SIGNALS);
        outputs.truncate(MOST_SIGNALS);
        inputs.truncate(MOST_SIGNALS);
        Self { title: None, evidence, time, outputs, inputs, left_out }
    }

    /// The lanes of modes and actions count as one.
    pub fn plots(&self) -> usize {
        self.outputs.len() + self.inputs.len() + 1
    }

    pub fn write(&self, f: &mut Formatter<'_>, buckets: usize) -> Result {
        let Self { evidence, time, .. } = *self;
        let [own, other] = evidence.sides();
        let (from, to) = evidence.extent(time);
        let view = View { from, to, buckets, detail: evidence.around(time, buckets / 6) };
        writeln!(f, "<figure>")?;
        if let Some(title) = self.title {
            let case = Text(evidence.case.as_deref().unwrap_or(""));
            writeln!(
                f,
                r#"<figcaption><h3>{title}</h3><p class="case" title="{case}">{case}</p></figcaption>"#
            )?;
        }
        let mark = Some((time, "violation"));
        let chart = Chart::begin(f, "t", (from, to), mark, Some(evidence.close_up(time)))?;
        writeln!(
            f,
            r#"<p class="legend"><span class="reference">{own}</span><span class="test">{other}</span><span class="band">tolerance</span><span class="first">first violation</span></p>"#
        )?;
        for &signal in &self.outputs {
            let picture = evidence.picture(signal, view);
            let plot = Plot {
                name: &evidence.reference.signals()[signal].name,
                class: if signal == self.outputs[0] { "main" } else { "" },
                lines: vec![("reference", own, &picture.reference), ("test", other, &picture.test)],
                band: &picture.band,
                states: evidence.reference.states(signal).filter(|all| all.len() <= MOST_STATES),
            };
            chart.plot(f, &plot)?;
        }
        let most = buckets / 2;
        chart.lane(f, "mode", nearest(&self.modes(to), time, most))?;
        chart.lane(f, own, nearest(&actions(&evidence.reference, "reference"), time, most))?;
        chart.lane(f, other, nearest(&actions(&evidence.test, "test"), time, most))?;
        for (inputs, &signal) in
            evidence.inputs.iter().flat_map(|t| self.inputs.iter().map(move |s| (t, s)))
        {
            let (name, points) = (&inputs.signals()[signal].name, line(inputs, signal, true, view));
            let lines = vec![("input", "input", &points[..])];
            chart.plot(f, &Plot { name, class: "small", lines, band: &[], states: None })?;
        }
        chart.axis(f)?;
        chart.end(f)?;
        if self.left_out > 0 {
            writeln!(f, "<p><small>Not drawn: {}.</small></p>", count(self.left_out, "signal"))?;
        }
        let events = [
            evidence.reference.actions().count(),
            evidence.test.actions().count(),
            evidence.modes.len(),
        ];
        if events.iter().any(|&events| events > most) {
            writeln!(
                f,
                "<p><small>Only the {most} actions and modes nearest to the violation are drawn.</small></p>"
            )?;
        }
        writeln!(f, "</figure>")
    }

    fn modes(&self, end: f64) -> Vec<Event<'a>> {
        let modes = &self.evidence.modes;
        let mut names: Vec<&String> = modes.iter().map(|mode| &mode.1).collect();
        names.sort_unstable();
        names.dedup();
        // The path is known only as far as the run was judged.
        let end = end.min(self.evidence.conformance.duration.max(self.time));
        let ends = modes.iter().skip(1).map(|mode| mode.0).chain([end]);
        let events = modes.iter().zip(ends).map(|((time, name), until)| {
            let shade = names.partition_point(|other| *other < name) % SHADES;
            Event {
                name,
                class: format!("mode shade{shade}"),
                time: *time,
                until: Some(until.max(*time)),
            }
        });
        events.collect()
    }
}

fn actions<'a>(trace: &'a Trace, side: &str) -> Vec<Event<'a>> {
    let events = trace.action_rows().iter().map(|action| Event {
        name: &action.name,
        class: format!("action {}", if action.origin == Origin::Tester { "input" } else { side }),
        time: trace.times()[action.row],
        until: None,
    });
    events.collect()
}

fn nearest<'a, 'b>(events: &'a [Event<'b>], time: f64, most: usize) -> &'a [Event<'b>] {
    let middle = events.partition_point(|event| event.time < time);
    let end = events.len().min(middle.saturating_sub(most / 2) + most);
    &events[end.saturating_sub(most)..end]
}
