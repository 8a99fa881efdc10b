use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::formats::yaml::Document;

/// An expression of `x` and `y`, with the tables `ramp` and `map`.
struct Compiled {
    graph: Graph,
    variables: [Id; 2],
    root: Id,
}

fn compile(text: &str) -> Result<Compiled, String> {
    let mut graph = Graph::default();
    let mut names = Names::default();
    let variables = [graph.variable(), graph.variable()];
    names.values.extend([("x".to_owned(), variables[0]), ("y".to_owned(), variables[1])]);
    let tables = [
        ("ramp", "{x: [0, 1, 3], values: [0, 10, 0]}"),
        ("map", "{x: [0, 2], y: [0, 1, 2], values: [[0, 1, 2], [10, 21, 32]]}"),
    ];
    for (name, text) in tables {
        let file: TableFile = Document::parse(Path::new(name), text).unwrap().read().unwrap();
        names.tables.insert(name.to_owned(), file.build(&mut graph).unwrap());
    }
    let root = graph.lower(&Expression::parse(text)?, &names)?;
    Ok(Compiled { graph, variables, root })
}

impl Compiled {
    fn at<N: Number>(&self, x: N, y: N) -> N {
        let mut registers = self.graph.registers();
        registers[self.variables[0]] = x;
        registers[self.variables[1]] = y;
        Program::new(&self.graph, &[self.root]).run(&self.graph, &mut registers);
        registers[self.root]
    }
}

#[test]
fn expressions_have_their_usual_values() {
    let cases = [
        ("1 + x * y", 7.0),
        ("x - y - 1", -2.0),
        ("12 / x / y", 2.0),
        ("-x^2", -4.0),
        ("x^y^2", 512.0),
        ("x^-1 * 4", 2.0),
        ("- -x + +y", 5.0),
        ("1.5e1 + .5 + 2E-1*5", 16.5),
        ("x < y || x > y && false", 1.0),
        ("!(x >= 2) + (2 <= x) + (x == 2) + (y != 3) + (3 > x)", 3.0),
        ("if(x - 2, 5, 6) + if(-x, 10, 20)", 16.0),
        ("abs(x - y) + min(x, y, 1) + max(x, y) + min(y, x)", 7.0),
        ("clamp(x, 2.5, 4) + clamp(y, 0, 1) + clamp(x, 0, y)", 5.5),
        ("sign(-x) + sign(x - 2) + floor(-x / 4)", -2.0),
        ("sqrt(8 * x) + ln(exp(y)) + log10(50 * x)", 9.0),
        ("sin(pi / x) + cos(y * pi) + tan(pi / 2 / x) + tanh(x - 2)", 1.0),
        ("atan2(x, -x) / pi", 0.75),
        ("if(x > 5, sqrt(-x), 1)", 1.0),
        ("ramp(x) + ramp(x / 4) + ramp(-x) + ramp(x * y)", 10.0),
        ("map(x / 2, y / 2)", 14.0),
        ("map(y, -x) + map(-x, y)", 12.0),
    ];
    for (text, expected) in cases {
        let found = compile(text).unwrap().at(2.0, 3.0);
        assert!((found - expected).abs() < 1e-12, "{text} gave {found}");
    }
}

#[test]
fn nan_is_not_lost_in_a_function() {
    for text in
        ["max(x, 0)", "min(1, x)", "abs(x)", "sign(x)", "clamp(x, 0, 1)", "ramp(x)", "map(y, x)"]
    {
        assert!(compile(text).unwrap().at(f64::NAN, 1.0).is_nan(), "{text}");
    }
}

#[test]
fn mistakes_say_what_to_write() {
    let deep = "(".repeat(200_000);
    let cases = [
        ("1 < x < 2", "cannot be chained"),
        ("x = 1", "write `==`"),
        ("x ** 2", "write `^`"),
        ("x > 1 and y > 1", "write `&&`"),
        ("!x > 1", "needs brackets"),
        ("2 x", "expected an operator but found `x`, at character 3"),
        ("(x", "expected `)` but found the end"),
        ("", "expected a number"),
        ("1.2.3", "not a number"),
        ("z", "unknown name `z`"),
        ("sqr(x)", "did you mean `sqrt`"),
        ("map(x)", "takes 2 arguments, not 1"),
        ("ramp", "needs its arguments"),
        (&deep, "nested too deeply"),
        (&"-".repeat(200_000), "nested too deeply"),
    ];
    for (text, expected) in cases {
        let message = compile(text).err().unwrap();
        assert!(message.contains(expected) && message.len() < 250, "{message}");
    }
}

#[test]
fn a_long_sum_needs_no_deep_stack() {
    assert_eq!(compile(&["x"; 100_000].join("+")).unwrap().at(2.0, 0.0), 200_000.0);
}

#[test]
fn an_approximate_number_equals_what_it_cannot_be_told_from() {
    let equal = compile("x + 0.2 == y").unwrap();
    let above = compile("x + 0.2 > y").unwrap();
    let x = Approximate::rounded(0.1);
    let y = Approximate::rounded(0.3);
    assert_eq!((equal.at(x, y).value, above.at(x, y).value), (1.0, 0.0));
    assert_eq!(equal.at(x, Approximate::rounded(0.300_000_000_001)).value, 0.0);
}

fn expressions() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(&["x", "y", "x", "y", "2", "0.5", "3", "(-1)"][..])
        .prop_map(String::from);
    leaf.prop_recursive(4, 16, 2, |inner| {
        let forms = "(A+B) (A-B) (A*B) (A/B) (A^B) (A^3) atan2(A,B) min(A,B) if(A>B,A,1) map(A,B) abs(A) floor(A) \
                     sqrt(A) exp(A) ln(A) log10(A) sin(A) cos(A) tan(A) tanh(A) (-A)";
        (prop::sample::select(forms.split(' ').collect::<Vec<_>>()), inner.clone(), inner)
            .prop_map(|(form, a, b)| form.replace('A', &a).replace('B', &b))
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn an_enclosure_holds_every_value_along_the_way(
        text in expressions(),
        terms in prop::array::uniform2(prop::array::uniform5(-3.0..3.0)),
        width in prop::sample::select(&[1.0_f64, 0.2, 0.01][..]),
    ) {
        let compiled = compile(&text).unwrap();
        let [x, y] = terms.map(|terms: [f64; 5]| std::array::from_fn::<f64, 5, _>(|k| terms[k] * width.powi(k as i32)));
        let enclosure = compiled.at(Enclosure::polynomial(x), Enclosure::polynomial(y));
        let bounds = enclosure.bounds();
        let (middle, slope, near) = enclosure.line();
        for s in (-20..=20).map(|i| f64::from(i) / 20.0) {
            let along = |terms: [f64; 5]| terms.iter().rev().fold(0.0, |sum, term| sum * s + term);
            let value = compiled.at(along(x), along(y));
            if value.is_finite() {
                let slack = 1e-9 * (1.0 + value.abs());
                prop_assert!(bounds.low - slack <= value && value <= bounds.high + slack, "{value} outside {bounds:?}");
                prop_assert!(!near.is_finite() || (value - middle - slope * s).abs() <= near * (1.0 + 1e-9) + slack);
            }
        }
    }

    #[test]
    fn no_text_makes_the_parser_panic(text in "[xy0-9.e+*/^()<>=!&|, é-]{0,24}") {
        if let Err(message) = compile(&text) {
            prop_assert!(!message.is_empty());
        }
    }
}
