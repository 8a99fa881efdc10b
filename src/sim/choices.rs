//! Who decides when a transition with `urgent: false` fires.

use serde::Deserialize;

/// A transition that can fire now.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Opening {
    pub transition: usize,
    pub urgent: bool,
    /// It was enabled up to this instant, and is not after it.
    pub closing: bool,
}

/// An instant in a mode that has choices.
#[derive(Debug, Clone, Copy)]
pub struct Moment<'a> {
    pub time: f64,
    /// In the order of the file. Of the urgent transitions, only the first is here.
    pub openings: &'a [Opening],
    /// The invariant lets no more time pass.
    pub blocked: bool,
}

impl Moment<'_> {
    pub fn choices(&self) -> impl Iterator<Item = &Opening> {
        self.openings.iter().filter(|opening| !opening.urgent)
    }

    pub fn urgent(&self) -> Option<usize> {
        self.openings.iter().find(|opening| opening.urgent).map(|opening| opening.transition)
    }
}

pub trait Chooser {
    /// The transition to fire, out of the openings. With `None` the urgent one fires if there is
    /// one, else the first if the moment is blocked, and otherwise time passes.
    fn choose(&mut self, moment: Moment<'_>) -> Option<usize>;

    /// When it wants to be asked again, even if nothing has opened or closed by then.
    fn wake_at(&self) -> f64 {
        f64::INFINITY
    }

    /// Told of every transition that fires, whoever chose it.
    fn fired(&mut self, _time: f64, _transition: usize) {}
}

/// How a model that is simulated, or is the system under test, resolves its choices.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Choices {
    /// A transition fires as soon as it is enabled.
    #[default]
    Earliest,
    /// A transition fires at the last instant at which it is enabled, or when the invariant
    /// forces it. If neither comes, it never fires.
    Latest,
    /// A transition waits, each time that it becomes enabled, for the case's next delay.
    Random,
}

#[derive(Debug, Clone)]
pub struct Policy {
    choices: Choices,
    delays: Vec<f64>,
    used: usize,
    /// The open transitions, each with the time at which it is to fire.
    due: Vec<(usize, f64)>,
}

impl Policy {
    /// `delays` serve [`Choices::Random`]. When they run out, the delay is 0.
    pub fn new(choices: Choices, delays: &[f64]) -> Self {
        Self { choices, delays: delays.to_vec(), used: 0, due: Vec::new() }
    }

    pub fn delays_used(&self) -> usize {
        self.used.min(self.delays.len())
    }

    fn race(&mut self, moment: Moment<'_>) -> Option<usize> {
        self.due.retain(|due| moment.choices().any(|opening| opening.transition == due.0));
        for opening in moment.choices() {
            if !self.due.iter().any(|due| due.0 == opening.transition) {
                self.due.push((
                    opening.transition,
                    moment.time + self.delays.get(self.used).unwrap_or(&0.0),
                ));
                self.used += 1;
            }
        }
        let (transition, time) = *self.due.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
        (time <= moment.time || (moment.blocked && moment.urgent().is_none())).then_some(transition)
    }
}

impl Chooser for Policy {
    fn choose(&mut self, moment: Moment<'_>) -> Option<usize> {
        match self.choices {
            Choices::Earliest => moment.openings.first().map(|opening| opening.transition),
            Choices::Latest => moment
                .urgent()
                .or(moment.choices().find(|opening| opening.closing).map(|o| o.transition)),
            Choices::Random => self.race(moment),
        }
    }

    fn wake_at(&self) -> f64 {
        self.due.iter().map(|due| due.1).fold(f64::INFINITY, f64::min)
    }

    fn fired(&mut self, _: f64, _: usize) {
        self.due.clear();
    }
}
