//! Units of signals, as files spell them.
//!
//! Only an SI prefix is ever converted. Any other difference, as between °C and K, is for the user
//! to judge.

/// The symbols that take a prefix, each with the words for it.
const PREFIXABLE: [(&str, &[&str]); 31] = [
    ("m", &["meter", "metre"]),
    ("g", &["gram"]),
    ("s", &["second", "sec"]),
    ("A", &["ampere", "amp"]),
    ("K", &["kelvin"]),
    ("V", &["volt"]),
    ("W", &["watt"]),
    ("N", &["newton"]),
    ("J", &["joule"]),
    ("Pa", &["pascal"]),
    ("Hz", &["hertz"]),
    ("Ω", &["ohm"]),
    ("L", &["liter", "litre"]),
    ("rad", &["radian"]),
    ("bar", &["bar"]),
    ("var", &["var"]),
    ("mol", &[]),
    ("C", &[]),
    ("F", &[]),
    ("S", &[]),
    ("T", &[]),
    ("H", &[]),
    ("Wb", &[]),
    ("Wh", &[]),
    ("Ah", &[]),
    ("VA", &[]),
    ("eV", &[]),
    ("lx", &[]),
    ("byte", &["byte"]),
    ("bit", &["bit"]),
    ("bps", &[]),
];
/// The units that take no prefix, each with its spellings in lower case and without spaces.
const PLAIN: [&[&str]; 15] = [
    &["°c", "degc", "oc", "℃", "celsius"],
    &["°f", "degf", "fahrenheit"],
    &["°", "deg", "degree", "degrees"],
    &["%", "percent"],
    &["min", "minute", "minutes"],
    &["hr", "hour", "hours"],
    &["rpm"],
    &["ppm"],
    &["db"],
    &["dbm"],
    &["psi"],
    &["mph"],
    &["ft"],
    &["lb"],
    &["lbf"],
];
/// Each prefix with its power of ten.
const PREFIXES: [(&str, i32); 15] = [
    ("", 0),
    ("f", -15),
    ("p", -12),
    ("n", -9),
    ("u", -6),
    ("µ", -6),
    ("μ", -6),
    ("m", -3),
    ("k", 3),
    ("M", 6),
    ("G", 9),
    ("micro", -6),
    ("milli", -3),
    ("kilo", 3),
    ("mega", 6),
];
/// Units with a prefix that is rare on others, where `dV` or `cT` is more likely a name, and the
/// few that `B` takes. `KB` is not among them, since it is as often 1024 bytes.
const RARELY_PREFIXED: [(&str, &str, i32); 12] = [
    ("cm", "m", -2),
    ("dm", "m", -1),
    ("cL", "L", -2),
    ("dL", "L", -1),
    ("hL", "L", 2),
    ("cN", "N", -2),
    ("hPa", "Pa", 2),
    ("B", "byte", 0),
    ("kB", "byte", 3),
    ("MB", "byte", 6),
    ("GB", "byte", 9),
    ("TB", "byte", 12),
];
/// What meters write after `V` or `A` to say how it is measured, as in `mVrms`.
const MEASURES: [&str; 6] = ["rms", "pp", "pk", "peak", "dc", "ac"];
/// Longer text is no unit. The limit also keeps the powers of ten small.
const MAX_BYTES: usize = 40;

/// A product of symbols, with all their prefixes gathered into one power of ten.
#[derive(Debug, Clone, PartialEq)]
pub struct Unit {
    /// Each symbol with its exponent. One that we do not know stands for itself.
    factors: Vec<(String, i32)>,
    power_of_ten: i32,
    is_known: bool,
}

/// A multiplication by a power of ten.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Conversion(i32);

impl Conversion {
    pub fn changes_nothing(self) -> bool {
        self.0 == 0
    }

    pub fn apply(self, value: f64) -> f64 {
        // 1000 is a float and 0.001 is not, so dividing rounds better.
        let factor = 10_f64.powi(self.0.abs());
        if self.0 < 0 { value / factor } else { value * factor }
    }
}

impl Unit {
    /// Reads a unit such as `mV`, `Volts`, `kN-m` or `mm/s^2`. All after a `/` is the denominator.
    pub fn parse(text: &str) -> Self {
        let lone = |symbol: &str, is_known| Self {
            factors: vec![(symbol.to_owned(), 1)],
            power_of_ten: 0,
            is_known,
        };
        match plain(&text.replace(' ', "")) {
            Some(symbol) => lone(symbol, true),
            None => Self::of_product(text).unwrap_or_else(|| lone(text, false)),
        }
    }

