//! Draws the script that a walker tries next.
//!
//! Each `match` on a percentage is a table of forms and their shares.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::course::Course;
use super::script::{Cue, Line, Setting, Stimulus, Wait};
use super::threshold::near_threshold;
use super::walker::Walker;
use crate::search::hypotheses::FaultKind;
use crate::search::random_parts::random_value;
use crate::search::rng::{below, log_uniform, pick};
use crate::trace::Kind;

/// The percentage of scripts that repeat a few lines, in a tour for repeats and in any other.
const THEMED_REPEAT_PERCENT: usize = 60;
const REPEAT_PERCENT: usize = 16;
/// The percentage of the others that race a switch, if one is about to flip.
const RACE_PERCENT: usize = 35;
/// The percentage of delays that are 0, which puts a stimulus into the narrowest window.
const NO_DELAY_PERCENT: usize = 20;
/// The percentages of phrases that get one more line, and whose inputs go back at the end.
const FURTHER_LINE_PERCENT: usize = 35;
const GO_BACK_PERCENT: usize = 75;
/// The most times that a few lines are repeated. A later script may repeat them further.
const MOST_REPEATS: usize = 40;
/// A wait for something to happen lasts for at least a test over this.
const WAITS_PER_TEST: usize = 8;
/// A small move of an input is between these shares of its range.
const SMALL_MOVE: [f64; 2] = [0.005, 0.3];

pub struct Improviser<'a, 'w> {
    pub course: &'w Course<'w>,
    pub walker: &'a mut Walker<'w>,
    /// The longest of its usual waits, in steps.
    pub patience: usize,
    pub registers: &'a mut [f64],
    pub rng: &'a mut ChaCha8Rng,
}

impl Improviser<'_, '_> {
    /// A script that suits a tour's theme.
    pub fn script(&mut self, theme: Option<FaultKind>) -> Vec<Line> {
        let repeats =
            if theme == Some(FaultKind::Repeat) { THEMED_REPEAT_PERCENT } else { REPEAT_PERCENT };
        if self.percent() < repeats {
            if self.walker.past.is_empty() || self.rng.random() {
                let phrase = self.phrase();
                return self.repeated(&phrase);
            }
            return self.repeated_past();
        }
        let lengths = &self.course.lengths;
        let horizon = self.walker.boundary + lengths.long_pause + self.course.round;
        if self.walker.tracker.next_flip(u128::MAX) < horizon as f64
            && self.percent() < RACE_PERCENT
        {
            let wait = self.before_flip(horizon - self.walker.boundary);
            return self.answered(None, wait);
        }
        match self.percent() {
            0..6 => self.after_wait(None),
            6..26 => self.phrase(),
            _ => self.single(),
        }
    }

    /// A script for a walker that has just passed a landmark: a stimulus within a short window.
    pub fn reaction(&mut self) -> Vec<Line> {
        let mut lines = vec![Line { stimulus: None, wait: Wait::Steps(self.delay()) }];
        lines.extend(self.single());
        lines
    }

    /// A time within one of the windows, of which the narrowest is as likely as the others.
    fn delay(&mut self) -> usize {
        if self.percent() < NO_DELAY_PERCENT {
            0
        } else {
            log_uniform(self.rng, self.course.lengths.long_pause) - 1
        }
    }

    fn before_flip(&mut self, limit: usize) -> Wait {
        let switches = self.rng.random::<u128>() | self.rng.random::<u128>();
        Wait::BeforeFlip { switches, lead: self.delay(), limit }
    }

    /// A stimulus, a wait for something to happen, and a further stimulus that answers it.
    fn answered(&mut self, stimulus: Option<Stimulus>, wait: Wait) -> Vec<Line> {
        let answer = Line { stimulus: self.stimulus(), wait: self.pause() };
        vec![Line { stimulus, wait }, answer]
    }

    fn percent(&mut self) -> usize {
        below(self.rng, 100)
    }

    /// One or a few stimuli at one instant, and what follows them.
    fn single(&mut self) -> Vec<Line> {
        let mut stimuli = self.stimuli();
        let last = stimuli.pop();
        let mut lines = at_once(stimuli);
        lines.extend(self.after_wait(last));
        lines
    }

    /// A stimulus and a wait, with an answer if that is for something to happen.
    fn after_wait(&mut self, stimulus: Option<Stimulus>) -> Vec<Line> {
        let limit = self.patience.max(self.course.steps / WAITS_PER_TEST);
        // A wait with no stimulus before it is mostly for something to happen.
        let wait = match below(self.rng, if stimulus.is_some() { 100 } else { 30 }) {
            0..10 => Wait::After { cue: Cue::Transition, delay: self.delay(), limit },
            10..13 => Wait::After { cue: Cue::Flip, delay: self.delay(), limit },
            13..19 => self.before_flip(limit),
            _ => return vec![Line { stimulus, wait: self.pause() }],
        };
        self.answered(stimulus, wait)
    }

