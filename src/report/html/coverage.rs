//! The section on how many tests reached each mode and transition of the specification.

use std::fmt::{Formatter, Result};

use super::automaton_drawing::{self, coverage_class};
use super::escape::Escaped;
use crate::report::Automaton;

pub fn write(f: &mut Formatter<'_>, automaton: &Automaton) -> Result {
    writeln!(f, "<section><h2>Coverage of the specification</h2>")?;
    writeln!(
        f,
        "<p>The numbers count tests. What no test reached is dashed, and the initial mode has a heavy border.</p>"
    )?;
    automaton_drawing::write(f, automaton)?;
    writeln!(f, "<table><tr><th>mode or transition</th><th>tests</th></tr>")?;
    let modes = automaton.modes.iter().map(|mode| (&mode.name, mode.tests));
    for (name, tests) in modes.chain(automaton.transitions.iter().map(|t| (&t.label, t.tests))) {
        writeln!(
            f,
            r#"<tr class="{}"><td>{}</td><td>{tests}</td></tr>"#,
            coverage_class(tests),
            Escaped(name)
        )?;
    }
    writeln!(f, "</table></section>")
}
