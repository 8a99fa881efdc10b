//! A chart: plots and lanes of events that share their horizontal axis, as SVG in HTML.
//!
//! Both axes run from 0 to 1000 in the markup, with enough decimals to zoom in on. The script reads
//! the paths back, so the page holds each point once. Labels are HTML, which keeps its size on a
//! narrow screen.

use std::fmt::{Formatter, Result};

use super::escape::Escaped;
use crate::report::polyline::{BandPart, Point, range, unbroken_parts};
use crate::words::{exact, resolving};

/// Only the horizontal axis can be zoomed, so it needs more decimals.
const X_DECIMALS: i32 = 6;
const Y_DECIMALS: i32 = 3;
/// Browsers misdraw paths that reach much further outside their view box.
const FARTHEST_COORDINATE: f64 = 1e6;
/// The share of a plot's range that stays empty above and below its lines.
const Y_MARGIN: f64 = 0.06;
/// An event's time is printed to this share of the axis.
const EVENT_RESOLUTION: f64 = 1e-4;
/// From this place on, the name of an action stands to its left, until the script has measured it.
const FLIPPED_FROM: f64 = 800.0;

/// Maps `from` to 0 and `to` to 1000.
#[derive(Debug, Clone, Copy)]
struct Scale {
    from: f64,
    to: f64,
}

impl Scale {
    fn place(self, value: f64, decimals: i32) -> f64 {
        let place = 1e3 * ((value - self.from) / (self.to - self.from));
        let unit = 10_f64.powi(decimals);
        (place.clamp(-FARTHEST_COORDINATE, FARTHEST_COORDINATE) * unit).round() / unit
    }
}

/// Written piece by piece: `begin`, any plots and lanes, `axis`, `end`.
pub struct Chart {
    x: Scale,
    /// The time to mark in each plot.
    violation: Option<f64>,
}

#[derive(Default)]
pub struct Plot<'a> {
    pub name: &'a str,
    pub class: &'a str,
    pub lines: Vec<Line<'a>>,
    pub band: &'a [BandPart],
    /// A stretch of the horizontal axis to shade.
    pub shaded: Option<(f64, f64)>,
    /// What the values 0, 1, … stand for.
    pub states: Option<&'a [String]>,
}

/// `class` and `name` are not escaped, so neither may be a user's text.
pub struct Line<'a> {
    pub class: &'a str,
    pub name: &'a str,
    pub points: &'a [Point],
}

/// A row of events under or above the plots.
pub struct Lane {
    pub title: &'static str,
    /// `modes`, or `actions` with the class of the line of whoever took them.
    pub class: &'static str,
    pub events: Vec<Event>,
}

/// Something on the time axis: the actions of one instant, or a mode with its end.
pub struct Event {
    pub name: String,
    pub class: String,
    pub time: f64,
    pub until: Option<f64>,
}

impl Chart {
    /// `variable` names the horizontal axis, and `close_up` is the part of it to offer a zoom to.
    pub fn begin(
        f: &mut Formatter<'_>,
        variable: &str,
        (from, to): (f64, f64),
        violation: Option<f64>,
        close_up: Option<(f64, f64)>,
    ) -> std::result::Result<Self, std::fmt::Error> {
        let x = Scale { from, to };
        write!(
            f,
            r#"<div class="chart" data-variable="{variable}" data-range="{} {}""#,
            exact(from),
            exact(to)
        )?;
        if let Some((from, to)) = close_up {
            write!(
                f,
                r#" data-close-up="{} {}""#,
                x.place(from, X_DECIMALS),
                x.place(to, X_DECIMALS)
            )?;
        }
        writeln!(f, ">")?;
        Ok(Self { x, violation })
    }

