//! From a parsed expression to nodes of the graph. This is where names are looked up, once.

use std::collections::HashMap;

use super::graph::{Graph, Id};
use super::op::{Function, Op, Switch};
use super::parse::{Expression, Item};
use super::table::Table;
use super::tokens::{Binary, is_name};
use crate::words::{self, quoted};

const CONSTANTS: [(&str, f64); 3] = [("pi", std::f64::consts::PI), ("true", 1.0), ("false", 0.0)];

/// Functions that are one operation each.
const PRIMITIVES: [(&str, Op); 11] = [
    ("sign", Op::Switch(Switch::Sign)),
    ("floor", Op::Switch(Switch::Floor)),
    ("sqrt", Op::Call(Function::Sqrt)),
    ("exp", Op::Call(Function::Exp)),
    ("ln", Op::Call(Function::Ln)),
    ("log10", Op::Call(Function::Log10)),
    ("sin", Op::Call(Function::Sin)),
    ("cos", Op::Call(Function::Cos)),
    ("tan", Op::Call(Function::Tan)),
    ("tanh", Op::Call(Function::Tanh)),
    ("atan2", Op::Atan2),
];

/// Functions that are built from the primitives, with their numbers of arguments.
const COMPOSITES: [(&str, usize); 5] =
    [("if", 3), ("abs", 1), ("min", 2), ("max", 2), ("clamp", 3)];

#[derive(Clone, Copy)]
enum Extreme {
    Min,
    Max,
}

/// Whether a variable may not take this name.
pub fn is_reserved(name: &str) -> bool {
    name == "time" || CONSTANTS.iter().any(|(constant, _)| *constant == name)
}

/// What the names in an expression may refer to.
#[derive(Debug, Default)]
pub struct Names {
    pub values: HashMap<String, Id>,
    pub tables: HashMap<String, Table>,
    /// For each mode, the condition that its automaton is in it.
    pub modes: HashMap<String, Id>,
}

impl Names {
    /// Whether this is the name of a built-in function.
    pub fn is_function(name: &str) -> bool {
        functions().any(|(function, _)| function == name)
    }

    /// Refuses a call unless `name` is a table or a function that takes `given` arguments.
    fn check_call(&self, name: &str, given: usize) -> Result<(), String> {
        let built_in =
            || functions().find(|(function, _)| *function == name).map(|(_, arity)| arity);
        // The parser has made a name of each delay that has its two arguments.
        let delay = (name == "delay").then_some(2);
        let Some(arity) = self.tables.get(name).map(Table::dimensions).or_else(built_in).or(delay)
        else {
            return Err(self.unknown_function(name));
        };
        let takes_more = matches!(name, "min" | "max");
        if given == arity || (takes_more && given > arity) {
            return Ok(());
        }
        Err(format!("{} takes {}, not {given}", quoted(name), words::count(arity, "argument")))
    }

    fn unknown_function(&self, name: &str) -> String {
        if name == "log" {
            return "`log` is ambiguous; write `ln` or `log10`".into();
        }
        if name == "in" {
            return "`in` takes the name of one mode".into();
        }
        let mut known: Vec<&str> = self.tables.keys().map(String::as_str).collect();
        known.sort_unstable();
        known.extend(functions().map(|(function, _)| function));
        words::unknown("function", name, known)
    }
}

/// Each built-in function, with its number of arguments.
fn functions<'a>() -> impl Iterator<Item = (&'a str, usize)> {
    COMPOSITES.into_iter().chain(PRIMITIVES.map(|(name, op)| (name, op.arity())))
}

