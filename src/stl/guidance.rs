//! Whether a pass means anything, and how near it came to a failure.

use super::evaluate::{Evaluation, Stretch};
use super::formula::{Operator, Part};
use super::position::Position;
use super::signal::zip;
use super::syntax::Connective;

/// The scores of the goals are joined by a mean of this power. The nearest to failing counts most, but
/// one that is stuck at its limit, like `level >= 0` from an empty tank, does not hide the others.
const POWER: i32 = 4;
/// What a goal's score is scaled to while one of its implications is not triggered. Triggering it
/// then always scores better.
const UNTRIGGERED_SHARE: f64 = 0.5;

impl Evaluation<'_> {
    /// The text of each condition of an implication that never held where the outcome could be judged.
    pub fn untriggered(&self) -> Vec<String> {
        let mut texts = Vec::new();
        for &part in self.stretches.keys() {
            if let Some(operands) = self.implication(part)
                && !self.is_triggered(part, operands)
            {
                // The condition is stored negated.
                let text = self.formulas.text(operands[0].node);
                texts.push(if operands[0].is_negated { text } else { format!("not ({text})") });
            }
        }
        texts.dedup();
        texts
    }

    /// The negated condition and the consequence, if the part is an implication that must hold.
    fn implication(&self, part: Part) -> Option<[Part; 2]> {
        match self.formulas.operator(part) {
            Operator::Logic(Connective::Implies, operands) if !part.is_negated => Some(*operands),
            _ => None,
        }
    }

    fn is_triggered(&self, part: Part, operands: [Part; 2]) -> bool {
        let Stretch { from, to } = self.stretches[&part];
        let clock = self.clock;
        let [unmet, consequence] = operands.map(|operand| self.view(operand));
        let mut pieces = zip(clock, unmet, consequence).peekable();
        while let Some(piece) =
            pieces.next_if(|piece| clock.is_before(piece.start, Position::after(to)))
        {
            let [unmet, consequence] = piece.value;
            if unmet.fails()
                && (consequence.holds() || consequence.fails())
                && pieces.peek().is_none_or(|next| clock.is_before(Position::at(from), next.start))
            {
                return true;
            }
        }
        false
    }

    /// From 0 to 1: how near a part comes to failing within its stretch.
    fn nearness(&self, part: Part) -> f64 {
        let Stretch { from, to } = self.stretches[&part];
        let pieces = self.view(part).between(self.clock, Position::at(from), to);
        let least = pieces.map(|piece| piece.value.high).min();
        least.map_or(0.0, |margin| 1.0 / (1.0 + margin.number().max(0.0)))
    }

    fn score_of(&self, goal: Part) -> f64 {
        match self.implication(goal) {
            None => self.nearness(goal),
            Some(operands) if self.is_triggered(goal, operands) => {
                UNTRIGGERED_SHARE + (1.0 - UNTRIGGERED_SHARE) * self.nearness(goal)
            }
            Some([unmet, _]) => UNTRIGGERED_SHARE * self.nearness(unmet),
        }
    }
}

/// From 0 to 1: how near a run came to failing any of its requirements. The evaluations are in
/// relative units.
pub fn search_score<'a>(evaluations: impl Iterator<Item = Evaluation<'a>>) -> f64 {
    let mut sum = 0.0;
    let mut count = 0_u32;
    for evaluation in evaluations {
        for goal in evaluation.formulas.goals(evaluation.requirement) {
            sum += evaluation.score_of(goal).powi(POWER);
            count += 1;
        }
    }
    (sum / f64::from(count.max(1))).powf(1.0 / f64::from(POWER))
}
