//! The operations that expressions are made of, and what they do to plain numbers.

use std::hint::select_unpredictable;

/// What a node computes from its arguments.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Op {
    /// A constant, or a value that the simulator supplies.
    Leaf,
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Atan2,
    Call(Function),
    Switch(Switch),
    /// 1 if a sign is one of these, else 0.
    Test(Signs),
    /// The second argument if the first is not 0, else the third.
    Select,
    /// The second argument if the first, a sign, is positive, else the third. NaN stays NaN.
    Pick,
    /// An element of one of the graph's arrays.
    Fetch(u32),
}

/// A function of one argument that is smooth wherever it has a finite value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Function {
    Neg,
    Square,
    Sqrt,
    Exp,
    Ln,
    Log10,
    Sin,
    Cos,
    Tan,
    Tanh,
}

/// A step function that never decreases.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Switch {
    /// −1, 0 or 1.
    Sign,
    Floor,
    /// How many breakpoints of one of the graph's arrays are at or below the argument.
    Cell(u32),
}

/// A set of the values that [`Switch::Sign`] gives. From the lowest, its bits stand for negative,
/// zero, positive and NaN.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signs(u8);

impl Signs {
    pub const LESS: Self = Self(0b0001);
    pub const EQUAL: Self = Self(0b0010);
    pub const GREATER: Self = Self(0b0100);
    pub const AT_MOST: Self = Self(0b0011);
    pub const AT_LEAST: Self = Self(0b0110);
    /// NaN is unequal to everything.
    pub const UNEQUAL: Self = Self(0b1101);

    pub fn contains(self, sign: f64) -> bool {
        let one_of = u8::from(sign < 0.0)
            | u8::from(sign == 0.0) << 1
            | u8::from(sign > 0.0) << 2
            | u8::from(sign.is_nan()) << 3;
        self.0 & one_of != 0
    }

    /// The same comparison with its sides swapped.
    pub fn mirrored(self) -> Self {
        let less = self.0 & Self::LESS.0;
        let greater = self.0 & Self::GREATER.0;
        let others = self.0 & !(less | greater);
        Self(others | less << 2 | greater >> 2)
    }
}

impl Op {
    pub fn arity(self) -> usize {
        match self {
            Op::Leaf => 0,
            Op::Call(_) | Op::Switch(_) | Op::Test(_) | Op::Fetch(_) => 1,
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Pow | Op::Atan2 => 2,
            Op::Select | Op::Pick => 3,
        }
    }

    pub fn is_switch(self) -> bool {
        matches!(self, Op::Switch(_))
    }
}

/// Something that a program can compute with.
pub trait Number: Copy {
    /// A constant, with no error.
    fn exactly(value: f64) -> Self;

    /// The result of `op`. Arguments past its arity are ignored, and `arrays` are the graph's.
    fn apply(op: Op, args: [&Self; 3], arrays: &[Vec<f64>]) -> Self;
}

impl Number for f64 {
    fn exactly(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn apply(op: Op, [&a, &b, &c]: [&f64; 3], arrays: &[Vec<f64>]) -> f64 {
        match op {
            Op::Leaf => a,
            Op::Add => a + b,
            Op::Sub => a - b,
            Op::Mul => a * b,
            Op::Div => a / b,
            Op::Pow => a.powf(b),
            Op::Atan2 => a.atan2(b),
            Op::Call(function) => function.of(a),
            Op::Switch(switch) => switch.of(a, arrays),
            Op::Test(signs) => f64::from(signs.contains(a)),
            Op::Select => select_unpredictable(a > 0.0, b, c),
            Op::Pick | Op::Fetch(_) if a.is_nan() => a,
            Op::Pick => select_unpredictable(a > 0.0, b, c),
            Op::Fetch(array) => arrays[array as usize][a as usize],
        }
    }
}

impl Function {
    pub fn of(self, x: f64) -> f64 {
        match self {
            Function::Neg => -x,
            Function::Square => x * x,
            Function::Sqrt => x.sqrt(),
            Function::Exp => x.exp(),
            Function::Ln => x.ln(),
            Function::Log10 => x.log10(),
            Function::Sin => x.sin(),
            Function::Cos => x.cos(),
            Function::Tan => x.tan(),
            Function::Tanh => x.tanh(),
        }
    }
}

impl Switch {
    /// The switch's value at `x`, or NaN if `x` is NaN.
    #[inline]
    pub fn of(self, x: f64, arrays: &[Vec<f64>]) -> f64 {
        match self {
            _ if x.is_nan() => x,
            Switch::Sign => f64::from(x > 0.0) - f64::from(x < 0.0),
            Switch::Floor => x.floor(),
            Switch::Cell(axis) => arrays[axis as usize].partition_point(|&point| point <= x) as f64,
        }
    }
}
