//! The four adapters to outside systems, and the names that wire them up.

use crate::sandbox::{Sandbox, assert_near};

fn passes_and_finds_the_fault(kind: &str) {
    let sandbox = Sandbox::new();
    let stem = format!("campaigns/systems/{kind}");
    sandbox
        .run(&format!("campaign {stem}.yaml --tests 12"))
        .exits(0)
        .says("every mode and transition was reached");
    sandbox.run(&format!("check {stem}.yaml")).exits(0);
    let failure = sandbox.run(&format!("campaign {stem}-faulty.yaml --json")).fails("value");
    // One ON is enough, once the room is below 0.25 degrees.
    assert_eq!(failure["inputs"].as_str().unwrap().matches("ON at").count(), 1, "{failure}");
    sandbox.run(&format!("replay {stem}-faulty.yaml out/failures/1/case.yaml")).exits(1);
    sandbox.run(&format!("replay {stem}.yaml out/failures/1/case.yaml")).exits(0);
}

#[test]
fn a_process() {
    passes_and_finds_the_fault("command");
}

#[test]
fn a_batch_program() {
    passes_and_finds_the_fault("batch");
}

#[test]
fn a_library() {
    passes_and_finds_the_fault("library");
}

#[test]
fn an_fmu() {
    passes_and_finds_the_fault("fmu");
}

#[test]
fn any_adapter_can_be_the_specification() {
    let sandbox = Sandbox::new();
    let sut = |kind: &str| {
        let text = sandbox.read(&format!("campaigns/systems/{kind}.yaml"));
        text[text.find("sut:").unwrap() + 4..text.find("step:").unwrap()].to_owned()
    };
    let interface = "interface:\n  parameters: { x0: { range: [3, 17] } }\n  outputs: [y]\n  actions: { inputs: [ON], outputs: [OFF] }";
    for spec in ["command", "batch", "library", "fmu"] {
        for (other, status) in [("library", 0), ("library-faulty", 1)] {
            let campaign = format!(
                "spec:{}sut:{}{interface}\nstep: 0.01\nconformance: {{ tau: 0.2, epsilon: 1, duration: 10 }}\n\
                 generate: {{ actions: {{ ON: {{ max_count: 1 }} }} }}",
                sut(spec),
                sut(other)
            );
            sandbox
                .write("campaigns/systems/c.yaml", campaign)
                .write("case.yaml", "actions: [[8, ON]]");
            sandbox.run("replay campaigns/systems/c.yaml case.yaml").exits(status);
        }
    }
}

#[test]
fn a_batch_program_gets_its_actions_when_its_own_choices_allow_them() {
    // The earliest run can take ON from 4.22 on. The SUT switches off at 2.06, where the model is
    // at 20 − 15 exp(−2.06), and from there the model cools to 2 by 4.262.
    let sandbox = Sandbox::new();
    sandbox.write("case.yaml", "actions: [[0, ON]]");
    let replay = sandbox.run("replay campaigns/systems/batch.yaml case.yaml --json");
    let report = replay.exits(0).says("sent were: ON at 4.27").json();
    assert_eq!(report["judged"], 1.0);
}

#[test]
fn a_batch_program_that_chooses_anew_is_judged_only_while_its_actions_are_legal() {
    // It switches off later when it knows that it will be sent ON.
    let sandbox = Sandbox::new();
    let source = sandbox.read("campaigns/systems/thermostat.py");
    let threshold = "(18.5 if ',ON' in open(sys.argv[1]).read() else 18.1)";
    sandbox.write("campaigns/systems/thermostat.py", source.replace("18.1", threshold));
    sandbox.write("case.yaml", "duration: 6\nactions: [[0, ON]]");
    let replay = sandbox.run("replay campaigns/systems/batch.yaml case.yaml");
    replay.exits(0).says("was sent ON at t = 4.27 where that was not enabled");
}

#[test]
fn a_batch_program_s_arguments_never_meet_a_shell() {
    let sandbox = Sandbox::new();
    let script = "import sys\nassert sys.argv[2:] == ['$(touch x); {y}', 'k=2.5', '1'], sys.argv\nopen(sys.argv[1], 'w').write('time,y\\n0,2.5\\n1,2.5')";
    sandbox.write("s.py", script).write(
        "m.yaml",
        "parameters: { k: { range: [2.5, 2.5] } }\noutputs: { y: k }\nmodes: { run: }",
    );
    let sut = "{ batch: [python3, s.py, '{output}', '$(touch x); {y}', 'k={k}', '{duration}'] }";
    sandbox.write("c.yaml", format!("spec: {{ model: m.yaml }}\nsut: {sut}\nstep: 0.5\nconformance: {{ tau: 0, epsilon: 0, duration: 1 }}"));
    sandbox.run("campaign c.yaml --tests 2").exits(0);
}

