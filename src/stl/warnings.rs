//! What is legal in a set of requirements, but unlikely to be meant.

use std::collections::{HashMap, HashSet};

use super::syntax::{Direction, Infix, Item, Syntax};
use crate::words::quoted;

/// The warnings for these requirements, each of which names its requirement.
pub fn warnings(requirements: &[Syntax]) -> Vec<String> {
    let by_name: HashMap<&str, &Syntax> =
        requirements.iter().map(|requirement| (&*requirement.name, requirement)).collect();
    let used: HashSet<&str> = requirements
        .iter()
        .flat_map(|user| user.names().filter(move |name| *name != user.name))
        .collect();
    let mut warnings = Vec::new();
    for requirement in requirements {
        let name = quoted(&requirement.name);
        warnings.extend(requirement.warnings.iter().map(|warning| format!("in {name}, {warning}")));
        // A requirement that another one uses may be just a name for a condition.
        if !used.contains(&*requirement.name) && !looks_ahead(requirement, &by_name) {
            warnings.push(format!(
                "{name} is judged only at the first instant; `always (…)` holds it throughout"
            ));
        }
    }
    warnings
}

/// Whether it has an operator that looks into the future, itself or in a requirement that it uses.
fn looks_ahead(requirement: &Syntax, by_name: &HashMap<&str, &Syntax>) -> bool {
    let is_of_future = |item: &Item| {
        matches!(
            item,
            Item::Window(_, Direction::Future) | Item::Infix(Infix::Until(Direction::Future))
        )
    };
    let mut seen = HashSet::new();
    let mut waiting = vec![requirement];
    while let Some(formula) = waiting.pop() {
        if formula.items.iter().any(|(item, _)| is_of_future(item)) {
            return true;
        }
        let new_names = formula.names().filter(|name| seen.insert(*name));
        waiting.extend(new_names.filter_map(|name| by_name.get(name)));
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    fn warned(formulas: &[(&str, &str)]) -> Vec<String> {
        let parsed = formulas.iter().map(|(name, text)| Syntax::parse(name, text).unwrap());
        let all = warnings(&Vec::from_iter(parsed));
        all.iter().map(|warning| warning.split('`').nth(1).unwrap().to_owned()).collect()
    }

    #[test]
    fn a_forgotten_always_gets_a_warning() {
        assert_eq!(warned(&[("a", "x < 1"), ("b", "historically (x < 1)")]), ["a", "b"]);
        assert_eq!(warned(&[("low", "x < 1"), ("both", "low and y < 1")]), ["both"]);
        assert_eq!(warned(&[("x", "x < 1")]), ["x"]);
    }

    #[test]
    fn a_formula_that_looks_ahead_gets_none_and_nor_do_its_parts() {
        for formulas in [
            [("low", "x < 1"), ("safe", "always low")],
            [("safe", "x < 1 until y > 0"), ("both", "x > 0 -> safe")],
            [("start", "always[0, 0] (x == 0)"), ("end", "F (x > 1)")],
        ] {
            assert_eq!(warned(&formulas), [""; 0]);
        }
    }
}
