//! The files that batch programs write.

use crate::sandbox::{COPY, Ran, Sandbox};

/// A program whose file is `header`, and a row for each of `times` with y = t in seconds.
fn ramp(
    sandbox: &Sandbox,
    name: &str,
    header: &str,
    times: std::ops::RangeInclusive<u32>,
    row: fn(u32) -> String,
) -> String {
    let rows: Vec<String> = times.map(row).collect();
    sandbox.write(name, format!("{header}\n{}", rows.join("\n")));
    format!("batch: [{COPY}, {name}, '{{output}}']")
}

fn run(sandbox: &Sandbox, spec: &str, sut: &str) -> Ran {
    let interface = if spec.starts_with("model") { "" } else { "interface: { outputs: [y] }" };
    let campaign = format!(
        "spec: {{ {spec} }}\nsut: {{ {sut} }}\n{interface}\nstep: 0.1\nconformance: {{ tau: 0, epsilon: 0.01, duration: 2 }}\nshrink: {{ runs: 0 }}"
    );
    sandbox.write("m.yaml", "outputs: { y: time }\nmodes: { run: }").write("c.yaml", campaign);
    sandbox.run("campaign c.yaml --tests 1")
}

fn seconds(tenths: u32) -> String {
    format!("{0},{0}", f64::from(tenths) / 10.0)
}

fn milliseconds(tenths: u32) -> String {
    format!("{},{}", 100 * tenths, f64::from(tenths) / 10.0)
}

#[test]
fn a_specification_must_cover_the_test() {
    let sandbox = Sandbox::new();
    for (times, status) in [(0..=20, 0), (0..=10, 3), (10..=20, 3), (0..=0, 3)] {
        let side = ramp(&sandbox, "a.csv", "time,y", times, seconds);
        run(&sandbox, &side, &side).exits(status);
    }
    let empty = ramp(&sandbox, "a.csv", "time,y", 0..=20, |time| format!("{time},"));
    run(&sandbox, &empty, &empty).exits(3).says("has no values");
}

#[test]
fn an_empty_cell_is_nan_unless_its_signal_is_of_a_slower_rate() {
    let sandbox = Sandbox::new();
    let broken = |tenths| if tenths == 7 { "0.7,".to_owned() } else { seconds(tenths) };
    let sut = ramp(&sandbox, "a.csv", "time,y", 0..=20, broken);
    run(&sandbox, "model: m.yaml", &sut).exits(1).says("NaN");
    run(&sandbox, "model: m.yaml", &format!("{sut}, read: {{ gaps: unsampled }}")).exits(0);
    let slower = |tenths| if tenths % 2 == 1 { format!("{tenths}e-1,") } else { seconds(tenths) };
    let sut = ramp(&sandbox, "b.csv", "time,y", 0..=20, slower);
    run(&sandbox, "model: m.yaml", &sut).exits(0);
    run(&sandbox, "model: m.yaml", &format!("{sut}, read: {{ gaps: nan }}")).exits(1);
    let seldom = |tenths| {
        if [0, 1, 9, 20].contains(&tenths) { seconds(tenths) } else { format!("{tenths}e-1,") }
    };
    run(&sandbox, "model: m.yaml", &ramp(&sandbox, "c.csv", "time,y", 0..=20, seldom)).exits(0);
}

#[test]
fn times_in_another_unit_are_converted_or_refused() {
    let sandbox = Sandbox::new();
    let stated = ramp(&sandbox, "a.csv", "Time [ms],y", 0..=20, milliseconds);
    run(&sandbox, "model: m.yaml", &stated).exits(0);
    let unstated = ramp(&sandbox, "b.csv", "time,y", 0..=20, milliseconds);
    run(&sandbox, &unstated, &unstated).exits(3).says("read.time_unit");
    run(&sandbox, "model: m.yaml", &format!("{unstated}, read: {{ time_unit: ms }}")).exits(0);
    // The campaign itself counts in hours.
    run(&sandbox, "model: m.yaml", &ramp(&sandbox, "a.csv", "Time [h],y", 0..=20, seconds))
        .exits(0);
}

#[test]
fn an_ambiguous_file_names_its_key_and_other_columns_are_not_read() {
    let sandbox = Sandbox::new();
    let row =
        |tenths| format!("{tenths},{},{}", seconds(tenths), if tenths < 5 { "ok" } else { "7" });
    let sut = ramp(&sandbox, "a.csv", "Step,T,y,status", 0..=20, row);
    run(&sandbox, "model: m.yaml", &sut).says("say which with `read.time_column`");
    run(&sandbox, "model: m.yaml", &format!("{sut}, read: {{ time_column: T }}")).exits(0);
}

#[test]
fn keys_name_the_header_the_lines_to_pass_over_and_the_interval() {
    let sandbox = Sandbox::new();
    let sut =
        ramp(&sandbox, "a.csv", "y\n99", 0..=20, |tenths| (f64::from(tenths) / 10.0).to_string());
    run(&sandbox, "model: m.yaml", &sut).says("`read.sample_interval`");
    let read = "read: { header_line: 1, skip_lines: 2, sample_interval: 0.1 }";
    run(&sandbox, "model: m.yaml", &format!("{sut}, {read}")).exits(0);
}
