//! Small formulas and traces, made from any bytes. Their times and bounds are whole ticks.

const RELATIONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];
pub const ACTIONS: [&str; 2] = ["A", "B"];
pub const MAX_DEPTH: u8 = 3;
pub const MAX_BOUND: u8 = 3;
/// The lengths of a tick and the first times that are tried.
pub const CLOCKS: [(f64, f64); 7] = [
    (1.0, 0.0),
    (0.1, 0.0),
    (1e-9, 0.0),
    (1.0 / 3.0, -7.0),
    (0.001, 1.7e9),
    (3600.0, 0.0),
    (0.7, 12.3),
];

pub enum Formula {
    Compare { signal: usize, is_previous: bool, relation: &'static str, threshold: f64 },
    Action(&'static str),
    Not(Box<Formula>),
    Edge(&'static str, Box<Formula>),
    Logic(&'static str, Box<Formula>, Box<Formula>),
    Window(&'static str, (i32, Option<i32>), Box<Formula>),
    Until(&'static str, (i32, Option<i32>), Box<Formula>, Box<Formula>),
}

pub struct Row {
    pub tick: i32,
    pub values: [f64; 2],
    pub action: Option<&'static str>,
}

/// Any bytes as a series of choices.
pub struct Choices<'a>(pub std::slice::Iter<'a, u8>);

impl Choices<'_> {
    fn below(&mut self, count: u8) -> u8 {
        self.0.next().map_or(0, |byte| byte % count)
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[usize::from(self.below(options.len() as u8))]
    }

    pub fn formula(&mut self, depth: u8) -> Box<Formula> {
        let kind = if depth == 0 { self.below(3) } else { self.below(14) };
        let inner = depth.saturating_sub(1);
        Box::new(match kind {
            0 | 1 => Formula::Compare {
                signal: self.pick(&[0, 1]),
                is_previous: self.below(6) == 5,
                relation: self.pick(&RELATIONS),
                threshold: self.below(4).into(),
            },
            2 => Formula::Action(self.pick(&ACTIONS)),
            3 => Formula::Not(self.formula(inner)),
            4 => Formula::Edge(self.pick(&["rise", "fall"]), self.formula(inner)),
            5 | 6 => Formula::Logic(
                self.pick(&["and", "or", "->"]),
                self.formula(inner),
                self.formula(inner),
            ),
            7..=9 => Formula::Until(
                self.pick(&["until", "since"]),
                self.bounds(),
                self.formula(inner),
                self.formula(inner),
            ),
            _ => {
                let word = self.pick(&[
                    "always",
                    "eventually",
                    "always",
                    "eventually",
                    "historically",
                    "once",
                ]);
                Formula::Window(word, self.bounds(), self.formula(inner))
            }
        })
    }

    fn bounds(&mut self) -> (i32, Option<i32>) {
        let from = self.below(2) * self.below(MAX_BOUND + 1);
        let length = self.below(MAX_BOUND + 2);
        (from.into(), (length <= MAX_BOUND).then_some((from + length).into()))
    }

    pub fn rows(&mut self) -> Vec<Row> {
        let mut tick = 0;
        let has_nan = self.below(3) == 0;
        let count = 1 + self.below(12);
        let row = |row| {
            tick += if row == 0 { 0 } else { self.pick(&[1, 0, 1, 2, 0, 3]) };
            let values = [(); 2].map(|()| match self.below(9) {
                8 if has_nan => f64::NAN,
                value => f64::from(value) / 2.0,
            });
            Row { tick, values, action: self.pick(&[None, None, Some("A"), Some("B")]) }
        };
        (0..count).map(row).collect()
    }
}

pub fn text(formula: &Formula, tick: f64) -> String {
    let inner = |formula| text(formula, tick);
    let bounds = |&(from, to): &(i32, Option<i32>)| {
        format!(
            "[{}, {}]",
            f64::from(from) * tick,
            to.map_or(f64::INFINITY, |to| f64::from(to) * tick)
        )
    };
    match formula {
        Formula::Compare { signal, is_previous, relation, threshold } => {
            format!("{}(s{signal}) {relation} {threshold}", if *is_previous { "prev" } else { "" })
        }
        Formula::Action(name) => (*name).to_owned(),
        Formula::Not(body) => format!("not ({})", inner(body)),
        Formula::Edge(word, body) => format!("{word}({})", inner(body)),
        Formula::Logic(word, left, right) => format!("({}) {word} ({})", inner(left), inner(right)),
        Formula::Window(word, window, body) => {
            format!("{word}{} ({})", bounds(window), inner(body))
        }
        Formula::Until(word, window, p, q) => {
            format!("({}) {word}{} ({})", inner(p), bounds(window), inner(q))
        }
    }
}