    fn pause(&mut self) -> Wait {
        let visible = self.course.lengths.pause;
        Wait::Steps(match self.percent() {
            0..12 => log_uniform(self.rng, visible),
            12..24 => visible,
            24..62 => visible + log_uniform(self.rng, self.patience),
            _ => visible + below(self.rng, self.patience),
        })
    }

    /// A few lines. Often the inputs then go back to where they were, which makes pulses.
    fn phrase(&mut self) -> Vec<Line> {
        let mut lines = self.single();
        while self.percent() < FURTHER_LINE_PERCENT {
            lines.extend(self.single());
        }
        let mut signals: Vec<usize> = lines.iter().filter_map(Line::signal).collect();
        signals.sort_unstable();
        signals.dedup();
        if !signals.is_empty() && self.percent() < GO_BACK_PERCENT {
            let back = signals.into_iter().map(|signal| {
                let value = self.present_value(signal);
                Stimulus::Set(Setting { signal, value, ramp: self.ramp(), edge: None })
            });
            lines.extend(at_once(back.collect()));
            lines.push(Line { stimulus: None, wait: self.pause() });
        }
        lines
    }

    /// The lines several times over, and then a pause that shows what they have done.
    fn repeated(&mut self, lines: &[Line]) -> Vec<Line> {
        let mut script = lines.repeat(log_uniform(self.rng, MOST_REPEATS));
        script.push(Line { stimulus: None, wait: Wait::Steps(self.course.lengths.pause) });
        script
    }

    fn repeated_past(&mut self) -> Vec<Line> {
        let past = &self.walker.past;
        let count = log_uniform(self.rng, past.len());
        let mut lines: Vec<Line> = past.iter().skip(past.len() - count).copied().collect();
        if let Some(Line { wait: Wait::Steps(steps), .. }) = lines.last_mut() {
            *steps = self.walker.steps_in_line().max(1);
        }
        self.repeated(&lines)
    }

    /// Several at one instant make guards hold together, which tests their priorities.
    fn stimuli(&mut self) -> Vec<Stimulus> {
        match self.percent() {
            0..10 => {
                let course = self.course;
                course.steered_signals().map(|signal| self.setting(signal)).collect()
            }
            10..30 => [self.stimulus(), self.stimulus()].into_iter().flatten().collect(),
            _ => Vec::from_iter(self.stimulus()),
        }
    }

    /// An action that may be sent now is likelier than one that may not, though it may be later.
    fn stimulus(&mut self) -> Option<Stimulus> {
        let signals: Vec<usize> = self.course.steered_signals().collect();
        let actions: Vec<usize> = self.course.sent_actions().collect();
        let mut stimulus = None;
        for _ in 0..2 {
            let index = below(self.rng, signals.len() + actions.len());
            if let Some(&signal) = signals.get(index) {
                return Some(self.setting(signal));
            }
            let action = *actions.get(index - signals.len())?;
            stimulus = Some(Stimulus::Send { action });
            if self.walker.may_send(action) {
                break;
            }
        }
        stimulus
    }

    fn setting(&mut self, signal: usize) -> Stimulus {
        let variable = &self.course.space.signals[signal].variable;
        let present = self.present_value(signal);
        let width = variable.high - variable.low;
        let special = match self.percent() {
            _ if width == 1.0 && variable.kind != Kind::Real => {
                Some((variable.low + variable.high - present, None))
            }
            0..30 => {
                let run = &self.walker.simulation.run;
                near_threshold(&self.course.sites, run, signal, variable, self.registers, self.rng)
            }
            30..38 => {
                let [least, most] = SMALL_MOVE;
                let size = width * least * (most / least).powf(self.rng.random());
                let value = if self.rng.random() { present + size } else { present - size };
                Some((variable.nearest(value), None))
            }
            38..46 => pick(self.rng, &self.walker.draft.case.signals[signal].points)
                .map(|point| (point.1, None)),
            _ => None,
        };
        let (value, edge) = special.unwrap_or_else(|| (random_value(variable, self.rng), None));
        Stimulus::Set(Setting { signal, value, ramp: self.ramp(), edge })
    }

    fn ramp(&mut self) -> usize {
        log_uniform(self.rng, self.patience)
    }

    fn present_value(&self, signal: usize) -> f64 {
        self.walker.draft.case.signals[signal].at(self.walker.simulation.run.time())
    }
}

fn at_once(stimuli: Vec<Stimulus>) -> Vec<Line> {
    let line = |stimulus| Line { stimulus: Some(stimulus), wait: Wait::Steps(0) };
    stimuli.into_iter().map(line).collect()
}

impl Line {
    fn signal(&self) -> Option<usize> {
        if let Some(Stimulus::Set(setting)) = self.stimulus { Some(setting.signal) } else { None }
    }
}
