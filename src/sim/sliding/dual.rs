//! Derivatives of expressions, by dual numbers over any kind of number.

use std::f64::consts::LN_10;

use crate::expr::{Function, Graph, Id, Number, Op};
use crate::model::EventFunction;

/// A value, and its derivative in one direction.
#[derive(Debug, Clone, Copy)]
pub struct Dual<N> {
    pub value: N,
    /// `None` for exactly 0, which stays so even where a function has no finite derivative.
    pub slope: Option<N>,
}

/// An event function's argument and its derivative, given those of its leaves. `registers` is
/// scratch space of any length.
pub fn differentiate<N: Number>(
    graph: &Graph,
    function: &EventFunction,
    registers: &mut Vec<Dual<N>>,
    leaf: impl Fn(Id) -> Dual<N>,
) -> Dual<N> {
    if function.program.results().next().is_none() {
        return leaf(function.argument);
    }
    registers.resize(registers.len().max(function.argument.index() + 1), Dual::exactly(0.0));
    for &id in function.program.leaves() {
        registers[id] = leaf(id);
    }
    function.program.run(graph, registers);
    registers[function.argument]
}

fn binary<N: Number>(op: Op, a: N, b: N) -> N {
    N::apply(op, [&a, &b, &a], &[])
}

pub fn add<N: Number>(a: N, b: N) -> N {
    binary(Op::Add, a, b)
}

pub fn sub<N: Number>(a: N, b: N) -> N {
    binary(Op::Sub, a, b)
}

pub fn mul<N: Number>(a: N, b: N) -> N {
    binary(Op::Mul, a, b)
}

pub fn div<N: Number>(a: N, b: N) -> N {
    binary(Op::Div, a, b)
}

fn call<N: Number>(function: Function, a: N) -> N {
    binary(Op::Call(function), a, a)
}

/// The derivative of `function` at `x`, where its value is `y`.
fn derivative<N: Number>(function: Function, x: N, y: N) -> N {
    let one = N::exactly(1.0);
    match function {
        Function::Neg => N::exactly(-1.0),
        Function::Square => add(x, x),
        Function::Sqrt => div(N::exactly(0.5), y),
        Function::Exp => y,
        Function::Ln => div(one, x),
        Function::Log10 => div(N::exactly(1.0 / LN_10), x),
        Function::Sin => call(Function::Cos, x),
        Function::Cos => call(Function::Neg, call(Function::Sin, x)),
        Function::Tan => add(one, call(Function::Square, y)),
        Function::Tanh => sub(one, call(Function::Square, y)),
    }
}

impl<N: Number> Number for Dual<N> {
    fn exactly(value: f64) -> Self {
        Self { value: N::exactly(value), slope: None }
    }

    fn apply(op: Op, [a, b, c]: [&Self; 3], arrays: &[Vec<f64>]) -> Self {
        let x = a.value;
        let y = b.value;
        let value = N::apply(op, [&x, &y, &c.value], arrays);
        let negated = |number: N| call(Function::Neg, number);
        let radius_squared = || add(call(Function::Square, x), call(Function::Square, y));
        // What the first and the second argument add to the slope.
        let terms = match op {
            Op::Leaf | Op::Switch(_) | Op::Test(_) | Op::Fetch(_) => [None, None],
            Op::Add => [a.slope, b.slope],
            Op::Sub => [a.slope, b.slope.map(negated)],
            Op::Mul => [a.slope.map(|dx| mul(dx, y)), b.slope.map(|dy| mul(x, dy))],
            Op::Div => {
                [a.slope.map(|dx| div(dx, y)), b.slope.map(|dy| negated(div(mul(value, dy), y)))]
            }
            Op::Pow => [
                a.slope.map(|dx| mul(mul(y, binary(op, x, sub(y, N::exactly(1.0)))), dx)),
                b.slope.map(|dy| mul(mul(value, call(Function::Ln, x)), dy)),
            ],
            Op::Atan2 => [
                a.slope.map(|dx| div(mul(y, dx), radius_squared())),
                b.slope.map(|dy| negated(div(mul(x, dy), radius_squared()))),
            ],
            Op::Call(function) => [a.slope.map(|dx| mul(derivative(function, x, value), dx)), None],
            Op::Select | Op::Pick => {
                let [then, otherwise] = [b, c].map(|arg| arg.slope.unwrap_or(N::exactly(0.0)));
                [b.slope.or(c.slope).map(|_| N::apply(op, [&x, &then, &otherwise], arrays)), None]
            }
        };
        Self { value, slope: terms.into_iter().flatten().reduce(add) }
    }
}

#[test]
fn slopes_agree_with_differences() {
    use Function::{Cos, Exp, Ln, Log10, Neg, Sin, Sqrt, Square, Tan, Tanh};
    let calls = [Neg, Square, Sqrt, Exp, Ln, Log10, Sin, Cos, Tan, Tanh].map(Op::Call);
    for op in [Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Pow, Op::Atan2].into_iter().chain(calls) {
        let at = |time: f64| binary(op, 0.7 + 2.0 * time, 1.3 - 3.0 * time);
        let a = Dual { value: 0.7, slope: Some(2.0) };
        let b = Dual { value: 1.3, slope: Some(-3.0) };
        let difference = (at(1e-6) - at(-1e-6)) / 2e-6;
        assert!((binary(op, a, b).slope.unwrap() - difference).abs() < 1e-7, "{op:?}");
    }
}
