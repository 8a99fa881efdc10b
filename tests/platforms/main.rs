//! What each operating system does in a way of its own. These tests need only a C compiler, so
//! they all run under Wine too.

mod native_code;
mod paths;
mod processes;
#[path = "../cli/sandbox.rs"]
mod sandbox;

use sandbox::{ROOT, Sandbox};

/// A folder's name that no single code page can hold, and that a shell must have quoted.
const ODD: &str = "Prüfstand (温度) & тест";
/// Makes `tests/data/wire.c` and `unruly.c` misbehave in the step that ends at 0.31.
const REPLAY: &str = "replay c.yaml case.yaml --json";

/// A sandbox in an oddly named folder, whose temporary files also go into one.
fn odd_sandbox() -> Sandbox {
    Sandbox::named(ODD)
}

/// Writes `c.yaml`, which tests a SUT with these keys against y = u.
fn against_a_wire(sandbox: &Sandbox, sut: &str) {
    let model = "inputs: { u: { range: [0, 10] } }\noutputs: { y: u }\nmodes: { run: }";
    let campaign = format!(
        "spec: {{ model: m.yaml }}\nsut: {{ {sut} }}\nstep: 0.01\n\
         conformance: {{ tau: 0.02, epsilon: 0.1, duration: 2 }}\n\
         search: {{ tests: 5, seed: 1 }}\nshrink: {{ runs: 4 }}"
    );
    sandbox.write("m.yaml", model).write("c.yaml", campaign);
    sandbox.write("case.yaml", "signals: { u: 9 }");
}

/// A sandbox with the program `./wire`.
fn with_wire() -> Sandbox {
    let sandbox = odd_sandbox();
    let program = format!("wire{}", std::env::consts::EXE_SUFFIX);
    sandbox.compile(&format!("'{ROOT}/tests/data/wire.c' -o {program}"));
    sandbox
}
