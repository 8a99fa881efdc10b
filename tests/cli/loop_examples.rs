//! The shipped PID loop.

use crate::sandbox::Sandbox;

#[test]
fn the_pid_loop_passes_with_each_kind_of_part() {
    let sandbox = Sandbox::new();
    for name in ["library", "command", "fmu", "fmu-plant", "requirements"] {
        let ran = sandbox.run(&format!("campaign campaigns/pid/{name}.yaml --tests 4")).exits(0);
        assert!(!ran.stderr.contains("warning"), "{ran:?}");
    }
}

#[test]
fn a_wrong_anti_windup_shrinks_to_one_step_of_the_set_point() {
    let sandbox = Sandbox::new();
    let failure = sandbox.run("campaign campaigns/pid/library-faulty.yaml --json").fails("value");
    let level = failure["inputs"].as_str().unwrap().strip_prefix("setpoint = ");
    assert!(
        level.is_some_and(|level| level.split(';').next().unwrap().parse::<f64>().is_ok()),
        "{failure}"
    );
    sandbox.run("replay campaigns/pid/library.yaml out/failures/1/case.yaml").exits(0);
    let requirements = sandbox.read("campaigns/pid/requirements.yaml");
    sandbox.write("campaigns/pid/c.yaml", requirements.replace("-shared", "-shared, -DFAULTY"));
    let failure = sandbox.run("campaign campaigns/pid/c.yaml --json").fails("requirement");
    assert_eq!(failure["requirement"], "overshoot");
}
