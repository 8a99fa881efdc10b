//! Pipes, timeouts, process trees and Ctrl-C.

use std::process::{Child, Stdio};
use std::time::Duration;

use crate::sandbox::{Ran, Sandbox, assert_near};
use crate::{REPLAY, against_a_wire, with_wire};

#[test]
fn a_process_and_a_batch_program_pass() {
    let sandbox = with_wire();
    for sut in ["command: [./wire, sound]", "batch: [./wire, batch, '{input}', '{output}']"] {
        against_a_wire(&sandbox, sut);
        sandbox.run("campaign c.yaml").exits(0);
    }
    assert_eq!(sandbox.temporary_files(), 0);
}

#[test]
fn more_than_a_pipe_holds_goes_through_each_of_the_three() {
    let sandbox = with_wire();
    against_a_wire(&sandbox, "command: [./wire, flood]");
    let case = "duration: 40\nsignals: { u: { shape: linear, points: [[0, 0], [40, 10]] } }";
    assert_eq!(sandbox.write("case.yaml", case).run(REPLAY).exits(0).json()["judged"], 1.0);
}

#[test]
fn a_crash_has_its_time_and_its_log() {
    let sandbox = with_wire();
    for (way, words) in [("crash", "segmentation fault"), ("abort", "abort")] {
        against_a_wire(&sandbox, &format!("command: [./wire, {way}], timeout: 60s"));
        let failure = sandbox.run(REPLAY).says(words).says("last words").fails("crash");
        assert_near(&failure["time"], 0.31, 1e-9);
    }
}

#[test]
fn a_process_that_never_reads_cannot_block_us() {
    let sandbox = with_wire();
    against_a_wire(&sandbox, "command: [./wire, sleep], timeout: 1s");
    sandbox.write("case.yaml", "duration: 100").run(REPLAY).exits(3).says("did not answer");
}

#[test]
fn a_process_that_hangs_is_killed_with_its_child() {
    let sandbox = with_wire();
    against_a_wire(&sandbox, "command: [./wire, orphan], timeout: 1s");
    let failure = sandbox.run(REPLAY).says("last words").fails("timeout");
    assert_near(&failure["time"], 0.31, 1e-9);
    assert_all_end(&sandbox);
}

#[test]
fn an_exit_is_seen_though_a_child_keeps_the_pipes_open() {
    let sandbox = with_wire();
    against_a_wire(&sandbox, "command: [./wire, deserter], timeout: 1h");
    sandbox.run(REPLAY).says("exited with status 4").fails("crash");
    assert_all_end(&sandbox);
}

#[test]
fn ctrl_c_kills_every_process_and_is_no_failure() {
    let (sandbox, campaign) = hanging_campaign();
    let report = press_ctrl_c(&sandbox, campaign).exits(3).json();
    assert_eq!(report["interrupted"], true);
    assert_eq!(report["failures"].as_array().map(Vec::len), Some(0));
    assert_all_end(&sandbox);
}

#[test]
fn ctrl_c_leaves_a_valid_report() {
    let sandbox = with_wire();
    let campaign = start(&sandbox, "campaign campaigns/tanks.yaml --tests 1000000000 --json");
    wait_until(|| sandbox.path("out/report.json").exists());
    let ran = press_ctrl_c(&sandbox, campaign).exits(3);
    assert_eq!(ran.json()["verdict"], "inconclusive");
    assert_eq!(ran.json()["interrupted"], true);
    assert_eq!(ran.stdout, sandbox.read("out/report.json"));
}

/// Unix has nothing that promises this.
#[cfg(windows)]
#[test]
fn no_process_outlives_a_campaign_that_is_killed() {
    let (sandbox, mut campaign) = hanging_campaign();
    campaign.kill().unwrap();
    campaign.wait().unwrap();
    assert_all_end(&sandbox);
}

#[cfg(windows)]
#[test]
fn a_script_is_found_without_its_extension() {
    let sandbox = with_wire();
    sandbox.write("tools/run it.bat", "@wire.exe sound\r\n");
    against_a_wire(&sandbox, r"command: ['tools\run it']");
    sandbox.run(REPLAY).exits(0);
}

