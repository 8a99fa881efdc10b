//! The search on systems of which nothing is known but their runs.

use hyconform::{Campaign, Fault, Io, Strategy, Sut, Verdict};

use crate::sandbox::Sandbox;

/// Each gets as many tests as the best published tool needs on average.
#[test]
fn arch_comp_s_requirements_are_violated_as_soon_as_by_its_best_tools() {
    let sandbox = Sandbox::with_benchmarks();
    for (name, tests) in [("AT1", 11), ("AT2", 2), ("AT51", 27), ("AT54", 10), ("AT6b", 82)] {
        let flags = format!("--seed 1 --tests {tests}");
        let stem = format!("campaigns/arch-comp/instance-1/{name}");
        let report = sandbox.report_without_shrinking(&stem, &flags);
        assert_eq!(report["verdict"], "fail", "{name}");
    }
}

#[test]
fn a_seed_gives_one_result_with_any_number_of_workers() {
    let sandbox = Sandbox::with_benchmarks();
    let report = |jobs: u32| {
        let flags = format!("--seed 3 --tests 30 --keep-going --jobs {jobs}");
        sandbox.report_without_shrinking("campaigns/benchmark/requirements/cascade", &flags)
    };
    assert_eq!(report(1), report(7));
}

/// A steady force moves the mass by 2 at most, and a square wave at its frequency by 2 more in each half cycle.
#[test]
fn a_resonance_is_found_within_the_limits_and_shrinks_to_a_case_that_replays() {
    let spring = "inputs: { u: { range: [-1, 1] }, w: { range: [0, 1] } }\nstates: { x: 0, v: 0 }\noutputs: [x]\n\
                  modes: { on: { flow: { x: v, v: 4 * (u * (1 - w) - x) } } }";
    let campaign = "sut: { model: spring.yaml }\nstep: 0.1\nduration: 16\n\
                    generate: { signals: { u: { shape: hold, min_dwell: 1 }, w: { max_rate: 1 } }, assume: always (u <= 0.9 or w > 0.5) }\n\
                    requirements: { safe: always (x > -100), small: always (abs(x) < 15) }\nshrink: { runs: 30 }";
    let sandbox = Sandbox::new();
    sandbox.write("spring.yaml", spring).write("c.yaml", campaign);
    sandbox.run("campaign c.yaml --seed 1 --tests 120 --strategy random").exits(0);
    sandbox.run("campaign c.yaml --seed 1 --tests 300 --out out").exits(1);
    sandbox.run("replay c.yaml out/failures/1/case.yaml").exits(1);
}

/// A spring as code, with an end stop.
struct Spring {
    stop: f64,
    position: f64,
    speed: f64,
}

impl Sut for Spring {
    fn reset(&mut self, io: &mut Io) -> Result<(), Fault> {
        self.position = 0.0;
        self.speed = 0.0;
        io.set("x", 0.0);
        Ok(())
    }

    fn step(&mut self, dt: f64, io: &mut Io) -> Result<(), Fault> {
        self.speed += dt * 4.0 * (io.input("u") - self.position);
        self.position = (self.position + dt * self.speed).clamp(-self.stop, self.stop);
        io.set("x", self.position);
        Ok(())
    }
}

/// The two sides are equal up to 17, of the 20 that resonance reaches. So the deviation gives no hint.
#[test]
fn the_outputs_of_a_reference_that_is_no_model_are_driven_to_their_extremes() {
    let text = "interface: { inputs: { u: { range: [-1, 1] } }, outputs: [x] }\nstep: 0.1\n\
                conformance: { tau: 0, epsilon: 0.1, duration: 16 }\n\
                generate: { signals: { u: { shape: hold } } }\nshrink: { runs: 0 }";
    let spring = |stop| move || Spring { stop, position: 0.0, speed: 0.0 };
    let verdict = |strategy| {
        let campaign = Campaign::parse(text).unwrap().spec(spring(1000.0)).sut(spring(17.0));
        campaign.strategy(strategy).seed(1).tests(60).run().unwrap().verdict
    };
    assert_eq!(verdict(Strategy::Auto), Verdict::Fail);
    assert_eq!(verdict(Strategy::Random), Verdict::Pass);
}
