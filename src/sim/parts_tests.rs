//! Models with parts, against their products written out.

use std::fmt::Write;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::case::named;
use crate::model::{Model, ModelSource};
use crate::trace::{Interface, Trace};

/// The source of the last of these files.
fn load(files: &[(String, String)]) -> ModelSource {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    ModelSource::load(&folder.path().join(&files[files.len() - 1].0)).unwrap()
}

/// An automaton with the modes 0 and 1. Its expressions have `X` for its state, `C` for its timer,
/// and `U` for the next automaton's state. Each array has an entry for each mode.
struct Part {
    rates: [String; 2],
    /// It takes its own action by these. It hears that of the first part, or else the second's.
    own: [Rule; 2],
    heard: [Rule; 2],
    /// For the input action that all parts have.
    sent: [Rule; 2],
}

struct Rule {
    guard: String,
    reset: String,
    target: usize,
}

fn random_part(rng: &mut ChaCha8Rng) -> Part {
    let mut number = |low: f64, high: f64| rng.random_range(low..high);
    let rates = [0, 1].map(|_| match number(0.0, 1.0) < 0.25 {
        true => "0".to_owned(),
        false => format!("{} + {} * U - X", number(-2.0, 2.0), number(-0.9, 0.9)),
    });
    let mut rules = |guard: &dyn Fn(f64) -> String, timer: &str| {
        [0, 1].map(|_| Rule {
            guard: guard(number(0.0, 1.0)),
            reset: format!("X: {} * X + 0.5 * U + {}{timer}", number(-0.5, 0.5), number(-1.0, 1.0)),
            target: usize::from(number(0.0, 1.0) < 0.5),
        })
    };
    Part {
        rates,
        own: rules(&|level| format!("C >= 0.3 && C + 0.5 * U >= 0.4 + {level}"), ", C: 0"),
        heard: rules(&|level| format!("X - U < {level}"), ""),
        sent: rules(&|level| format!("X < 0.3 + {level}"), ""),
    }
}

fn heard_by(part: usize) -> usize {
    usize::from(part == 0)
}

fn network(parts: &[Part]) -> Model {
    let mut files = Vec::new();
    let mut outer = "actions: { inputs: [GO], outputs: [a0] }\nparts:\n".to_owned();
    for (index, part) in parts.iter().enumerate() {
        let heard = format!("a{}", heard_by(index));
        let own = format!("a{index}");
        let [first, second] = &part.rates;
        let mut text = format!(
            "inputs: {{ U: }}\nstates: {{ X: {index}, C: 0 }}\noutputs: [X]\n\
             actions: {{ inputs: [GO, {heard}], outputs: [{own}] }}\n\
             modes: {{ m0: {{ flow: {{ X: {first}, C: 1 }} }}, m1: {{ flow: {{ X: {second}, C: 1 }} }} }}\ntransitions:\n"
        );
        for (action, rules) in [(&*own, &part.own), (&heard, &part.heard), ("GO", &part.sent)] {
            for (mode, Rule { guard, reset, target }) in rules.iter().enumerate() {
                writeln!(text, "- {{ from: m{mode}, to: m{target}, action: {action}, guard: {guard}, reset: {{ {reset} }} }}").unwrap();
            }
        }
        files.push((format!("p{index}.yaml"), text));
        let next = (index + 1) % parts.len();
        writeln!(outer, "  p{index}: {{ model: p{index}.yaml, inputs: {{ U: p{next}.X }} }}")
            .unwrap();
    }
    files.push(("all.yaml".to_owned(), outer + "outputs: { x0: p0.X, x1: p1.X }"));
    load(&files).build().unwrap()
}

