//! Paths, line ends and saved files.

use std::process::Command;

use crate::sandbox::{Ran, Sandbox};
use crate::{ODD, odd_sandbox};

/// Runs a line in the system's own shell.
fn paste(sandbox: &Sandbox, line: &str) -> Ran {
    let mut shell = Command::new(if cfg!(windows) { "cmd" } else { "sh" });
    #[cfg(unix)]
    shell.args(["-c", line]);
    #[cfg(windows)]
    std::os::windows::process::CommandExt::raw_arg(&mut shell, format!("/s /c \"{line}\""));
    shell.current_dir(sandbox.path("")).output().unwrap().into()
}

#[test]
fn the_thermostat_passes_and_its_twin_fails_with_a_command_that_replays() {
    let sandbox = odd_sandbox();
    sandbox.run("campaign campaigns/thermostat.yaml").exits(0);
    let faulty = sandbox.path("campaigns/thermostat-faulty.yaml");
    let mut command = sandbox.command(&format!("campaign --json --out 'out/{ODD}'"));
    let failure = Ran::from(command.arg(faulty).output().unwrap()).fails("value");
    assert_eq!(failure["case"], format!("out/{ODD}/failures/1/case.yaml"));
    paste(&sandbox, failure["replay"].as_str().unwrap()).exits(1).says("y left the tolerance");
    sandbox
        .run(&format!("replay campaigns/thermostat.yaml 'out/{ODD}/failures/1/case.yaml'"))
        .exits(0);
}

#[test]
fn shards_merge_whatever_the_line_ends_of_their_checkouts() {
    let sandbox = odd_sandbox();
    let shard = |number: u8| {
        let flags = format!("--tests 20 --shard {number}/2 --out {number}");
        sandbox.run(&format!("campaign campaigns/thermostat.yaml {flags}")).exits(0)
    };
    shard(1);
    for file in ["campaigns/thermostat.yaml", "campaigns/models/thermostat.yaml"] {
        sandbox.write(file, sandbox.read(file).replace('\n', "\r\n"));
    }
    shard(2);
    assert_eq!(sandbox.run("merge 1 2 --out all --json").exits(0).json()["tests"], 20);
}

#[test]
fn init_writes_a_path_that_every_system_reads() {
    let sandbox = odd_sandbox();
    let model = ["campaigns", "models", "thermostat.yaml"].join(std::path::MAIN_SEPARATOR_STR);
    sandbox.run(&format!("init '{model}' --out new/c.yaml")).exits(0);
    assert!(sandbox.read("new/c.yaml").contains("../campaigns/models/thermostat.yaml"));
}

#[test]
fn a_report_is_saved_over_one_that_is_being_read() {
    let sandbox = odd_sandbox();
    let run = |tests: u8| {
        sandbox.run(&format!("campaign campaigns/thermostat.yaml --tests {tests} --json"))
    };
    run(2).exits(0);
    let reader = std::fs::File::open(sandbox.path("out/report.json")).unwrap();
    std::thread::scope(|scope| {
        // Wine and some file systems must wait for the reader.
        scope.spawn(move || {
            std::thread::sleep(std::time::Duration::from_millis(300));
            drop(reader);
        });
        assert_eq!(run(3).exits(0).stdout, sandbox.read("out/report.json"));
    });
}

#[cfg(windows)]
#[test]
fn a_file_that_another_program_has_locked_is_named_and_left_whole() {
    use std::os::windows::fs::OpenOptionsExt;

    let sandbox = odd_sandbox();
    let path = sandbox.write("out/report.json", "old").path("out/report.json");
    let lock = std::fs::File::options().read(true).share_mode(0).open(path).unwrap();
    let ran = sandbox.run("campaign campaigns/thermostat.yaml --tests 2");
    ran.exits(2).says("report.json").says("open in another program");
    drop(lock);
    assert_eq!(sandbox.read("out/report.json"), "old");
}

#[cfg(windows)]
#[test]
fn backslashes_and_verbatim_paths_lead_to_the_same_files() {
    let sandbox = odd_sandbox();
    let campaign = "campaigns/systems/library.yaml";
    sandbox.write(campaign, sandbox.read(campaign).replace("../models/", r"..\models\"));
    let verbatim = sandbox.path(campaign).canonicalize().unwrap();
    assert!(verbatim.display().to_string().starts_with(r"\\?\"));
    let output = sandbox.command("campaign --tests 2").arg(verbatim).output();
    Ran::from(output.unwrap()).exits(0);
}