#[test]
fn names_and_units_are_mapped_and_edges_become_actions() {
    let sandbox = Sandbox::new();
    let spec = "parameters: { k: { range: [1, 2] } }\ninputs: { u: { range: [0, 1] } }\noutputs: { y: k * u + time }\n\
                actions: { outputs: [LATE] }\nmodes: { a: , b: }\ntransitions: [{ from: a, to: b, action: LATE, guard: time >= 0.5 }]";
    let sut = "parameters: { gain: 0 }\ninputs: { milli: }\noutputs: { z: 10 - 2 * (gain * milli / 1000 + time), clock: time }\nmodes: { run: }";
    sandbox.models(spec, sut, "tau: 0.02, epsilon: 0.05, duration: 1", "").exits(2);
    let plain = sandbox.read("c.yaml") + "generate: { signals: { u: { max_rate: 1 } } }";
    let run = |level: f64, name: &str| {
        let names = format!(
            "sut.yaml, names: {{ k: gain, u: {{ name: milli, scale: 0.001 }}, {name}: {{ name: z, scale: -0.5, offset: 5 }}, LATE: {{ rising: clock, level: {level} }} }}"
        );
        sandbox.write("c.yaml", plain.replace("sut.yaml", &names)).run("campaign c.yaml --json")
    };
    run(0.505, "x").exits(2).says("sut.names.x: unknown name of the specification `x`");
    assert_near(&run(0.705, "y").fails("missing-action")["time"], 0.5, 1e-9);
    run(0.505, "y").exits(0);
    sandbox.write("c.yaml", sandbox.read("c.yaml").replace("k: gain", "k: gian"));
    sandbox.run("campaign c.yaml").exits(2).says("unknown parameter `gian`");
}

#[test]
fn pulses_never_run_together() {
    let sandbox = Sandbox::new();
    let spec = "states: { n: 0 }\noutputs: [n]\nactions: { inputs: [P] }\nmodes: { run: }\ntransitions: [{ action: P, reset: { n: n + 1 } }]";
    let sut = "inputs: { button: }\nstates: { n: 0 }\noutputs: [n]\nmodes: { up: , down: }\n\
               transitions: [{ from: up, to: down, guard: button > 0.5, reset: { n: n + 1 } }, { from: down, to: up, guard: button < 0.5 }]";
    sandbox.models(spec, sut, "tau: 0.01, epsilon: 0.1, duration: 1", "");
    let campaign =
        sandbox.read("c.yaml").replace("sut.yaml", "sut.yaml, names: { P: { pulse: button } }");
    sandbox.write("c.yaml", campaign).write("case.yaml", "actions: [[0, P], [0, P], [0.01, P]]");
    sandbox.run("replay c.yaml case.yaml").exits(0);
}

#[test]
fn only_a_real_parent_can_make_the_program_a_host() {
    let sandbox = Sandbox::new();
    let job = "hyconform host job\n{}";
    sandbox.write("job", job).write("notes", "these are nothing like a job");
    // Opening a FIFO would block. Windows has none among its files.
    #[cfg(unix)]
    sandbox.shell("mkfifo pipe");
    let parent = std::process::id().to_string();
    let run = |argument: &str, parent: &str, file: &str| -> crate::sandbox::Ran {
        let variables = [("HYCONFORM_HOST_PARENT", parent), ("HYCONFORM_HOST", file)];
        sandbox.command(argument).envs(variables).output().unwrap().into()
    };
    for file in ["", "missing", "notes", "pipe", "job"] {
        for parent in ["", "0", &parent] {
            let ran = run("--version", parent, file).exits(0);
            assert!(ran.stdout.starts_with("hyconform ") && ran.stderr.is_empty(), "{ran:?}");
        }
    }
    // With the marker, but with a wrong parent or a wrong file, `main` runs and refuses the flag.
    for (parent, file) in [("0", "job"), (&*parent, "notes"), (&*parent, "pipe"), (&*parent, "")] {
        run("--hyconform-host", parent, file).exits(2).says("unexpected argument");
    }
    assert_eq!(sandbox.read("job"), job);
    // With all three it is a host, and finds that this job is empty.
    run("--hyconform-host", &parent, "job").exits(1).says("the host failed");
}
