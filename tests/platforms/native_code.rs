//! Shared libraries and FMUs.

use std::env::consts::DLL_EXTENSION;

use crate::sandbox::{PLATFORM, ROOT, Sandbox, assert_near};
use crate::{REPLAY, against_a_wire, odd_sandbox};

#[test]
fn a_library_s_last_words_survive_its_crash_and_its_hang() {
    let sandbox = odd_sandbox();
    for (way, timeout, kind) in [("crash", "60s", "crash"), ("hang", "1s", "timeout")] {
        sandbox.compile(&format!(
            "-shared -fPIC -Iinclude -DWAY='\"{way}\"' '{ROOT}/tests/data/unruly.c' -o 'a b.{{dll}}'"
        ));
        against_a_wire(&sandbox, &format!("library: 'a b.{{dll}}', timeout: {timeout}"));
        let failure = sandbox.run(REPLAY).says("last words").fails(kind);
        assert_near(&failure["time"], 0.31, 1e-9);
    }
    assert_eq!(sandbox.temporary_files(), 0);
}

/// The source of a library for y = u, whose step starts with these statements.
fn wire_that(statements: &str) -> String {
    format!(
        r#"
        #include <assert.h>
        #include <stdio.h>
        #include "hyconform.h"
        int hyconform_version(void) {{ return HYCONFORM_VERSION; }}
        int hyconform_reset(hyconform_io *io) {{ return hyconform_step(io, 0); }}
        int hyconform_step(hyconform_io *io, double dt) {{
            double y = io->input(io, "u");
            {statements}
            io->set(io, "y", y);
            return 0;
        }}"#
    )
}

/// A sandbox whose campaign builds and tests [`wire_that`].
fn with_library_that(statements: &str) -> Sandbox {
    let sandbox = odd_sandbox();
    sandbox.write("sut.c", wire_that(statements));
    // The name that a campaign from Linux has serves on any system.
    let build = "[cc, -shared, -fPIC, -Iinclude, sut.c, -o, libsut.so]";
    against_a_wire(&sandbox, &format!("library: libsut.so, build: {build}"));
    sandbox
}

#[test]
fn a_library_cannot_touch_the_pipes_to_its_host() {
    let chatter = r#"puts("no reply"); if (fflush(stdout) || getchar() != EOF) return 1;"#;
    with_library_that(chatter).run("campaign c.yaml").exits(0);
}

#[test]
fn a_failed_assertion_is_a_crash_and_is_logged() {
    with_library_that("assert(y < 5);").run(REPLAY).says("y < 5").fails("crash");
}

/// The main thread has 1 or 2 MiB on Windows, and 8 on the others.
#[test]
fn a_library_has_as_much_stack_on_every_system() {
    let large_frame = "volatile char table[6 << 20]; table[0] = 0; y += table[0];";
    with_library_that(large_frame).run(REPLAY).exits(0);
}

#[test]
fn a_library_finds_another_beside_it_or_else_names_it() {
    let helper = "#include \"hyconform.h\"\nHYCONFORM_EXPORT double same(double x) { return x; }";
    let source = wire_that("double same(double); y = same(y);");
    // On Unix a library says for itself where to look.
    let [helper_flags, flags] = match std::env::consts::OS {
        "windows" => ["", ""],
        "macos" => ["-Wl,-install_name,@loader_path/libhelper.dylib", ""],
        _ => ["", "'-Wl,-rpath,$ORIGIN'"],
    };
    let prefix = std::env::consts::DLL_PREFIX;
    let name = format!("{prefix}helper.{DLL_EXTENSION}");
    let sandbox = odd_sandbox();
    sandbox.write("helper.c", helper).write("sut.c", source);
    sandbox.compile(&format!("-shared -fPIC -Iinclude {helper_flags} helper.c -o lib/{name}"));
    sandbox.compile(&format!(
        "-shared -fPIC -Iinclude {flags} sut.c -Llib -lhelper -o lib/sut.{{dll}}"
    ));
    against_a_wire(&sandbox, "library: 'lib/sut.{dll}'");
    sandbox.run(REPLAY).exits(0);
    std::fs::remove_file(sandbox.path(&format!("lib/{name}"))).unwrap();
    sandbox.run(REPLAY).exits(3).says(&name);
}

