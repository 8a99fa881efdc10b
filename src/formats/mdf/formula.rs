//! The formula of an algebraic conversion, such as `sqrt(X) * 2 + 1`.
//!
//! Only arithmetic and the usual functions are read. What tools disagree on, such as `a^b^c`, `-a^b`
//! and the base of `log`, is refused rather than guessed.

/// The limit on the numbers, names and brackets of a formula. It also bounds the depth of recursion.
const MAX_TERMS: usize = 200;

type Function = fn(f64) -> f64;
type Operator = fn(f64, f64) -> f64;

const FUNCTIONS: [(&str, Function); 17] = [
    ("abs", f64::abs),
    ("sqrt", f64::sqrt),
    ("exp", f64::exp),
    ("ln", f64::ln),
    ("log10", f64::log10),
    ("sin", f64::sin),
    ("cos", f64::cos),
    ("tan", f64::tan),
    ("asin", f64::asin),
    ("acos", f64::acos),
    ("atan", f64::atan),
    ("arcsin", f64::asin),
    ("arccos", f64::acos),
    ("arctan", f64::atan),
    ("sinh", f64::sinh),
    ("cosh", f64::cosh),
    ("tanh", f64::tanh),
];

pub enum Formula {
    Raw,
    Number(f64),
    Unary(Function, Box<Formula>),
    Binary(Operator, Box<[Formula; 2]>),
}

impl Formula {
    /// `None` if the text is not such a formula.
    pub fn parse(text: &str) -> Option<Self> {
        let mut parser = Parser { rest: text, terms: 0 };
        parser.sum().filter(|_| parser.rest.trim().is_empty())
    }

    pub fn value(&self, raw: f64) -> f64 {
        match self {
            Self::Raw => raw,
            Self::Number(number) => *number,
            Self::Unary(function, argument) => function(argument.value(raw)),
            Self::Binary(operator, sides) => operator(sides[0].value(raw), sides[1].value(raw)),
        }
    }
}

struct Parser<'a> {
    rest: &'a str,
    terms: usize,
}

impl Parser<'_> {
    /// Moves past `token` if it comes next.
    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).inspect(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, token: &str) -> Option<()> {
        self.eat(token).then_some(())
    }

    /// Operands with operators of one precedence between them, from left to right.
    fn chain(
        &mut self,
        operators: [(&str, Operator); 2],
        operand: fn(&mut Self) -> Option<Formula>,
    ) -> Option<Formula> {
        let mut left = operand(self)?;
        while let Some((_, operator)) = operators.iter().find(|(token, _)| self.eat(token)) {
            left = Formula::Binary(*operator, Box::new([left, operand(self)?]));
        }
        Some(left)
    }

    fn sum(&mut self) -> Option<Formula> {
        self.chain([("+", |a, b| a + b), ("-", |a, b| a - b)], Self::product)
    }

    fn product(&mut self) -> Option<Formula> {
        self.chain([("*", |a, b| a * b), ("/", |a, b| a / b)], Self::power)
    }

    fn power(&mut self) -> Option<Formula> {
        let is_negated = self.rest.trim_start().starts_with('-');
        let base = self.term()?;
        if !self.eat("^") && !self.eat("**") {
            return Some(base);
        }
        let exponent = self.term().filter(|_| !is_negated)?;
        Some(Formula::Binary(f64::powf, Box::new([base, exponent])))
    }

    fn term(&mut self) -> Option<Formula> {
        self.terms += 1;
        if self.terms > MAX_TERMS {
            return None;
        } else if self.eat("-") {
            return Some(Formula::Unary(|value| -value, self.term()?.into()));
        } else if self.eat("(") {
            let inner = self.sum()?;
            return self.expect(")").map(|()| inner);
        }
        let text = self.rest.trim_start();
        if !text.starts_with(char::is_alphabetic) {
            let (number, length) = fast_float2::parse_partial(text).ok()?;
            self.rest = &text[length..];
            return Some(Formula::Number(number));
        }
        self.rest = text.trim_start_matches(char::is_alphanumeric);
        self.named(&text[..text.len() - self.rest.len()].to_lowercase())
    }

    /// The raw value, or the call of a function whose name has been read.
    fn named(&mut self, name: &str) -> Option<Formula> {
        if matches!(name, "x" | "x1") {
            return Some(Formula::Raw);
        }
        self.expect("(")?;
        let first = self.sum()?;
        let call = if name == "pow" {
            self.expect(",")?;
            Formula::Binary(f64::powf, Box::new([first, self.sum()?]))
        } else {
            let (_, function) = FUNCTIONS.iter().find(|(known, _)| *known == name)?;
            Formula::Unary(*function, first.into())
        };
        self.expect(")").map(|()| call)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_has_the_usual_precedence() {
        let cases = [
            ("X1 - 1 - 2", 1.0),
            ("2 + 3*x^2 / 8", 8.0),
            ("X**2*2", 32.0),
            ("-(X + 1) * -2e1", 100.0),
            ("pow(2, X) + SQRT(X) + X^-1", 18.25),
            ("16 / X / 2", 2.0),
        ];
        for (text, expected) in cases {
            assert_eq!(Formula::parse(text).unwrap().value(4.0), expected, "{text}");
        }
    }

    #[test]
    fn what_is_unknown_or_ambiguous_is_refused() {
        let deep = "(".repeat(100_000);
        for text in ["", "X2", "X & 1", "log(X)", "2^X^2", "-X^2", "(X", "2 X", &deep] {
            assert!(Formula::parse(text).is_none(), "{text:.20}");
        }
    }
}
