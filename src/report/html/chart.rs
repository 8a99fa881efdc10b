//! Plots that share an axis, as SVG in HTML.
//!
//! Both axes run from 0 to 1000 in the markup, with enough decimals to zoom in on. The script reads
//! the paths back, so the page holds each point once. Labels are HTML, which keeps its size on a
//! narrow screen.

use std::fmt::{Formatter, Result};

use super::Text;
use crate::report::picture::{Point, range, runs};
use crate::words::{exact, resolving};

/// Maps a range to 0..1000.
#[derive(Debug, Clone, Copy)]
struct Scale(f64, f64);

impl Scale {
    fn place(self, value: f64, decimals: i32) -> f64 {
        let (place, unit) = (1e3 * ((value - self.0) / (self.1 - self.0)), 10_f64.powi(decimals));
        (place.clamp(-1e6, 1e6) * unit).round() / unit
    }
}

pub struct Chart {
    x: Scale,
    /// The place to mark in each plot, and the class of the mark.
    mark: Option<(f64, &'static str)>,
}

pub struct Plot<'a> {
    pub name: &'a str,
    pub class: &'a str,
    /// The class, the name and the points of each line.
    pub lines: Vec<(&'a str, &'a str, &'a [Point])>,
    pub band: &'a [[Vec<Point>; 2]],
    /// What the values 0, 1, … stand for.
    pub states: Option<&'a [String]>,
}

/// Something on the time axis: an action, or a mode with its end.
pub struct Event<'a> {
    pub name: &'a str,
    pub class: String,
    pub time: f64,
    pub until: Option<f64>,
}

impl Chart {
    /// `close_up` is the part to offer a zoom to.
    pub fn begin(
        f: &mut Formatter<'_>,
        variable: &str,
        (from, to): (f64, f64),
        mark: Option<(f64, &'static str)>,
        close_up: Option<(f64, f64)>,
    ) -> std::result::Result<Self, std::fmt::Error> {
        let x = Scale(from, to);
        write!(
            f,
            r#"<div class="chart" data-variable="{variable}" data-range="{} {}""#,
            exact(from),
            exact(to)
        )?;
        if let Some((from, to)) = close_up {
            write!(f, r#" data-close-up="{} {}""#, x.place(from, 6), x.place(to, 6))?;
        }
        writeln!(f, ">")?;
        Ok(Self { x, mark })
    }

    pub fn plot(&self, f: &mut Formatter<'_>, plot: &Plot<'_>) -> Result {
        let edges = plot.band.iter().flatten().map(Vec::as_slice);
        let points = plot.lines.iter().map(|line| line.2).chain(edges).flatten();
        let (low, high) = range(points.map(|point| point.1));
        let margin = 0.06 * (high - low);
        let y = Scale(high + margin, low - margin);
        let (class, name) = (plot.class, Text(plot.name));
        write!(f, r#"<div class="plot {class}" data-range="{} {}""#, exact(y.0), exact(y.1))?;
        if let Some(states) = plot.states {
            write!(f, r#" data-states="{}""#, Text(&serde_json::Value::from(states).to_string()))?;
        }
        write!(f, r#"><h4>{name}</h4><div class="area"><div class="ticks y">"#)?;
        for value in [low, high] {
            let (top, label) = (y.place(value, 0) / 10.0, resolving(value, high - low));
            write!(f, r#"<span style="top:{top}%">{label}</span>"#)?;
        }
        write!(f, r#"</div><div class="clip">"#)?;
        if let Some((time, class)) = self.mark {
            write!(f, r#"<i class="{class}" {}></i>"#, self.position(time, None))?;
        }
        write!(
            f,
            r#"<svg viewBox="0 0 1000 1000" preserveAspectRatio="none" role="img" aria-label="{name}">"#
        )?;
        if !plot.band.is_empty() {
            write!(f, r#"<path class="band" d=""#)?;
            for [upper, lower] in plot.band {
                self.outline(f, y, upper.iter().chain(lower.iter().rev()))?;
            }
            write!(f, r#""/>"#)?;
        }
        for &(class, name, points) in &plot.lines {
            let dot = if points.len() == 1 { " dot" } else { "" };
            write!(f, r#"<path class="{class}{dot}" data-name="{name}" d=""#)?;
            // A lone point is drawn as a line to itself.
            runs(points).try_for_each(|run| {
                self.outline(f, y, run.iter().chain(run.first().filter(|_| run.len() == 1)))
            })?;
            write!(f, r#""/>"#)?;
        }
        writeln!(f, "</svg></div></div></div>")
    }

    fn outline<'a>(
        &self,
        f: &mut Formatter<'_>,
        y: Scale,
        points: impl Iterator<Item = &'a Point>,
    ) -> Result {
        points.enumerate().try_for_each(|(place, &(time, value))| {
            let command = if place == 0 { 'M' } else { 'L' };
            write!(f, "{command}{} {}", self.x.place(time, 6), y.place(value, 3))
        })
    }

    /// A row of events under the plots.
    pub fn lane(&self, f: &mut Formatter<'_>, title: &str, events: &[Event<'_>]) -> Result {
        if events.is_empty() {
            return Ok(());
        }
        write!(f, r#"<div class="lane"><h4>{title}</h4><div class="clip">"#)?;
        for Event { name, class, time, until } in events {
            let (name, position) = (Text(name), self.position(*time, *until));
            let at = resolving(*time, 1e-4 * (self.x.1 - self.x.0));
            write!(f, r#"<i class="{class}" {position} title="{name} at {at}"><b>{name}</b></i>"#)?;
        }
        writeln!(f, "</div></div>")
    }

    fn position(&self, time: f64, until: Option<f64>) -> String {
        let (at, left) = (self.x.place(time, 6), self.x.place(time, 1) / 10.0);
        match until.map(|until| self.x.place(until, 6)) {
            Some(end) => {
                let width = (end - at) / 10.0;
                format!(r#"data-at="{at} {end}" style="left:{left:.2}%;width:{width:.2}%""#)
            }
            None => format!(r#"data-at="{at}" style="left:{left:.2}%""#),
        }
    }

    pub fn axis(&self, f: &mut Formatter<'_>) -> Result {
        let Scale(from, to) = self.x;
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