    /// Writes a plot whose vertical axis fits its lines and its band.
    pub fn plot(&self, f: &mut Formatter<'_>, plot: &Plot<'_>) -> Result {
        let edges = plot.band.iter().flat_map(BandPart::edges);
        let points = plot.lines.iter().map(|line| line.points).chain(edges).flatten();
        let (low, high) = range(points.map(|&(_, value)| value));
        let margin = Y_MARGIN * (high - low);
        let y = Scale { from: high + margin, to: low - margin };
        let class = plot.class;
        write!(f, r#"<div class="plot {class}" data-range="{} {}""#, exact(y.from), exact(y.to))?;
        if let Some(states) = plot.states {
            write!(
                f,
                r#" data-states="{}""#,
                Escaped(&serde_json::Value::from(states).to_string())
            )?;
        }
        write!(f, r#"><h4>{}</h4><div class="area"><div class="ticks y">"#, Escaped(plot.name))?;
        for value in [low, high] {
            let top = y.place(value, 0) / 10.0;
            write!(f, r#"<span style="top:{top}%">{}</span>"#, resolving(value, high - low))?;
        }
        write!(f, r#"</div><div class="clip">"#)?;
        if let Some((from, to)) = plot.shaded {
            write!(f, r#"<i class="shaded" {}></i>"#, self.position(from, Some(to)))?;
        }
        if let Some(time) = self.violation {
            write!(f, r#"<i class="violation" {}></i>"#, self.position(time, None))?;
        }
        self.svg(f, y, plot)?;
        writeln!(f, "</div></div></div>")
    }

    fn svg(&self, f: &mut Formatter<'_>, y: Scale, plot: &Plot<'_>) -> Result {
        let name = Escaped(plot.name);
        write!(
            f,
            r#"<svg viewBox="0 0 1000 1000" preserveAspectRatio="none" role="img" aria-label="{name}">"#
        )?;
        if !plot.band.is_empty() {
            write!(f, r#"<path class="band" d=""#)?;
            for BandPart { upper, lower } in plot.band {
                self.path_data(f, y, upper.iter().chain(lower.iter().rev()))?;
            }
            write!(f, r#""/>"#)?;
        }
        for Line { class, name, points } in &plot.lines {
            let dot = if points.len() == 1 { " dot" } else { "" };
            write!(f, r#"<path class="{class}{dot}" data-name="{name}" d=""#)?;
            for part in unbroken_parts(points) {
                // A lone point is drawn as a line to itself.
                let repeated = part.first().filter(|_| part.len() == 1);
                self.path_data(f, y, part.iter().chain(repeated))?;
            }
            write!(f, r#""/>"#)?;
        }
        write!(f, "</svg>")
    }

    fn path_data<'a>(
        &self,
        f: &mut Formatter<'_>,
        y: Scale,
        points: impl Iterator<Item = &'a Point>,
    ) -> Result {
        for (index, &(time, value)) in points.enumerate() {
            let command = if index == 0 { 'M' } else { 'L' };
            write!(
                f,
                "{command}{} {}",
                self.x.place(time, X_DECIMALS),
                y.place(value, Y_DECIMALS)
            )?;
        }
        Ok(())
    }

    /// Writes a lane with these of its events.
    pub fn lane(&self, f: &mut Formatter<'_>, lane: &Lane, events: &[Event]) -> Result {
        let Lane { title, class, .. } = lane;
        write!(f, r#"<div class="lane {class}"><h4>{title}</h4><div class="clip">"#)?;
        if let Some(time) = self.violation {
            write!(f, r#"<i class="violation" {}></i>"#, self.position(time, None))?;
        }
        for Event { name, class, time, until } in events {
            let name = Escaped(name);
            let position = self.position(*time, *until);
            let at = resolving(*time, EVENT_RESOLUTION * (self.x.to - self.x.from));
            let is_flipped = until.is_none() && self.x.place(*time, 0) > FLIPPED_FROM;
            let flipped = if is_flipped { " flipped" } else { "" };
            write!(
                f,
                r#"<i class="{class}{flipped}" {position} title="{name} at {at}"><b>{name}</b></i>"#
            )?;
        }
        writeln!(f, "</div></div>")
    }

    /// The attributes that place an element: `style` in percent, and `data-at` for the script.
    fn position(&self, time: f64, until: Option<f64>) -> String {
        let at = self.x.place(time, X_DECIMALS);
        let left = self.x.place(time, 1) / 10.0;
        match until.map(|until| self.x.place(until, X_DECIMALS)) {
            Some(end) => {
                let width = (end - at) / 10.0;
                format!(r#"data-at="{at} {end}" style="left:{left:.2}%;width:{width:.2}%""#)
            }
            None => format!(r#"data-at="{at}" style="left:{left:.2}%""#),
        }
    }

    pub fn axis(&self, f: &mut Formatter<'_>) -> Result {
        let Scale { from, to } = self.x;
        let [from, to] = [from, to].map(|end| resolving(end, to - from));
        writeln!(
            f,
            r#"<div class="ticks x"><span style="left:0">{from}</span><span style="left:100%">{to}</span></div>"#
        )
    }

    pub fn end(self, f: &mut Formatter<'_>) -> Result {
        writeln!(f, "</div>")
    }
}
