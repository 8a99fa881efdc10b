//! `cargo bench`. Read the results as ratios within one run.

use std::fmt::Write;

use criterion::{BatchSize, BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use hyconform::{Campaign, Comparison, Trace};

const ROWS: u32 = 100_000;
const TESTS: u64 = 100;

/// A slow wave with noise on it, one row for each unit of time.
fn wave(offset: f64, mut noise: u64) -> Trace {
    let mut text = "time,y\n".to_owned();
    for time in (0..ROWS).map(f64::from) {
        noise = noise.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        writeln!(text, "{time},{}", (time / 5000.0).sin() + offset + (noise >> 40) as f64 * 1e-9)
            .unwrap();
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    Trace::load(&file).unwrap()
}

/// The time should hardly grow with the window.
fn judge(c: &mut Criterion) {
    let traces = (wave(0.0, 1), wave(0.1, 2));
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
    for name in ["thermostat", "tanks"] {
        let campaign =
            Campaign::load(format!("campaigns/{name}.yaml")).unwrap().tests(TESTS).jobs(1);
        group.bench_function(name, |b| b.iter(|| campaign.run().unwrap().assert_pass()));
    }
}

criterion_group!(benches, judge, campaigns);
criterion_main!(benches);
