//! `cargo bench`. Read the results as ratios within one run.

use std::fmt::Write;

use criterion::{BatchSize, BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use hyconform::{Campaign, Case, Comparison, Model, Trace};
use tempfile::NamedTempFile;

const ROWS: u32 = 100_000;
const TESTS: u64 = 100;

/// A slow wave with noise on it, one row for each unit of time.
fn wave(offset: f64, mut noise: u64) -> NamedTempFile {
    let mut text = "time,y\n".to_owned();
    for time in (0..ROWS).map(f64::from) {
        noise = noise.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        writeln!(text, "{time},{}", (time / 5000.0).sin() + offset + (noise >> 40) as f64 * 1e-9)
            .unwrap();
    }
    file(&text)
}

fn file(text: &str) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    file
}

/// Tests of a model against itself, in which one kind of work outweighs the rest.
fn models(c: &mut Criterion) {
    let terms: Vec<String> = (1..=50).map(|k| format!("max(sin({k} * time), 0) / {k}")).collect();
    let models = [
        ("expressions", format!("outputs: {{ y: '{}' }}\nmodes: {{ run: }}", terms.join(" + "))),
        ("simulation, smooth", "states: { x: 2, v: 0 }\noutputs: [x]\nmodes: { run: { flow: { x: v, v: 9 * (1 - x^2) * v - 81 * x } } }".into()),
        ("simulation, stiff", "states: { x: 0 }\noutputs: [x]\nmodes: { run: { flow: { x: 1e6 * (sin(time) - x) } } }".into()),
        ("simulation, jumps", "states: { x: 0 }\noutputs: [x]\nmodes: { run: { flow: { x: 99 - x } } }\ntransitions: [{ guard: x >= 1, reset: { x: 0 } }]".into()),
    ];
    for (name, text) in models {
        let model = file(&text);
        let side = format!("{{ model: '{}' }}", model.path().display());
        let campaign = file(&format!(
            "spec: {side}\nsut: {side}\nstep: 0.01\nconformance: {{ tau: 0.1, epsilon: 1, duration: 10 }}"
        ));
        let harness = Campaign::load(&campaign).unwrap().harness().unwrap();
        let case = harness.decode(&[]);
        c.bench_function(name, |b| b.iter(|| harness.run(&case).unwrap().assert_pass()));
    }
}

/// The throughput is in transitions. With ten times the parts it should be at least a fifteenth.
fn parts(c: &mut Criterion) {
    let relay = file(
        "parameters: { power: 3 }\ninputs: { u: }\nstates: { x: 0 }\noutputs: [x]\nactions: { outputs: [FLIP] }\n\
         modes: { on: { flow: { x: power + 0.1 * u - x } }, off: { flow: { x: -x } } }\ntransitions:\n\
         - { from: on, to: off, action: FLIP, guard: x >= 2 }\n- { from: off, to: on, action: FLIP, guard: x <= 1 }",
    );
    let mut group = c.benchmark_group("parts");
    for count in [4, 40, 400] {
        let mut text = "outputs: [r0.x]\nactions: { outputs: [FLIP] }\nparts:\n".to_owned();
        for index in 0..count {
            let power = 3.0 + f64::from(index) / f64::from(count);
            let next = (index + 1) % count;
            let wiring = format!("parameters: {{ power: {power} }}, inputs: {{ u: r{next}.x }}");
            writeln!(text, "  r{index}: {{ model: '{}', {wiring} }}", relay.path().display())
                .unwrap();
        }
        let model = Model::parse(&text).unwrap();
        let run = || model.simulate(&Case::new(20.0), 1.0).unwrap();
        group.throughput(Throughput::Elements(run().actions().count() as u64));
        group.bench_function(BenchmarkId::from_parameter(count), |b| b.iter(run));
    }
}

/// Tests of the PID loop with its controller in C, and of the two apart. The loop should cost at
/// most three times the sum of `controller` and `plant`, unless the controller is isolated.
fn closed_loop(c: &mut Criterion) {
    let library = "library: 'campaigns/pid/built/pid.{dll}', \
        build: [cc, -O2, -shared, -fPIC, -Iinclude, campaigns/pid/pid_library.c, -o, 'campaigns/pid/built/pid.{dll}']";
    let in_loop = |isolate: bool| {
        let keys = format!("{library}, period: 0.1, immediate: true, isolate: {isolate}");
        format!("sut: {{ model: campaigns/pid/loop.yaml, parts: {{ control: {{ {keys} }} }} }}")
    };
    let controller = format!(
        "sut: {{ {library}, isolate: false }}\n\
         interface: {{ inputs: {{ setpoint: {{ range: [0, 9] }}, y: {{ range: [0, 9] }} }}, outputs: [out] }}"
    );
    // As in the loop, the plant's input changes at every tick.
    let plant = "sut: { model: campaigns/pid/plant.yaml }\n\
                 generate: { signals: { u: { range: [0, 10], shape: linear } } }";
    let sides = [
        ("controller", controller),
        ("plant", plant.to_owned()),
        ("in process", in_loop(false)),
        ("isolated", in_loop(true)),
    ];
    let mut group = c.benchmark_group("loop");
    group.throughput(Throughput::Elements(TESTS)).sample_size(20);
    for (name, sut) in sides {
        let text =
            format!("{sut}\nstep: 0.1\nduration: 100\nsearch: {{ strategy: random, seed: 1 }}");
        let campaign =
            Campaign::parse(&text).unwrap().oracle("runs", |_, _| true).tests(TESTS).jobs(1);
        group.bench_function(name, |b| b.iter(|| campaign.run().unwrap().assert_pass()));
    }
}

fn reading(c: &mut Criterion) {
    let file = wave(0.0, 1);
    let mut group = c.benchmark_group("reading");
    group
        .throughput(Throughput::Elements(ROWS.into()))
        .bench_function("csv", |b| b.iter(|| Trace::load(&file).unwrap()));
}

/// The time should hardly grow with the window.
fn judge(c: &mut Criterion) {
    let traces = (Trace::load(wave(0.0, 1)).unwrap(), Trace::load(wave(0.1, 2)).unwrap());
    let mut group = c.benchmark_group("judge by window");
    group.throughput(Throughput::Elements(ROWS.into()));
    for tau in [10.0, 10_000.0] {
        let comparison = Comparison::new(tau, 1.0);
        group.bench_function(BenchmarkId::from_parameter(tau), |b| {
            b.iter_batched(
                || traces.clone(),
                |(a, b)| comparison.judge(a, b),
                BatchSize::LargeInput,
            );
        });
    }
}

fn campaigns(c: &mut Criterion) {
    let mut group = c.benchmark_group("campaign");
    group.throughput(Throughput::Elements(TESTS)).sample_size(20);
    for name in ["thermostat", "thermostat-choices", "rooms"] {
        let campaign =
            Campaign::load(format!("benches/campaigns/{name}.yaml")).unwrap().tests(TESTS).jobs(1);
        group.bench_function(name, |b| b.iter(|| campaign.run().unwrap().assert_pass()));
    }
}

criterion_group!(benches, models, parts, closed_loop, reading, judge, campaigns);
criterion_main!(benches);