    /// Whether a text is made only of units that we know. A bare `B` is far more often a name.
    pub fn is_known(text: &str) -> bool {
        text.len() <= MAX_BYTES && text != "B" && Self::parse(text).is_known
    }

    /// What turns a value in one unit into the other, if they differ at most in their prefixes.
    pub fn conversion(from: &str, to: &str) -> Option<Conversion> {
        let from = Self::parse(from);
        let to = Self::parse(to);
        let power = from.power_of_ten - to.power_of_ten;
        (from.factors == to.factors && power.abs() < f64::MAX_10_EXP).then_some(Conversion(power))
    }

    /// The known unit in a name such as `U [mV]`, `U (mV)`, `U, mV`, `U / mV`, `U in mV` or `U_mV`,
    /// after the name without it.
    pub fn in_name(name: &str) -> Option<(String, &str)> {
        let bracketed = name.rmatch_indices(['[', '(']).find_map(|(open, bracket)| {
            let inside = &name[open + 1..];
            let closing = if bracket == "[" { ']' } else { ')' };
            let (close, _) = inside.char_indices().take(MAX_BYTES).find(|&(_, c)| c == closing)?;
            let unit = inside[..close].trim();
            let is_unit = Self::is_known(unit) || unit == "B";
            // `der(m)` is the derivative of a variable.
            (is_unit && !name[..open].ends_with("der"))
                .then(|| (format!("{}{}", name[..open].trim_end(), &inside[close + 1..]), unit))
        });
        let (start, rest) = name.split_at(name.find(" (").unwrap_or(name.len()));
        let trailing = |mark| {
            let (stem, unit) =
                if mark == "/" { start.split_once(mark) } else { start.rsplit_once(mark) }?;
            Self::is_known(unit.trim()).then(|| (format!("{}{rest}", stem.trim_end()), unit.trim()))
        };
        bracketed.or_else(|| [",", " in ", "_", "/"].into_iter().find_map(trailing))
    }

    fn of_product(text: &str) -> Option<Self> {
        let mut unit = Self { factors: Vec::new(), power_of_ten: 0, is_known: true };
        let is_letter = |c: char| c.is_alphabetic() || matches!(c, '°' | '%');
        let mut rest = if text.starts_with("1/") { &text[1..] } else { text };
        let mut sign = 1;
        while let Some(next) = rest.chars().next().filter(|_| text.len() <= MAX_BYTES) {
            if is_letter(next) {
                let (symbol, after) =
                    rest.split_at(rest.find(|c| !is_letter(c)).unwrap_or(rest.len()));
                let (exponent, after) = exponent(after);
                unit.multiply(symbol, sign * exponent);
                rest = after;
            } else {
                sign = if next == '/' { -1 } else { sign };
                rest = rest.strip_prefix([' ', '*', '·', '⋅', '.', '-', '/', '(', ')'])?;
            }
        }
        (!unit.factors.is_empty()).then_some(unit)
    }

    fn multiply(&mut self, text: &str, exponent: i32) {
        // A torque is the one product that is mostly written without a sign.
        if let Some(force) = text.strip_suffix('m').filter(|force| force.ends_with('N')) {
            self.multiply(force, exponent.signum());
            return self.multiply("m", exponent);
        }
        if let Some((base, measure)) = without_measure(text) {
            self.multiply(base, exponent);
            return self.factors.push((measure.to_owned(), exponent));
        }
        let known = symbol(text);
        self.is_known &= known.is_some();
        let (symbol, power) = known.unwrap_or((text, 0));
        self.power_of_ten += power * exponent;
        self.factors.push((symbol.to_owned(), exponent));
    }
}

fn plain(text: &str) -> Option<&'static str> {
    let lower = if text == "h" { "hr".to_owned() } else { text.to_lowercase() };
    PLAIN.iter().find(|spellings| spellings.contains(&&*lower)).map(|spellings| spellings[0])
}

/// The two parts of a unit such as `mVrms` or `VDC`.
fn without_measure(text: &str) -> Option<(&str, &'static str)> {
    let (base, rest) = text.split_at(text.find(['V', 'A'])? + 1);
    let measure = MEASURES.into_iter().find(|measure| measure.eq_ignore_ascii_case(rest))?;
    // `ADC` is nearly always a converter.
    symbol(base).filter(|_| text != "ADC").map(|_| (base, measure))
}