/// The product, in which bit i of a mode's number is the mode of part i.
fn product(parts: &[Part]) -> Model {
    let all = || 0..parts.len();
    let renamed = |text: &str, part: usize| {
        let text = text.replace('X', &format!("x{part}")).replace('C', &format!("c{part}"));
        text.replace('U', &format!("x{}", (part + 1) % parts.len()))
    };
    let mut modes = String::new();
    let mut transitions = String::new();
    for mode in 0..1_usize << parts.len() {
        let of = |part: usize| mode >> part & 1;
        let flow =
            |part: usize| renamed(&format!("X: {}, C: 1", parts[part].rates[of(part)]), part);
        writeln!(
            modes,
            "  m{mode}: {{ flow: {{ {} }} }}",
            Vec::from_iter(all().map(flow)).join(", ")
        )
        .unwrap();
        let mut add = |action: &str, rules: &[(usize, &Rule)]| {
            let target =
                rules.iter().fold(mode, |to, (part, rule)| to & !(1 << part) | rule.target << part);
            let guard =
                Vec::from_iter(rules.iter().map(|(part, rule)| renamed(&rule.guard, *part)))
                    .join(" && ");
            let reset =
                Vec::from_iter(rules.iter().map(|(part, rule)| renamed(&rule.reset, *part)))
                    .join(", ");
            writeln!(transitions, "- {{ from: m{mode}, to: m{target}, {action} guard: {guard}, reset: {{ {reset} }} }}").unwrap();
        };
        add("action: GO,", &Vec::from_iter(all().map(|part| (part, &parts[part].sent[of(part)]))));
        for taker in all() {
            let hearers = Vec::from_iter(all().filter(|&part| heard_by(part) == taker));
            // The first that is enabled fires, so each set of hearers comes before its subsets.
            for set in (0..1_usize << hearers.len()).rev() {
                let mut rules = vec![(taker, &parts[taker].own[of(taker)])];
                let joining = hearers.iter().enumerate().filter(|(bit, _)| set >> bit & 1 == 1);
                rules.extend(joining.map(|(_, &part)| (part, &parts[part].heard[of(part)])));
                add(if taker == 0 { "action: a0," } else { "" }, &rules);
            }
        }
    }
    let states =
        Vec::from_iter(all().map(|part| format!("x{part}: {part}, c{part}: 0"))).join(", ");
    Model::parse(&format!(
        "states: {{ {states} }}\noutputs: [x0, x1]\nactions: {{ inputs: [GO], outputs: [a0] }}\n\
         modes:\n{modes}transitions:\n{transitions}"
    ))
    .unwrap()
}

#[test]
fn random_networks_have_the_traces_of_their_products() {
    let mut case = named::Case::new(5.0);
    for time in 1..5 {
        case = case.action(time.into(), "GO");
    }
    let mut actions = 0;
    for seed in 0..60 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let parts = Vec::from_iter((0..2 + seed % 2).map(|_| random_part(&mut rng)));
        let [a, b] =
            [network(&parts), product(&parts)].map(|model| model.simulate(&case, 0.25).unwrap());
        assert!(
            a.actions().map(|action| action.1).eq(b.actions().map(|action| action.1)),
            "{seed}"
        );
        let numbers = |trace: &Trace| [trace.times(), trace.column(0), trace.column(1)].concat();
        assert_eq!(a.times().len(), b.times().len(), "{seed}");
        for (a, b) in numbers(&a).into_iter().zip(numbers(&b)) {
            assert!((a - b).abs() < 1e-6, "{seed}: {a} and {b}");
        }
        actions += a.actions().count();
    }
    assert!(actions > 300, "{actions}");
}

/// A row of relays, each of which is warmed by the one before.
fn relays(count: usize) -> Model {
    let relay = "inputs: { u: }\nstates: { x: 0 }\noutputs: [x]\n\
                 modes: { on: { flow: { x: 3 + u - x } }, off: { flow: { x: -x } } }\n\
                 transitions: [{ from: on, to: off, guard: x >= 2 }, { from: off, to: on, guard: x <= 1 }]";
    let mut outer = "outputs: [r0.x]\nparts:\n".to_owned();
    for index in 0..count {
        let before = (index + count - 1) % count;
        writeln!(
            outer,
            "  r{index}: {{ model: relay.yaml, inputs: {{ u: r{before}.x / {} }} }}",
            index + 2
        )
        .unwrap();
    }
    load(&[("relay.yaml".into(), relay.into()), ("all.yaml".into(), outer)]).build().unwrap()
}

