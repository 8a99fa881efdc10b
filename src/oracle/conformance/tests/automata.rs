//! Random small automata that neither lock time nor jump without end.

use proptest::prelude::*;

/// A stable flow for each state, and a deadline for the mode's clock.
fn mode() -> impl Strategy<Value = (String, Option<f64>)> {
    let flow = (0..6_usize, -5..=5_i32, 1..=3_i32).prop_map(|(shape, level, pace)| match shape {
        0 => format!("x: {pace} * ({level} - x), z: x - z"),
        1 => format!("x: u + {level} - x"),
        2 => format!("x: z, z: {pace} * ({level} - x) - z"),
        3 => format!("x: 0.3 * {level}, z: -z"),
        // A choice between these does not show until later.
        4 => "x: 0".to_owned(),
        _ => format!("z: {pace}"),
    });
    (flow, prop::option::of((5..20).prop_map(|tenths| f64::from(tenths) / 10.0)))
}

/// What follows `from` in a transition, how long the clock must have run, and the rest of its guard.
fn transition(modes: usize) -> impl Strategy<Value = (String, f64, String)> {
    let action = prop::sample::select(&["", "", "action: A, ", "action: B, "][..]);
    let reset =
        prop::sample::select(&["", "", "", ", x: 0", ", z: 0.5 * x", ", z: 5 * u", ", x: z"][..]);
    let guard = (0..5_usize, -3..=3_i32).prop_map(|(shape, level)| match shape {
        0 => format!(" && x >= {level}"),
        1 => format!(" && x <= {level}"),
        2 => format!(" && abs(z - {level}) < 0.7"),
        3 => " && u > 0".to_owned(),
        _ => String::new(),
    });
    let wait = prop::sample::select(&[0.2, 0.3, 0.4, 1.0][..]);
    (0..modes, action, reset, guard, prop::bool::weighted(0.3), wait).prop_map(
        |(to, action, reset, guard, urgent, wait)| {
            (format!("to: m{to}, {action}reset: {{ c: 0{reset} }}, urgent: {urgent}"), wait, guard)
        },
    )
}

pub fn automaton() -> impl Strategy<Value = String> {
    let parts = (2..=3_usize).prop_flat_map(|modes| {
        let leaving = prop::collection::vec(transition(modes), 1..=2);
        prop::collection::vec((mode(), leaving, prop::option::of((0..modes, -3..=3_i32))), modes)
    });
    parts.prop_map(|parts| {
        let mut modes = String::new();
        let mut transitions = String::new();
        for (index, ((flow, deadline), leaving, input)) in parts.into_iter().enumerate() {
            let invariant = deadline.map_or("true".to_owned(), |deadline| format!("c <= {deadline}"));
            modes += &format!("  m{index}: {{ flow: {{ c: 1, {flow} }}, invariant: {invariant} }}\n");
            for (place, (transition, wait, guard)) in leaving.iter().enumerate() {
                // The way out at a deadline depends on the clock alone.
                let guard = if place == 0 && deadline.is_some() { "" } else { guard };
                let wait = wait.min(deadline.unwrap_or(*wait));
                transitions += &format!("- {{ from: m{index}, {transition}, guard: c >= {wait}{guard} }}\n");
            }
            if let Some((to, level)) = input {
                transitions += &format!("- {{ from: m{index}, to: m{to}, action: GO, guard: x >= {level}, reset: {{ c: 0 }} }}\n");
            }
        }
        format!(
            "inputs: {{ u: {{ range: [-1, 1] }} }}\nstates: {{ c: 0, x: 1, z: 0 }}\noutputs: [x]\n\
             actions: {{ inputs: [GO], outputs: [A, B] }}\nmodes:\n{modes}transitions:\n{transitions}"
        )
    })
}