/// The symbol that a word stands for, and the power of ten of its prefix.
fn symbol(text: &str) -> Option<(&'static str, i32)> {
    let unprefixed = |rest: &str| {
        let word = rest.to_lowercase();
        let is_named = |(symbol, words): &&(&str, &[&str])| {
            *symbol == rest || words.contains(&word.strip_suffix('s').unwrap_or(&word))
        };
        let respelt = match rest {
            "l" => Some("L"),
            "\u{2126}" => Some("Ω"),
            _ => None,
        };
        respelt.or_else(|| PREFIXABLE.iter().find(is_named).map(|(symbol, _)| *symbol))
    };
    let prefixed = |&(prefix, power): &(&str, i32)| {
        let (start, rest) = text.split_at_checked(prefix.len())?;
        let is_word = prefix.chars().count() > 1;
        let matches = start == prefix || (is_word && start.eq_ignore_ascii_case(prefix));
        matches.then(|| unprefixed(rest)).flatten().map(|symbol| (symbol, power))
    };
    let rare = RARELY_PREFIXED.iter().find(|(spelling, ..)| *spelling == text);
    (plain(text).map(|symbol| (symbol, 0)))
        .or(rare.map(|&(_, symbol, power)| (symbol, power)))
        .or_else(|| PREFIXES.iter().find_map(prefixed))
}

/// The exponent at the start of a text, such as `^2`, `-1` or `³`, and what follows. 1 if there is none.
fn exponent(text: &str) -> (i32, &str) {
    let unmarked = text.strip_prefix("**").or(text.strip_prefix('^')).unwrap_or(text);
    let unsigned = unmarked.strip_prefix(['-', '⁻']).unwrap_or(unmarked);
    let mut chars = unsigned.chars();
    let size = match chars.next() {
        Some('1' | '¹') => 1,
        Some('2' | '²') => 2,
        Some('3' | '³') => 3,
        Some('4' | '⁴') => 4,
        _ => return (1, text),
    };
    (if unsigned.len() < unmarked.len() { -size } else { size }, chars.as_str())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prefixes_are_converted_with_their_exponents() {
        let cases = [
            ("mV", "Volts", 1e-3),
            ("Millivolts", "V", 1e-3),
            ("kN-m", "Nm", 1e3),
            ("mm^2", "m²", 1e-6),
            ("m/ms", "m s-1", 1e3),
            ("g/cm3", "kg/m^3", 1e3),
            ("kg/cycle", "g/cycle", 1e3),
            ("hPa", "kPa", 0.1),
            ("kOhm", "Ω", 1e3),
            ("MW", "mW", 1e9),
            ("mVrms", "VRMS", 1e-3),
            ("mADC", "Adc", 1e-3),
            ("Deg C", "°C", 1.0),
            ("kB", "B", 1e3),
            ("MB/s", "Bytes/s", 1e6),
            ("kbit/s", "Mbit/s", 1e-3),
        ];
        for (from, to, factor) in cases {
            assert_eq!(Unit::conversion(from, to).unwrap().apply(1.0), factor, "{from} to {to}");
        }
    }

    #[test]
    fn a_letter_that_only_looks_like_a_prefix_is_none() {
        let cases = [
            ("min", "in"),
            ("ft", "t"),
            ("Pa", "a"),
            ("dB", "B"),
            ("KB", "B"),
            ("KiB", "kB"),
            ("kB", "kbit"),
            ("Nm", "nm"),
            ("mph", "ph"),
            ("mVrms", "Vpp"),
            ("mVrms", "V"),
            ("°C", "K"),
        ];
        for (from, to) in cases {
            assert_eq!(Unit::conversion(from, to), None, "{from} to {to}");
        }
    }

    #[test]
    fn a_name_gives_only_a_unit_that_is_known() {
        for name in ["U [mV]", "U(mV)", "U, mV", "U / mV", "U in mV", "U_mV"] {
            assert_eq!(Unit::in_name(name), Some(("U".into(), "mV")), "{name}");
        }
        assert_eq!(Unit::in_name("T [C](Hourly)"), Some(("T(Hourly)".into(), "C")));
        assert_eq!(Unit::in_name("heap [B]"), Some(("heap".into(), "B")));
        for name in ["y[1]", "phase_B", "v(out)", "der(m)", "a_b", "raw_ADC"] {
            assert_eq!(Unit::in_name(name), None, "{name}");
        }
    }
}
