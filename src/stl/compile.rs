//! Looks up the names in formulas, and tells their logic from their arithmetic.

use std::collections::HashMap;
use std::ops::Range;

use super::arithmetic::Arithmetic;
use super::formula::{Formulas, Node, Operator, Part, Source, Terms};
use super::order::compile_order;
use super::scope::{Meaning, Scope};
use super::syntax::{Connective, Infix, Item, Mistake, Relation, Syntax};
use crate::expr::{self, Id};
use crate::trace::TimeUnit;
use crate::words::{self, quoted};

/// The limit on the operators of all requirements. A named part counts once for each that uses it.
const MAX_PARTS: usize = 1_000_000;

/// What a piece of a formula has turned out to be.
#[derive(Debug, Clone)]
enum Operand {
    Number(Id),
    /// A condition without temporal operators is also the number 1 or 0.
    Condition(Part, Option<Id>),
    States(usize),
    Text(String),
    Unknown(String),
}

type Spanned = (Operand, Range<usize>);
/// A cause, and the byte of the formula at which it lies.
type Refusal = (usize, String);

impl Formulas {
    /// Refuses unknown names, cycles, and constant bounds that make no window.
    pub fn compile(requirements: Vec<Syntax>, scope: &Scope) -> Result<Self, Mistake> {
        let roots = requirements.len();
        let mut syntax = requirements;
        syntax.extend(scope.definitions.iter().cloned());
        let mut named: HashMap<&str, usize> =
            syntax.iter().enumerate().map(|(index, formula)| (&*formula.name, index)).collect();
        named.retain(|name, _| !scope.names.contains_key(*name) && !expr::is_reserved(name));
        let order = compile_order(&syntax, roots, &named)?;

        let mut compiler = Compiler {
            scope,
            syntax: &syntax,
            compiled: HashMap::new(),
            arithmetic: Arithmetic::default(),
            formulas: Self {
                roots: vec![Part { node: 0, is_negated: false }; roots],
                ..Self::default()
            },
            formula: 0,
        };
        for index in order {
            let refuse = |(offset, cause): Refusal| syntax[index].mistake(offset, &cause);
            let whole = compiler.formula(index).map_err(refuse)?;
            if index < roots {
                compiler.formulas.roots[index] = compiler.condition(&whole).map_err(refuse)?;
            }
            if named.get(&*syntax[index].name) == Some(&index) {
                compiler.compiled.insert(&syntax[index].name, whole.0);
            }
        }
        let Compiler { formulas, arithmetic, .. } = compiler;
        let formulas = Self { syntax, graph: arithmetic.graph, ..formulas };
        let mut parts = 0;
        for (root, syntax) in formulas.roots.iter().zip(&formulas.syntax) {
            parts += formulas.nodes_of(*root).len();
            if parts > MAX_PARTS {
                let cause = format!("the requirements are over the limit of {MAX_PARTS} parts");
                return Err(Mistake::of_whole(&syntax.name, cause));
            }
        }
        if formulas.parameters_of_bounds().is_empty() {
            formulas.horizons(&[])?;
        }
        Ok(formulas)
    }
}

struct Compiler<'a> {
    scope: &'a Scope,
    syntax: &'a [Syntax],
    compiled: HashMap<&'a str, Operand>,
    arithmetic: Arithmetic,
    formulas: Formulas,
    /// The one that is being compiled.
    formula: usize,
}

