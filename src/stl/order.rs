//! The order in which formulas that use one another are compiled.

use super::syntax::{Item, Mistake, Syntax};
use crate::words::{list, quoted};

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    Open,
    Done,
}

/// The first `roots` formulas and all that they use, each after those that it uses. `find` gives the
/// formula that a name stands for. A cycle is refused.
///
/// A chain of names may be of any length, so this does not recurse.
pub fn order(
    syntax: &[Syntax],
    roots: usize,
    find: impl Fn(&str) -> Option<usize>,
) -> Result<Vec<usize>, Mistake> {
    let mut visits = vec![Visit::New; syntax.len()];
    let mut order = Vec::new();
    for root in 0..roots {
        if visits[root] == Visit::Done {
            continue;
        }
        visits[root] = Visit::Open;
        let mut path = vec![(root, syntax[root].items.iter())];
        while let Some((formula, items)) = path.last_mut() {
            let formula = *formula;
            let Some((item, span)) = items.next() else {
                visits[formula] = Visit::Done;
                order.push(formula);
                path.pop();
                continue;
            };
            let Item::Name(name) = item else { continue };
            let Some(used) = find(name) else { continue };
            match visits[used] {
                Visit::Done => {}
                Visit::New => {
                    visits[used] = Visit::Open;
                    path.push((used, syntax[used].items.iter()));
                }
                Visit::Open => {
                    let cycle = path.iter().map(|step| step.0).skip_while(|&other| other != used);
                    let cycle = list(cycle.map(|other| &syntax[other].name));
                    let cause = format!("{} depends on itself (a cycle of: {cycle})", quoted(name));
                    return Err(syntax[formula].mistake(span.start, &cause));
                }
            }
        }
    }
    Ok(order)
}
