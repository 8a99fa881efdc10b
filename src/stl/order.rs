//! The order in which formulas that use one another are compiled.

use std::collections::HashMap;

use super::syntax::{Item, Mistake, Syntax};
use crate::expr::order;
use crate::words::{self, quoted};

/// The first `roots` formulas and all that they use, each after those that it uses. `named` has the
/// formula that each name stands for. A cycle is refused.
pub fn compile_order(
    syntax: &[Syntax],
    roots: usize,
    named: &HashMap<&str, usize>,
) -> Result<Vec<usize>, Mistake> {
    let used_by =
        |formula: &Syntax| formula.names().filter_map(|name| named.get(name).copied()).collect();
    let dependencies: Vec<Vec<usize>> = syntax.iter().map(used_by).collect();
    order::topological_from(0..roots, &dependencies).map_err(|cycle| {
        let name = &syntax[cycle.first()].name;
        let members = words::list(cycle.items().iter().map(|&member| &syntax[member].name));
        let cause = format!("{} depends on itself (a cycle of: {members})", quoted(name));
        let user = &syntax[cycle.last()];
        let mention = user.items.iter().find(|(item, _)| *item == Item::Name(name.clone()));
        user.mistake(mention.map_or(0, |(_, span)| span.start), &cause)
    })
}