impl Compiler<'_> {
    fn formula(&mut self, index: usize) -> Result<Spanned, Refusal> {
        self.formula = index;
        let mut stack: Vec<Spanned> = Vec::new();
        for (item, span) in &self.syntax[index].items {
            let operands = stack.split_off(stack.len() - item.operands());
            stack.push((self.item(item, &operands, span)?, span.clone()));
        }
        Ok(stack.remove(0))
    }

    fn item(
        &mut self,
        item: &Item,
        operands: &[Spanned],
        span: &Range<usize>,
    ) -> Result<Operand, Refusal> {
        let here = |cause| (span.start, cause);
        Ok(match item {
            Item::Number(value) => Operand::Number(self.arithmetic.graph.constant(*value)),
            Item::Second => {
                let unit = self.scope.time_unit.unwrap_or(TimeUnit::SECOND);
                Operand::Number(self.arithmetic.graph.constant(unit.length().recip()))
            }
            Item::Name(name) => self.name(name).map_err(here)?,
            Item::Text(text) => Operand::Text(text.clone()),
            Item::Negate => {
                let value = self.number(&operands[0])?;
                Operand::Number(self.arithmetic.apply("-x0", &[value]).map_err(here)?)
            }
            Item::Not => {
                let part = self.condition(&operands[0])?;
                let value = self.any_number(&operands[0]);
                let negated =
                    value.map(|value| self.arithmetic.apply("1 - abs(sign(x0))", &[value]));
                Operand::Condition(!part, negated.transpose().map_err(here)?)
            }
            Item::Call(function, 1) if function == "rise" || function == "fall" => {
                let body = self.condition(&operands[0])?;
                let rising = if function == "rise" { body } else { !body };
                Operand::Condition(self.node(Operator::Rise(rising), span), None)
            }
            Item::Call(function, _) => {
                let arguments = operands.iter().map(|operand| self.number(operand));
                let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
                Operand::Number(self.arithmetic.call(function, &arguments).map_err(here)?)
            }
            Item::Window(quantifier, direction) => {
                let bounds = self.bounds(&operands[0], &operands[1])?;
                let body = self.condition(&operands[2])?;
                let window = Operator::Window(*quantifier, *direction, bounds, body);
                Operand::Condition(self.node(window, span), None)
            }
            Item::Infix(Infix::Until(direction)) => {
                let bounds = self.bounds(&operands[1], &operands[2])?;
                let parts = [self.condition(&operands[0])?, self.condition(&operands[3])?];
                Operand::Condition(
                    self.node(Operator::Until(*direction, bounds, parts), span),
                    None,
                )
            }
            Item::Infix(infix @ Infix::Arithmetic(_)) => {
                let values = [self.number(&operands[0])?, self.number(&operands[1])?];
                Operand::Number(self.arithmetic.infix(*infix, values).map_err(here)?)
            }
            Item::Infix(Infix::Compare(relation)) => self.comparison(*relation, operands, span)?,
            Item::Infix(infix) => self.logic(*infix, operands, span)?,
        })
    }

    fn name(&mut self, name: &str) -> Result<Operand, String> {
        let source = match self.scope.names.get(name) {
            Some(Meaning::Signal(column)) => Source::Signal(*column),
            Some(Meaning::Parameter(index)) => Source::Parameter(*index),
            Some(Meaning::Action) => Source::Action(name.to_owned()),
            Some(Meaning::States(column)) => return Ok(Operand::States(*column)),
            Some(Meaning::Constant(value)) => {
                return Ok(Operand::Number(self.arithmetic.graph.constant(*value)));
            }
            None if name == "time" => Source::Time,
            None if expr::is_reserved(name) => {
                return self.arithmetic.apply(name, &[]).map(Operand::Number);
            }
            None => {
                let unknown = || Operand::Unknown(name.to_owned());
                return Ok(self.compiled.get(name).cloned().unwrap_or_else(unknown));
            }
        };
        Ok(Operand::Number(self.arithmetic.variable(source, 0)))
    }

    fn comparison(
        &mut self,
        relation: Relation,
        operands: &[Spanned],
        span: &Range<usize>,
    ) -> Result<Operand, Refusal> {
        let here = |cause| (span.start, cause);
        if let (Operand::States(column), Operand::Text(text))
        | (Operand::Text(text), Operand::States(column)) = (&operands[0].0, &operands[1].0)
            && matches!(relation, Relation::Equal | Relation::Unequal)
        {
            let is_in_state = self.arithmetic.variable(Source::State(*column, text.clone()), 0);
            let expression = if relation == Relation::Equal { "x0" } else { "1 - x0" };
            return self
                .arithmetic
                .apply(expression, &[is_in_state])
                .map(Operand::Number)
                .map_err(here);
        }
        let sides = [self.number(&operands[0])?, self.number(&operands[1])?];
        let atom = Operator::Atom(Some(relation), self.arithmetic.terms(sides).map_err(here)?);
        let value = self.arithmetic.infix(Infix::Compare(relation), sides).map_err(here)?;
        Ok(Operand::Condition(self.node(atom, span), Some(value)))
    }

    fn logic(
        &mut self,
        infix: Infix,
        operands: &[Spanned],
        span: &Range<usize>,
    ) -> Result<Operand, Refusal> {
        operands.iter().try_for_each(|operand| self.check_is_no_literal(operand))?;
        let left = self.condition(&operands[0])?;
        let right = self.condition(&operands[1])?;
        let mut join = |connective, parts| self.node(Operator::Logic(connective, parts), span);
        let part = match infix {
            Infix::Logic(Connective::Implies) => join(Connective::Implies, [!left, right]),
            Infix::Logic(connective) => join(connective, [left, right]),
            _ => {
                let both = join(Connective::And, [left, right]);
                let neither = join(Connective::And, [!left, !right]);
                let same = join(Connective::Or, [both, neither]);
                if infix == Infix::Iff { same } else { !same }
            }
        };
        let values = self.any_number(&operands[0]).zip(self.any_number(&operands[1]));
        let value = values.map(|values| self.arithmetic.infix(infix, values.into())).transpose();
        Ok(Operand::Condition(part, value.map_err(|cause| (span.start, cause))?))
    }

    /// Refuses a written number beside a connective. It would settle the formula whatever the trace
    /// has, as in `gear == 1 or 2`, or in `x => 5` for `x >= 5`.
    fn check_is_no_literal(&self, (operand, span): &Spanned) -> Result<(), Refusal> {
        let text = &self.syntax[self.formula].text[span.clone()];
        let has_name =
            || text.contains('`') || expr::tokens(text).any(|token| expr::is_name(&text[token]));
        if !matches!(operand, Operand::Number(_)) || has_name() {
            return Ok(());
        }
        let advice = "compare it with `==` or `>=`, or write `true` or `false`";
        Err((
            span.start,
            format!("{} is a number, but a condition is needed; {advice}", quoted(text)),
        ))
    }

    fn bounds(&mut self, from: &Spanned, to: &Spanned) -> Result<Terms, Refusal> {
        let values = [self.number(from)?, self.number(to)?];
        let terms = self.arithmetic.terms(values).map_err(|cause| (from.1.start, cause))?;
        if terms.variables.iter().any(|(_, read)| !matches!(read.source, Source::Parameter(_))) {
            let cause = "a bound is made of numbers and parameters, and may not change with time";
            return Err((from.1.start, cause.into()));
        }
        Ok(terms)
    }

    fn node(&mut self, operator: Operator, span: &Range<usize>) -> Part {
        self.formulas.nodes.push(Node { operator, formula: self.formula, span: span.clone() });
        Part { node: self.formulas.nodes.len() - 1, is_negated: false }
    }

    fn any_number(&self, (operand, _): &Spanned) -> Option<Id> {
        match operand {
            Operand::Number(value) => Some(*value),
            Operand::Condition(_, value) => *value,
            _ => None,
        }
    }

    fn number(&self, operand: &Spanned) -> Result<Id, Refusal> {
        self.any_number(operand).ok_or_else(|| self.misuse(operand))
    }

    fn condition(&mut self, operand: &Spanned) -> Result<Part, Refusal> {
        let value = match &operand.0 {
            Operand::Condition(part, _) => return Ok(*part),
            Operand::Unknown(name) if self.scope.has_unlisted_actions => {
                self.formulas.absent_actions.insert(name.clone());
                self.arithmetic.variable(Source::Action(name.clone()), 0)
            }
            _ => self.number(operand)?,
        };
        let terms =
            self.arithmetic.terms([value, value]).map_err(|cause| (operand.1.start, cause))?;
        Ok(self.node(Operator::Atom(None, terms), &operand.1))
    }

    /// Why an operand is no number.
    fn misuse(&self, (operand, span): &Spanned) -> Refusal {
        let text = quoted(&self.syntax[self.formula].text[span.clone()]);
        let cause = match operand {
            Operand::Unknown(name) => {
                let own = &self.syntax[self.formula].name;
                let formulas = self.syntax.iter().map(|formula| &formula.name);
                let others = formulas.filter(|other| *other != own);
                words::unknown(
                    "name",
                    name,
                    self.scope.names.keys().chain(&self.scope.unread).chain(others),
                )
            }
            Operand::States(_) => format!("{text} holds text; compare it as in `mode == \"idle\"`"),
            Operand::Text(_) => {
                format!("{text} can only be compared with a signal that holds text")
            }
            _ => format!("{text} is a temporal formula, but a number is needed here"),
        };
        (span.start, cause)
    }
}