#[test]
fn the_compiled_size_grows_with_the_sum_of_the_parts() {
    let size =
        |model: &Model| model.modes.iter().map(|mode| mode.switch_program.size()).sum::<usize>();
    let many = relays(40);
    assert!(size(&many) <= 10 * size(&relays(4)));
    assert!(many.simulate(&named::Case::new(3.0), 1.0).unwrap().times().len() > 2 * 40);
}

#[test]
fn a_part_that_is_cut_out_becomes_inputs_and_outputs() {
    let counter = "states: { n: 0 }\noutputs: [n]\nactions: { inputs: [PING] }\n\
                   transitions: [{ action: PING, reset: { n: n + 1 } }]";
    let outer = "outputs: { y: 2 * code.out }\nactions: { outputs: [PING] }\nparts:\n  \
                 code: { library: x.so, inputs: { e: 10 + counter.n } }\n  counter: { model: counter.yaml }";
    let mut source =
        load(&[("counter.yaml".into(), counter.into()), ("all.yaml".into(), outer.into())]);
    let interface = Interface::new().input("e", 0.0..=1.0).output("out").output_action("PING");
    source.cut_out("code", &interface, 1.0).unwrap();
    let case = named::Case::new(2.0).constant("code.out", 3.0).action(1.0, "code.PING");
    let trace = source.build().unwrap().simulate(&case, 1.0).unwrap();
    assert_eq!(trace.signal("y").unwrap(), [6.0; 4]);
    assert_eq!(trace.signal("code.e").unwrap(), [10.0, 10.0, 11.0, 11.0]);
    assert_eq!(Vec::from_iter(trace.actions()), [(1.0, "PING")]);
}

const PINGER: &str = "states: { n: 0 }\noutputs: [n]\nactions: { outputs: [P] }\n\
                      transitions: [{ every: 1, action: P }]";

fn with_pinger(outer: &str) -> ModelSource {
    let outer = format!("parts: {{ src: {{ model: src.yaml }} }}\n{outer}");
    load(&[("src.yaml".into(), PINGER.into()), ("all.yaml".into(), outer)])
}

#[test]
fn an_outer_output_action_must_be_emitted() {
    let error = with_pinger("outputs: [src.n]\nactions: { outputs: [PP] }").build().unwrap_err();
    assert!(error.to_string().contains("all.yaml:3:"), "{error}");
    assert!(error.to_string().contains("`PP`; did you mean `P`?"), "{error}");

    let own = with_pinger(
        "outputs: [src.n]\nactions: { outputs: [P, Q] }\ntransitions: [{ every: 1, action: Q }]",
    );
    let mut silent = own.mutants(1.0).filter(|mutant| mutant.0 == "lost action");
    assert!(own.build().is_ok() && silent.next().unwrap().2.build().is_ok());
    assert!(Model::parse("outputs: { y: 0 }\nactions: { outputs: [P] }\nmodes: { a: }").is_ok());
}

#[test]
fn an_error_after_a_replacement_names_its_place_and_the_outputs_of_parts() {
    let mut source = with_pinger("definitions: { a: src.n + time }\noutputs: [a]");
    let other = load(&[("other.yaml".into(), "outputs: { count: 1 }\nmodes: { a: }".into())]);
    let locate = |cause| crate::error::Error::input(format!("campaign.yaml:2: {cause}"));
    source.replace_part_at("src", other, locate).unwrap();
    let error = source.build().unwrap_err().to_string();
    assert!(error.contains("campaign.yaml:2: the part `src` is replaced here"), "{error}");
    assert!(error.contains("unknown name `src.n`") && error.contains("src.count"), "{error}");
}
