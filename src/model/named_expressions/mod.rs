//! The names that stand for expressions, including the wires between a model and its parts.

mod definition;
mod gather;

pub use definition::{Body, Definition, Formula, Role};
pub use gather::is_wired;

use std::collections::{HashMap, HashSet};

use self::gather::{add_own, add_wires};
use super::delay::DelayStart;
use super::instance::Instance;
use crate::error::{Error, Problem, Result};
use crate::expr::order;
use crate::words::quoted;

/// The definitions of all instances, each after those that it uses. It refuses a cycle that
/// has no delay in it.
pub fn in_order<'a>(instances: &[Instance<'a>]) -> Result<Vec<Definition<'a>>> {
    let mut definitions = Vec::new();
    for (index, instance) in instances.iter().enumerate() {
        add_own(index, instance, &mut definitions).map_err(|problem| instance.error(problem))?;
        if let Some((owner, _)) = instance.owner {
            add_wires(instances, index, &mut definitions).map_err(|p| instances[owner].error(p))?;
        }
    }
    definitions.extend(delays_within(&definitions));
    let mut indices = HashMap::new();
    for (index, definition) in definitions.iter().enumerate() {
        let Definition { known_in, ref name, role, .. } = *definition;
        let owner = &instances[known_in];
        let is_repeated = indices.insert((known_in, name.clone()), index).is_some();
        if is_repeated || (matches!(role, Role::PartOutput(_)) && owner.file.declares(name)) {
            let cause = format!(
                "{} is ambiguous: it is declared here, and is a part's output",
                quoted(name)
            );
            return Err(
                owner.error(Problem::at(&["parts", instances[definition.written_in].name], cause))
            );
        }
    }
    let used_by = |definition: &Definition<'_>| {
        let index_of = |name: &str| indices.get(&(definition.written_in, name.to_owned())).copied();
        definition.names().filter_map(index_of).collect()
    };
    let mut dependencies: Vec<Vec<usize>> = definitions.iter().map(used_by).collect();
    let order = loop {
        let cycle = match order::topological(&dependencies) {
            Ok(order) => break order,
            Err(cycle) => cycle,
        };
        let mut is_broken = false;
        for &index in cycle.items() {
            if definitions[index].break_loop(instances) {
                dependencies[index] = used_by(&definitions[index]);
                is_broken = true;
            }
        }
        if !is_broken {
            return Err(cycle_error(instances, &definitions, &cycle));
        }
    };
    let mut unplaced: Vec<_> = definitions.into_iter().map(Some).collect();
    Ok(order.into_iter().filter_map(|index| unplaced[index].take()).collect())
}

/// A definition for each different delay within these, which they read as a name.
fn delays_within<'a>(definitions: &[Definition<'a>]) -> Vec<Definition<'a>> {
    let mut seen = HashSet::new();
    let mut delays = Vec::new();
    for definition in definitions {
        let instance = definition.written_in;
        for Formula { keys, body } in definition.formulas() {
            let Body::Written(expression) = body else { continue };
            for call in expression.delays().iter().filter(|call| seen.insert((instance, call.text)))
            {
                let body = Body::Delay(call.clone(), DelayStart::FirstValue);
                let value = Formula { keys: keys.clone(), body };
                delays.push(Definition::own(instance, call.text, value, Role::Signal));
            }
        }
    }
    delays
}

fn cycle_error(
    instances: &[Instance<'_>],
    definitions: &[Definition<'_>],
    cycle: &order::Cycle,
) -> Error {
    let qualified =
        |definition: &Definition<'_>| instances[definition.known_in].qualified(&definition.name);
    let names: Vec<String> = definitions.iter().map(qualified).collect();
    let described = cycle.describe(|index| &names[index]);
    // A wire into a part is the likeliest mistake.
    let mut members = cycle.items().iter().map(|&index| &definitions[index]);
    match members.find(|definition| definition.written_in < definition.known_in) {
        Some(wire) => wire.error(instances, format!("algebraic loop: {described}")),
        None => definitions[cycle.first()]
            .error(instances, format!("the definitions are circular: {described}")),
    }
}