#[test]
fn the_shipped_library_and_fmu_are_built_and_judged() {
    let sandbox = odd_sandbox();
    // The fault shows when ON comes to a room that has cooled to almost nothing.
    sandbox.write("case.yaml", "actions: [[8, ON]]");
    for kind in ["library", "fmu"] {
        sandbox.run(&format!("campaign campaigns/systems/{kind}.yaml --tests 4")).exits(0);
        let replay = format!("replay campaigns/systems/{kind}-faulty.yaml case.yaml --json");
        sandbox.run(&replay).fails("value");
    }
}

/// Windows does not let a loaded library be replaced.
#[cfg(unix)]
#[test]
fn campaigns_that_build_one_library_can_run_at_once() {
    let sandbox = odd_sandbox();
    sandbox.write("case.yaml", "duration: 1");
    std::thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| sandbox.run("replay campaigns/systems/library.yaml case.yaml").exits(0));
        }
    });
    let built = std::fs::read_dir(sandbox.path("campaigns/systems/built")).unwrap();
    let mut names = built.map(|entry| entry.unwrap().file_name());
    assert!(!names.any(|name| name.to_string_lossy().starts_with(".tmp")));
}

/// Packs `ball.fmu`, with a binary for this platform alone, and writes a campaign on it.
fn ball(sandbox: &Sandbox, version: u8, keys: &str) {
    let description = std::fs::read(format!("{ROOT}/tests/data/fmu/ball{version}.xml")).unwrap();
    sandbox.write("fmu/modelDescription.xml", description);
    sandbox.write("fmu/resources/restitution", "0.7").compile(&format!(
        "-shared -fPIC -Icampaigns/systems '{ROOT}/tests/data/fmu/ball.c' -lm \
         -o fmu/binaries/{PLATFORM}/ball.{{dll}}"
    ));
    sandbox.zip("fmu", "ball.fmu");
    // It falls from 1 m, and after the first bounce rises to 0.7² of that, at t = 0.77.
    let campaign = format!(
        "sut: {{ fmu: ball.fmu, {keys} }}\nstep: 0.01\nduration: 1\nrequirements:\n  \
         peak: eventually[0.7, 0.85] (abs(h - 0.49) < 0.02) and always[0.5, 1] (h < 0.51)"
    );
    sandbox.write("c.yaml", campaign).write("case.yaml", "signals: { lift: 0 }");
}

#[test]
fn an_fmu_with_one_binary_finds_its_resources_and_is_removed_again() {
    for (version, keys) in [(2, "kind: co-simulation"), (3, "kind: model-exchange, isolate: false")]
    {
        let sandbox = odd_sandbox();
        ball(&sandbox, version, keys);
        sandbox.run(REPLAY).exits(0);
        assert_eq!(sandbox.temporary_files(), 0);
    }
}

#[test]
fn a_message_of_fmi_2_is_formatted() {
    let sandbox = odd_sandbox();
    ball(&sandbox, 2, "parameters: { trouble: 2 }");
    sandbox.run(REPLAY).says("out of range (42) at 0.50").fails("crash");
}

#[cfg(windows)]
#[test]
fn an_fmu_s_entry_cannot_name_a_drive_or_a_device() {
    let sandbox = odd_sandbox();
    against_a_wire(&sandbox, "fmu: odd.fmu");
    let outside = sandbox.path("outside").display().to_string();
    for name in [&*outside, "resources/nul.txt", "a:stream", ".. /outside"] {
        let mut archive =
            zip::ZipWriter::new(std::fs::File::create(sandbox.path("odd.fmu")).unwrap());
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.finish().unwrap();
        sandbox.run(REPLAY).exits(2).says("a name that this system forbids");
    }
    assert!(!sandbox.path("outside").exists());
}
