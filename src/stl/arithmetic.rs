//! The numbers in formulas, as nodes of the expression language's graph.

use std::collections::HashMap;

use super::formula::{Source, Terms, Variable};
use super::syntax::{Connective, Infix};
use crate::expr::{Expression, Graph, Id, Names, Program};

/// The limit on the operations of all formulas together, as for a model.
const MAX_OPERATIONS: usize = 5_000_000;

#[derive(Default)]
pub struct Arithmetic {
    pub graph: Graph,
    ids: HashMap<Variable, Id>,
    variables: HashMap<Id, Variable>,
    operations: usize,
}

impl Arithmetic {
    pub fn variable(&mut self, source: Source, lag: usize) -> Id {
        let variable = Variable { source, lag };
        let id = *self.ids.entry(variable.clone()).or_insert_with(|| self.graph.variable());
        self.variables.insert(id, variable);
        id
    }

    /// The value of an expression in which `x0`, `x1`, … stand for the operands.
    pub fn apply(&mut self, expression: &str, operands: &[Id]) -> Result<Id, String> {
        let mut names = Names::default();
        names.values.extend(operands.iter().enumerate().map(|(n, &id)| (format!("x{n}"), id)));
        self.graph.lower(&Expression::parse(expression)?, &names)
    }

    /// An operator's result as a number, where a condition is 1 or 0.
    ///
    /// In a model a condition on NaN is false. Here it is NaN, which adding `0 * sign(…)` sees to, so
    /// that a NaN cannot hide inside a sum of conditions.
    pub fn infix(&mut self, infix: Infix, operands: [Id; 2]) -> Result<Id, String> {
        let expression = match infix {
            Infix::Arithmetic(symbol) => &format!("x0 {symbol} x1"),
            Infix::Compare(relation) => {
                &format!("(x0 {} x1) + 0 * sign(x0 - x1)", relation.symbol())
            }
            Infix::Logic(Connective::And) => "if(x0, abs(sign(x1)), 0) + 0 * sign(x0)",
            Infix::Logic(Connective::Or) => "if(x0, 1, abs(sign(x1))) + 0 * sign(x0)",
            Infix::Logic(Connective::Implies) => "if(x0, abs(sign(x1)), 1) + 0 * sign(x0)",
            Infix::Xor => "abs(abs(sign(x0)) - abs(sign(x1)))",
            Infix::Iff => "1 - abs(abs(sign(x0)) - abs(sign(x1)))",
            Infix::Until(_) => return Err("a temporal operator gives no number".into()),
        };
        self.apply(expression, &operands)
    }

    pub fn call(&mut self, function: &str, arguments: &[Id]) -> Result<Id, String> {
        match (function, arguments) {
            ("prev", &[value]) => self.previous(value),
            ("prev" | "rise" | "fall", _) => {
                Err(format!("`{function}` takes 1 argument, not {}", arguments.len()))
            }
            ("pow", [_, _]) => self.apply("x0 ^ x1", arguments),
            ("pow", _) => Err(format!("`pow` takes 2 arguments, not {}", arguments.len())),
            ("delay", _) => {
                Err("only a model has `delay`; write `prev(x)` or `once[d, d] p`".into())
            }
            ("in", _) => Err("only a model has `in`; show the mode as an output".into()),
            ("if", [_, _, _]) => self.apply("if(x0, x1, x2) + 0 * sign(x0)", arguments),
            _ => {
                let names: Vec<String> = (0..arguments.len()).map(|n| format!("x{n}")).collect();
                self.apply(&format!("{function}({})", names.join(",")), arguments)
            }
        }
    }

    /// The value in the row before.
    fn previous(&mut self, value: Id) -> Result<Id, String> {
        let mut replacements = Vec::new();
        for (id, Variable { source, lag }) in self.terms([value, value])?.variables {
            if !matches!(source, Source::Parameter(_)) {
                replacements.push((id, self.variable(source, lag + 1)));
            }
        }
        Ok(self.graph.substitute(value, &replacements))
    }

    /// The program for two values.
    pub fn terms(&mut self, results: [Id; 2]) -> Result<Terms, String> {
        let program = Program::new(&self.graph, &results);
        self.operations += program.size();
        if self.operations > MAX_OPERATIONS {
            return Err(format!("the formulas are over the limit of {MAX_OPERATIONS} operations"));
        }
        let variable = |id: &Id| Some((*id, self.variables.get(id)?.clone()));
        let variables = program.leaves().iter().filter_map(variable).collect();
        Ok(Terms { results, program, variables })
    }
}