impl Graph {
    /// Adds an expression to the graph, and returns the node of its value. The error names an
    /// unknown name, or a call with the wrong number of arguments.
    pub fn lower(&mut self, expression: &Expression<'_>, names: &Names) -> Result<Id, String> {
        let mut stack: Vec<Id> = Vec::new();
        for &item in &expression.items {
            let operands = match item {
                Item::Number(_) | Item::Name(_) | Item::InMode(_) => 0,
                Item::Negate | Item::Not => 1,
                Item::Binary(_) => 2,
                Item::Call(_, count) => count,
            };
            let args = stack.split_off(stack.len() - operands);
            stack.push(match item {
                Item::Number(value) => self.constant(value),
                Item::Name(name) => self.name(name, names)?,
                Item::InMode(name) => self.in_mode(name, names)?,
                Item::Call(name, _) => self.call(name, &args, names)?,
                Item::Negate => self.apply(Op::Call(Function::Neg), &args),
                Item::Not => {
                    let yes = self.constant(1.0);
                    let no = self.constant(0.0);
                    self.select(args[0], no, yes)
                }
                Item::Binary(operator) => self.binary(operator, args[0], args[1]),
            });
        }
        Ok(stack[0])
    }

    fn name(&mut self, name: &str, names: &Names) -> Result<Id, String> {
        if let Some(&id) = names.values.get(name) {
            Ok(id)
        } else if let Some(&(_, value)) = CONSTANTS.iter().find(|(constant, _)| *constant == name) {
            Ok(self.constant(value))
        } else if names.tables.contains_key(name) || Names::is_function(name) {
            Err(format!("{} needs its arguments in brackets", quoted(name)))
        } else {
            let mut known: Vec<&String> =
                names.values.keys().filter(|name| is_name(name)).collect();
            known.sort();
            Err(words::unknown("name", name, known))
        }
    }

    fn in_mode(&mut self, name: &str, names: &Names) -> Result<Id, String> {
        // `in` is not reserved, so a table may have that name.
        if names.tables.contains_key("in") {
            let argument = self.name(name, names)?;
            return self.call("in", &[argument], names);
        }
        names.modes.get(name).copied().ok_or_else(|| {
            let mut known: Vec<&String> = names.modes.keys().collect();
            known.sort();
            words::unknown("mode", name, known)
        })
    }

    fn binary(&mut self, operator: Binary, a: Id, b: Id) -> Id {
        let op = match operator {
            Binary::And => return self.and(a, b),
            Binary::Or => {
                let yes = self.constant(1.0);
                let b = self.truth(b);
                return self.select(a, yes, b);
            }
            Binary::Compare(signs) => return self.compare(a, signs, b),
            Binary::Add => Op::Add,
            Binary::Sub => Op::Sub,
            Binary::Mul => Op::Mul,
            Binary::Div => Op::Div,
            Binary::Pow => Op::Pow,
        };
        self.apply(op, &[a, b])
    }

    /// The node of a table or a function at `args`.
    pub fn call(&mut self, name: &str, args: &[Id], names: &Names) -> Result<Id, String> {
        names.check_call(name, args.len())?;
        if let Some(table) = names.tables.get(name) {
            return Ok(table.look_up(self, args));
        }
        if let Some(&(_, op)) = PRIMITIVES.iter().find(|(primitive, _)| *primitive == name) {
            return Ok(self.apply(op, args));
        }
        Ok(match name {
            "if" => self.select(args[0], args[1], args[2]),
            "abs" => {
                let sign = self.apply(Op::Switch(Switch::Sign), args);
                self.apply(Op::Mul, &[sign, args[0]])
            }
            "clamp" => {
                let raised = self.extreme(args[0], args[1], Extreme::Max);
                self.extreme(raised, args[2], Extreme::Min)
            }
            _ => {
                let extreme = if name == "max" { Extreme::Max } else { Extreme::Min };
                args[1..].iter().fold(args[0], |a, &b| self.extreme(a, b, extreme))
            }
        })
    }

    /// The smaller or the larger of two values. A tie goes to a constant, so that `max(h, 0)` is
    /// never a rounding error below 0.
    fn extreme(&mut self, a: Id, b: Id, extreme: Extreme) -> Id {
        let (a, b) = if self.should_swap(a, b) { (b, a) } else { (a, b) };
        let sign = self.sign_of_difference(a, b);
        let sign = match extreme {
            Extreme::Max => sign,
            Extreme::Min => self.apply(Op::Call(Function::Neg), &[sign]),
        };
        self.apply(Op::Pick, &[sign, a, b])
    }
}
