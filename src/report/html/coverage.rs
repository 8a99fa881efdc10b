//! The section on how many tests reached each mode and transition of the specification.

use std::fmt::{Formatter, Result};

use super::automaton_drawing::{self, coverage_class};
use super::escape::Escaped;
use crate::report::Automaton;

pub fn write(f: &mut Formatter<'_>, automaton: &Automaton) -> Result {
    writeln!(f, "<section><h2>Coverage of the specification</h2>")?;
    writeln!(
        f,
        "<p>The numbers count tests. Guards are in brackets, and ↻ marks a transition that stays in its mode. What no test reached is red and dashed. An initial mode has a heavy border.</p>"
    )?;
    automaton_drawing::write(f, automaton)?;
    let has_guards = automaton.transitions.iter().any(|transition| transition.guard.is_some());
    let heading = if has_guards { "<th>guard</th>" } else { "" };
    writeln!(f, "<table><tr><th>mode or transition</th><th>tests</th>{heading}</tr>")?;
    let modes = automaton.modes.iter().map(|mode| (&mode.name, mode.tests, None));
    let transitions = automaton.transitions.iter().map(|t| (&t.label, t.tests, t.guard.as_deref()));
    for (name, tests, guard) in modes.chain(transitions) {
        let class = coverage_class(tests);
        write!(f, r#"<tr class="{class}"><td>{}</td><td>{tests}</td>"#, Escaped(name))?;
        if has_guards {
            let guard = guard.unwrap_or("").split_whitespace().collect::<Vec<_>>().join(" ");
            write!(f, "<td><code>{}</code></td>", Escaped(&guard))?;
        }
        writeln!(f, "</tr>")?;
    }
    writeln!(f, "</table></section>")
}
