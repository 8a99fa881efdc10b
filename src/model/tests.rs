use super::*;
use crate::trace::Kind;

fn refusal(extra: &str) -> String {
    let base = [("states", "{ x: 0 }"), ("outputs", "{ y: x }"), ("modes", "{ run: {} }")];
    let rest = base
        .iter()
        .filter(|(key, _)| !extra.contains(&format!("{key}:")) || extra.contains("actions:"));
    let text = rest.fold(extra.to_owned(), |text, (key, value)| format!("{text}\n{key}: {value}"));
    Model::parse(&text).unwrap_err().to_string()
}

#[test]
fn mistakes_name_their_line_key_and_cause() {
    let cases = [
        (
            "modes:\n  run:\n    flow: { x: 1 - z }",
            "model.yaml:3:13: modes.run.flow.x: unknown name `z`",
        ),
        (
            "modes:\n  run:\n    flwo: {}",
            "model.yaml:3:5: modes.run.flwo: unknown key `flwo`; did you mean `flow`?",
        ),
        ("modes: { run: { flow: { q: 1 } } }", "unknown state `q`"),
        ("modes: {}", "at least one mode"),
        ("initial: rnu", "unknown mode `rnu`; did you mean `run`?"),
        (
            "transitions:\n- {}\n- { to: stop }",
            "model.yaml:3:5: transitions[1].to: unknown mode `stop`",
        ),
        ("transitions: [{ action: GO }]", "unknown action `GO`"),
        (
            "transitions: [{ guard: }]",
            "transitions[0].guard: expected a number or an expression, found nothing",
        ),
        ("transitions: [{ urgent: no }]", "expected true or false"),
        ("actions: { inputs: [GO], outputs: [GO] }", "declared twice"),
        ("definitions: { a: b + 1, b: 2 * c, c: a }", "circular: a → b → c → a"),
        ("states: { x: d }\ndefinitions: { d: x }", "initial values are circular: x → x"),
        ("parameters: { x: 1 }", "`x` is already declared under `parameters`"),
        (
            "parameters: { p: 2 * d }\ndefinitions: { d: time }",
            "a parameter is fixed, but `d` changes",
        ),
        ("parameters: { p: { range: [2, 1] } }", "wrong way round"),
        ("parameters: { p: { range: [1, 2, 3] } }", "expected a list of 2 items, found 3 items"),
        ("inputs: { u: { range: [1, 2], nominal: 0 } }", "0 is not in the range [1, 2] of `u`"),
        ("inputs: { u: { range: [0, .inf] } }", "is not a number"),
        ("definitions: { pi: 3 }", "built in"),
        ("outputs: { action: x }", "a column of every trace"),
        ("outputs: { z: z }", "unknown name `z`"),
        ("tables: { t: { x: [1, 1], values: [0, 0] } }", "tables.t.x: breakpoints must increase"),
        (
            "tables: { t: { x: [1], y: [1, 2], values: [[0]] } }",
            "tables.t.values[0]: expected a list of 2 numbers",
        ),
        ("format: 2", "newer"),
    ];
    for (text, expected) in cases {
        let message = refusal(text);
        assert!(message.contains(expected), "{text}: {message}");
    }
}

#[test]
fn conditions_and_declared_integers_are_held_signals() {
    let text = "states: { x: 0 }\noutputs: { x: x, hot: x > 1, gear: { value: x, type: integer } }\nmodes: { run: }";
    let kinds: Vec<Kind> =
        Model::parse(text).unwrap().interface.outputs.iter().map(|output| output.kind).collect();
    assert_eq!(kinds, [Kind::Real, Kind::Boolean, Kind::Integer]);
}

/// Written out, the last definition would have 2^20000 terms.
#[test]
fn long_chains_of_definitions_are_neither_expanded_nor_recursed_into() {
    let chain: String = (0..20_000).map(|i| format!("  d{i}: d{0} + d{0}\n", i + 1)).collect();
    let model = Model::parse(&format!(
        "definitions:\n{chain}  d20000: time\noutputs: {{ y: d0 }}\nmodes: {{ run: }}"
    ))
    .unwrap();
    assert_eq!(model.output_program.size(), 20_001);
}

fn tank() -> ModelBuilder {
    Model::builder()
        .state("level", "0")
        .output("y", "level")
        .mode("filling", |mode| mode.flow("level", "1"))
}

#[test]
fn mistakes_in_code_name_their_key_and_cause() {
    let cases = [
        (Model::builder(), "modes: a model needs at least one mode"),
        (
            tank().mode("full", |mode| mode.flow("level", "q")),
            "modes.full.flow.level: unknown name `q`",
        ),
        (tank().transition(|jump| jump.to("ful")), "transitions[0].to: unknown mode `ful`"),
        (tank().transition(|jump| jump.action("GO")), "transitions[0].action: unknown action `GO`"),
        (tank().definition("d", "1 +"), "definitions.d: expected a number"),
        (
            tank().input("level", 0.0..=1.0),
            "states.level: `level` is already declared under `inputs`",
        ),
        (tank().input("u", 0.0..=f64::NAN), "inputs.u"),
        (tank().input("u", 0.0..=f64::INFINITY), "inputs.u"),
        (tank().parameter("p", f64::NAN..=1.0), "parameters.p"),
        (tank().state("level", "1"), "states.level: `level` is given twice"),
        (tank().mode("filling", |mode| mode), "modes.filling: `filling` is given twice"),
        (
            tank().mode("full", |mode| mode.invariant("1").invariant("0")),
            "modes.full.invariant: `invariant` is given twice",
        ),
        (
            tank().transition(|jump| jump.reset("level", "0").reset("level", "1")),
            "transitions[0].reset.level: `level` is given twice",
        ),
    ];
    for (builder, expected) in cases {
        let message = builder.build().expect_err(expected).to_string();
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn a_model_can_be_compiled_again_with_other_parameters() {
    let model = tank().parameter("p", 1.0..=2.0).output("twice", "2 * p").build().unwrap();
    let mut source = model.source().clone();
    source.fix_parameter("p", 4.0).unwrap();
    let fixed = source.build().unwrap();
    assert_eq!(model.graph.value(model.outputs[1]), None);
    assert_eq!(fixed.graph.value(fixed.outputs[1]), Some(8.0));
}