#[cfg(windows)]
#[test]
fn a_script_without_its_interpreter_is_explained() {
    let sandbox = crate::odd_sandbox();
    sandbox.write("sut.py", "#!/usr/bin/env python3\n");
    against_a_wire(&sandbox, "command: [./sut.py]");
    sandbox.run(REPLAY).exits(3).says("needs its interpreter");
}

#[test]
fn python3_is_found_under_the_name_python() {
    let sandbox = with_wire();
    let suffix = std::env::consts::EXE_SUFFIX;
    std::fs::create_dir(sandbox.path("bin")).unwrap();
    let python = sandbox.path(&format!("bin/python{suffix}"));
    std::fs::rename(sandbox.path(&format!("wire{suffix}")), python).unwrap();
    against_a_wire(&sandbox, "command: [python3, sound]");
    let output = sandbox.command(REPLAY).env("PATH", sandbox.path("bin")).output();
    Ran::from(output.unwrap()).exits(0);
}

fn hanging_campaign() -> (Sandbox, Child) {
    let sandbox = with_wire();
    against_a_wire(&sandbox, "command: [./wire, orphan], timeout: 1h");
    let campaign = start(&sandbox, "campaign c.yaml --tests 1000 --json");
    wait_until(|| sandbox.path("pids").metadata().is_ok_and(|file| file.len() > 0));
    (sandbox, campaign)
}

/// On Windows it gets a console of its own, since Ctrl-C goes to all that share one.
fn start(sandbox: &Sandbox, line: &str) -> Child {
    let mut command = sandbox.command(line);
    #[cfg(windows)]
    {
        use std::os::windows::process::CommandExt;
        use windows_sys::Win32::System::{Console, Threading};
        // SAFETY: this only clears a flag, by which whoever started us may have Ctrl-C ignored.
        unsafe { Console::SetConsoleCtrlHandler(None, false.into()) };
        command.creation_flags(Threading::CREATE_NO_WINDOW);
    }
    command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn press_ctrl_c(sandbox: &Sandbox, mut campaign: Child) -> Ran {
    let mut press = std::process::Command::new(sandbox.path("wire"));
    let pressed = press.arg("ctrl-c").arg(campaign.id().to_string()).status().unwrap();
    if !pressed.success() {
        campaign.kill().unwrap();
    }
    campaign.wait_with_output().unwrap().into()
}

#[track_caller]
fn wait_until(condition: impl Fn() -> bool) {
    let mut tries = (0..6000).map(|_| std::thread::sleep(Duration::from_millis(10)));
    assert!(tries.any(|()| condition()));
}

/// Waits for the processes that have noted themselves and their children in `pids`.
#[track_caller]
fn assert_all_end(sandbox: &Sandbox) {
    let pids = sandbox.read("pids");
    let pids: Vec<u32> = pids.split_whitespace().map(|pid| pid.parse().unwrap()).collect();
    assert!(pids.len() >= 2 && !pids.contains(&0) && is_running(std::process::id()));
    wait_until(|| !pids.iter().copied().any(is_running));
}

#[cfg(unix)]
fn is_running(pid: u32) -> bool {
    // In a container nothing may collect an orphan that has ended.
    let stat = std::fs::read_to_string(format!("/proc/{pid}/stat")).unwrap_or_default();
    let pid = rustix::process::Pid::from_raw(pid.cast_signed()).unwrap();
    rustix::process::test_kill_process(pid).is_ok() && !stat.contains(") Z")
}

#[cfg(windows)]
fn is_running(pid: u32) -> bool {
    use windows_sys::Win32::Foundation::{CloseHandle, WAIT_TIMEOUT};
    use windows_sys::Win32::System::Threading::{
        OpenProcess, PROCESS_SYNCHRONIZE, WaitForSingleObject,
    };
    // SAFETY: the handle is our own. Both calls just fail on a null one.
    unsafe {
        let process = OpenProcess(PROCESS_SYNCHRONIZE, false.into(), pid);
        let is_running = WaitForSingleObject(process, 0) == WAIT_TIMEOUT;
        CloseHandle(process);
        is_running
    }
}
