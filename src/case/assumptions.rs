//! What the user assumes of the inputs and parameters, and how a case is made to keep it.

use std::fmt::Debug;
use std::sync::Arc;

use super::shape::Shape;
use super::signal::Signal;
use super::unnamed::Case;

/// So many local changes are tried on a case, which is a few for each of the usual eight points.
const MOST_CHANGES: u32 = 24;

/// Judges the inputs and parameters of a case.
pub trait Condition: Debug + Send + Sync {
    /// Where a case first breaks it, if it does.
    fn breach(&self, case: &Case) -> Option<Breach>;
}

pub struct Breach {
    pub time: f64,
    /// The signals and the parameters that may be at fault.
    pub signals: Vec<usize>,
    pub parameters: Vec<usize>,
}

#[derive(Debug, Clone)]
pub struct Assumptions {
    pub condition: Arc<dyn Condition>,
    /// Admitted cases that keep the condition. Never empty.
    pub examples: Arc<[Case]>,
}

impl Assumptions {
    /// The case if it keeps them. Otherwise it is moved towards an example where it breaks them,
    /// and at worst takes all that example's signals and parameters. `repair` restores the other limits.
    pub fn enforced(&self, mut case: Case, repair: impl Fn(&mut Case)) -> Case {
        let Some(mut breach) = self.condition.breach(&case) else { return case };
        // The case's own hash varies the choices, so that the result depends on nothing else.
        let hash = case.fingerprint();
        let example = &self.examples[(hash % self.examples.len() as u64) as usize];
        for change in 0..MOST_CHANGES {
            let bits = hash.rotate_right(2 * change);
            let share = if bits >> 63 == 0 { 0.5 } else { 1.0 };
            let suspects = (breach.signals.len() + breach.parameters.len()).max(1);
            let suspect = (bits % suspects as u64) as usize;
            if let Some(&index) = breach.signals.get(suspect) {
                approach(&mut case.signals[index], &example.signals[index], breach.time, share);
            } else if let Some(&index) = breach.parameters.get(suspect - breach.signals.len()) {
                move_towards(&mut case.parameters[index], example.parameters[index], share);
            }
            repair(&mut case);
            match self.condition.breach(&case) {
                Some(next) => breach = next,
                None => return case,
            }
        }
        for index in breach.signals {
            case.signals[index] = example.signals[index].clone();
        }
        if self.condition.breach(&case).is_some() {
            case.signals.clone_from(&example.signals);
            case.parameters.clone_from(&example.parameters);
        }
        case
    }
}

/// Moves the levels that give a signal its value at a time, by a share of the way to the target's.
fn approach(signal: &mut Signal, target: &Signal, time: f64, share: f64) {
    if let Some(wave) = &mut signal.wave {
        wave.levels.iter_mut().for_each(|level| move_towards(level, target.at(time), share));
    }
    let latest = signal.points.partition_point(|point| point.0 <= time).saturating_sub(1);
    let count = if signal.shape == Shape::Hold { 1 } else { 2 };
    for (_, value) in signal.points.iter_mut().skip(latest).take(count) {
        move_towards(value, target.at(time), share);
    }
}

fn move_towards(value: &mut f64, target: f64, share: f64) {
    *value = target + (1.0 - share) * (*value - target);
}
