//! What a failure is shrunk to. Each fault is simple enough that its least case is known.

use crate::sandbox::Sandbox;

const TOLERANCES: &str = "tau: 0.01, epsilon: 0.01, duration: 1";

/// y = g·k·u, where FLIP sets g to `flipped` while the system is stopped.
fn amplifier(k: &str, u: &str, flipped: &str) -> String {
    format!(
        "parameters: {{ k: {{ range: {k} }} }}\ninputs: {{ u: {{ range: {u} }} }}\nstates: {{ g: 1 }}\n\
         outputs: {{ y: g*k*u }}\nactions: {{ inputs: [STOP, FLIP, GO] }}\n\
         modes: {{ run: {{}}, stopped: {{}} }}\ntransitions:\n\
         - {{ from: run, to: stopped, action: STOP }}\n- {{ from: stopped, to: run, action: GO }}\n\
         - {{ from: stopped, action: FLIP, reset: {{ g: {flipped} }} }}"
    )
}

fn shrunk_sign_error(k: &str, u: &str) -> serde_json::Value {
    Sandbox::new()
        .models(&amplifier(k, u, "-g"), &amplifier(k, u, "g"), TOLERANCES, "")
        .fails("value")
}

#[test]
fn a_sign_error_shrinks_to_ones_whatever_the_ranges() {
    for (k, u) in [("[0, 5]", "[0, 100]"), ("[0, 1]", "[0, 1e6]"), ("[0, 2500]", "[0, 3.3]")] {
        let failure = shrunk_sign_error(k, u);
        assert_eq!(failure["inputs"], "k = 1; u = 1; STOP at 0, FLIP at 0; duration 0.01");
    }
}

/// With k at its nominal 0.001, no u gives more than ±0.1.
#[test]
fn a_gross_error_does_not_hide_behind_a_tiny_nominal_value() {
    let failure = shrunk_sign_error("[0.001, 50]", "[0, 100]");
    assert_eq!(failure["inputs"], "k = 1; u = 1; STOP at 0, FLIP at 0; duration 0.01");
}

#[test]
fn five_signals_of_eight_points_shrink_to_the_two_constants_that_matter() {
    let model = |y: &str| {
        let inputs = ["a", "b", "c", "d", "e"].map(|name| format!("{name}: {{ range: [0, 10] }}"));
        format!(
            "inputs: {{ {} }}\noutputs: {{ y: '{y}' }}\nmodes: {{ m: {{}} }}",
            inputs.join(", ")
        )
    };
    let faulty = model("if(b > 6.5 && e > 2.5 && time > 0.795, 1, 0)");
    let failure = Sandbox::new().models(&model("0"), &faulty, TOLERANCES, "").fails("value");
    assert_eq!(failure["inputs"], "b = 7; e = 3; duration 0.8");
    assert!(failure["shrink_runs"].as_u64().unwrap() < 100, "{failure}");
}
