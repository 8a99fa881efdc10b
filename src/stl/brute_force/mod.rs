//! A slow and literal monitor, to test the real one against on formulas and traces made from any bytes.
//!
//! It shares no code with the real monitor but the entry points.

mod cases;
mod literal;

use self::cases::{ACTIONS, CLOCKS, Choices, MAX_DEPTH, text};
use self::literal::{Literal, Worth};
use super::{Answer, Ending, Evaluation, Formulas, Meaning, Record, Scope, Syntax, Units};
use crate::trace::{Origin, Output, Trace};

/// Makes a formula and a trace of the bytes, and judges them in both ways.
///
/// # Panics
/// If the verdicts or the robustness differ.
pub fn check(bytes: &[u8]) -> Answer {
    let mut choices = Choices(bytes.iter());
    let (tick, origin) = choices.pick(&CLOCKS);
    let ending = choices.pick(&[Ending::Complete, Ending::Complete, Ending::CutOff]);
    let formula = choices.formula(MAX_DEPTH);
    let literal = Literal::new(choices.rows(), ending);
    let expected = literal.worth(&formula, false)[0];

    let mut trace = Trace::new([Output::real("s0"), Output::real("s1")].into());
    for row in &literal.rows {
        let action = row.action.map(|name| (name.into(), Origin::System));
        trace.push_jump(origin + f64::from(row.tick) * tick, &row.values, action.as_ref());
    }
    let mut scope = Scope::default();
    scope.names.extend([0, 1].map(|column| (format!("s{column}"), Meaning::Signal(column))));
    scope.names.extend(ACTIONS.map(|name| (name.to_owned(), Meaning::Action)));
    let text = text(&formula, tick);
    let formulas =
        Formulas::compile(vec![Syntax::parse("f", &text).expect(&text)], &scope).expect(&text);
    let record = Record { ending, ..Record::whole(&trace, &[]) };
    let evaluation = Evaluation::new(&formulas, 0, record, Units::Own).expect(&text);
    let ends = [evaluation.value().low, evaluation.value().high];
    let found =
        Worth { holds: ends.map(|end| end.holds()), robustness: ends.map(|end| end.number()) };
    assert_eq!(found, expected, "{text} on {trace:?}, {ending:?}");

    let relative = Evaluation::new(&formulas, 0, record, Units::Relative).expect(&text);
    assert_eq!(relative.answer(), evaluation.answer(), "{text} on {trace:?}");
    let goals: Vec<_> = relative.margins().collect();
    assert!(goals.iter().flatten().all(|margin| margin.value.is_finite()), "{text} on {trace:?}");
    let is_reached = goals.iter().any(|goal| goal.iter().all(|margin| margin.value < 0.0));
    assert!(is_reached || relative.answer() != Answer::Fails, "{text} on {trace:?}, {ending:?}");
    assert!((0.0..=1.0).contains(&super::search_score([relative].into_iter())));
    if evaluation.answer() == Answer::Fails {
        let explanation = evaluation.explain();
        assert!((explanation.stretch.0..=explanation.stretch.1).contains(&explanation.time));
    }
    evaluation.answer()
}
