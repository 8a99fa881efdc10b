//! MAT, Excel and MDF files in each place that takes a trace. `tests/data/formats/samples.py` wrote them.

use std::path::Path;

use hyconform::Trace;

use crate::sandbox::{ROOT, Sandbox};

const KINDS: [&str; 3] = ["mat", "xlsx", "mf4"];
const TABLE: &str = "time,u\n0,1\n0.5,2.5\n1,4\n1.5,2.5\n2,1\n";

fn sample(kind: &str) -> Vec<u8> {
    std::fs::read(Path::new(ROOT).join(format!("tests/data/formats/run.{kind}"))).unwrap()
}

#[test]
fn each_format_is_told_by_its_content_and_works_in_each_command() {
    let sandbox = Sandbox::new();
    sandbox.write("same.csv", TABLE).write("other.csv", TABLE.replace('4', "4.5"));
    sandbox.write(
        "twice.yaml",
        "inputs: { u: { range: [0, 5] } }\noutputs: { y: 2 * u }\nmodes: { run: }",
    );
    let simulated = sandbox.run("simulate twice.yaml --step 0.5 --input same.csv").exits(0).stdout;
    for kind in KINDS {
        sandbox.write("run.dat", sample(kind));
        let trace = Trace::load(sandbox.path("run.dat")).unwrap();
        assert_eq!(trace.signal("u").unwrap(), [1.0, 2.5, 4.0, 2.5, 1.0]);
        assert_eq!(trace.warnings(), [""; 0]);
        sandbox.run("compare same.csv run.dat --tau 0 --epsilon 0").exits(0);
        sandbox.run("compare run.dat other.csv --tau 0 --epsilon 0.1").exits(1);
        sandbox.run("monitor run.dat --formula 'always (u < 4.5)'").exits(0);
        sandbox.run("monitor run.dat --formula 'always (u < 3.5)'").exits(1);
        assert_eq!(
            sandbox.run("simulate twice.yaml --step 0.5 --input run.dat").exits(0).stdout,
            simulated
        );
    }
}

#[test]
fn folders_pair_each_format_with_a_table_and_pass_over_excels_lock_files() {
    let sandbox = Sandbox::new();
    for kind in KINDS {
        sandbox.write(&format!("a/{kind}.{kind}"), sample(kind));
        sandbox.write(&format!("b/{kind}.csv"), TABLE);
    }
    sandbox.write("a/~$xlsx.xlsx", "owner");
    let report = sandbox.run("compare a b --tau 0 --epsilon 0 --json").exits(0).json();
    assert_eq!(report["files"].as_array().unwrap().len(), 3);
    sandbox.run("compare b a --tau 0 --epsilon 0").exits(0);
    sandbox.run("compare a b --tau 0 --epsilon 0 --sheet Missing").exits(2).says("unknown sheet");
}

#[test]
#[cfg(unix)]
fn a_batch_program_may_write_any_format() {
    let sandbox = Sandbox::new();
    for kind in KINDS {
        sandbox.write("run", sample(kind));
        for (limit, status) in [(4.5, 0), (3.5, 1)] {
            let campaign = format!(
                "interface: {{ outputs: [u] }}\nsut: {{ batch: [cp, run, '{{output}}'], read: {{ sheet: 1 }} }}\n\
                 step: 0.5\nduration: 2\nrequirements: {{ low: always (u < {limit}) }}\nsearch: {{ tests: 1 }}\n"
            );
            sandbox.write("c.yaml", campaign).run("campaign c.yaml").exits(status);
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs SciPy, openpyxl and asammdf"]
fn bad_files_get_a_clear_error_under_a_cap_on_memory() {
    const CAP_KIB: u32 = 200 << 10;
    let sandbox = Sandbox::with_data("formats");
    sandbox.shell("python tests/data/formats/samples.py bad");
    let capped = |file: &str| {
        let binary = env!("CARGO_BIN_EXE_hyconform");
        let command = format!("'{binary}' monitor {file} --formula 'always (u < 5)'");
        sandbox.shell(&format!("ulimit -v {CAP_KIB}; {command} 2>&1; echo status $?"))
    };
    for kind in KINDS {
        capped(&format!("long.{kind}")).says("status 0");
    }
    let files = std::fs::read_dir(sandbox.path("bad")).unwrap();
    let names: Vec<_> =
        files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    assert_eq!(names.len(), 20);
    for name in names {
        let cause = match name.split('.').next().unwrap() {
            "huge" | "styles" => "over the limit",
            "changed" | "lying" => "damaged",
            "circle" => "in a circle",
            "corner" => ":1048576: ",
            _ if name.ends_with("mat") => "ends inside",
            _ => "cut off",
        };
        capped(&format!("bad/{name}")).says("status 2").says(&name).says(cause);
    }
}
