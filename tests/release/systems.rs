//! The process protocol and the C interface 1.

use crate::stored::Stored;

const EDITED: &str = "replay edited.yaml cases/ramp.yaml";

#[test]
fn a_released_script_passes() {
    let stored = Stored::new();
    stored.passes("replay process.yaml cases/ramp.yaml");
    stored.passes("campaign process.yaml --jobs 1");
}

#[test]
fn a_script_that_misbehaves_fails_in_the_same_way() {
    let stored = Stored::new();
    for (fault, kind, key, name) in [
        ("nan", "value", "signal", "y"),
        ("infinity", "value", "signal", "y"),
        ("null", "value", "signal", "y"),
        ("boolean", "value", "signal", "y"),
        ("mute", "missing-action", "action", "DONE"),
        ("early", "unexpected-action", "action", "DONE"),
    ] {
        stored.edit("process.yaml", "ramp.py]", &format!("ramp.py, '{fault}']"));
        assert_eq!(stored.fails(EDITED, kind)[key], name, "{fault}");
    }
    for (fault, kind) in [("error", "crash"), ("exit", "crash"), ("no-output", "protocol")] {
        stored.edit("process.yaml", "ramp.py]", &format!("ramp.py, {fault}]"));
        stored.fails(EDITED, kind);
    }
}

#[test]
fn a_script_that_hangs_times_out() {
    let stored = Stored::new();
    stored.edit("process.yaml", "]\n  timeout: 30s", ", hang]\n  timeout: 1s");
    stored.fails(EDITED, "timeout");
}

#[test]
fn a_library_built_against_the_released_header_is_judged() {
    let stored = Stored::new();
    stored.passes("replay library.yaml cases/ramp.yaml");
    stored.edit("library.yaml", "isolate: true", "isolate: false");
    stored.passes(EDITED);
    stored.edit("library.yaml", "-shared", "-shared, -DBROKEN");
    stored.fails(EDITED, "crash");
}

#[test]
fn the_same_source_builds_against_the_present_header() {
    let stored = Stored::new();
    let header = concat!(env!("CARGO_MANIFEST_DIR"), "/include/hyconform.h");
    std::fs::copy(header, stored.path("hyconform.h")).unwrap();
    stored.edit("library.yaml", "-Isystems/released", "-I., -Wall, -Werror");
    stored.passes(EDITED);
}
