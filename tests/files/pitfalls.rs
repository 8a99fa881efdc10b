//! Inputs on which comparison tools are known to give the wrong verdict.

use crate::{EXACT, compare, table};

#[test]
fn every_missing_column_is_named_and_the_others_are_still_judged() {
    let ran = compare("time,a,b,c\n0,1,2,3", "time,b\n0,9", "--tau 0 --epsilon 1 --json").exits(1);
    let failures = ran.json()["failures"].as_array().unwrap().clone();
    assert_eq!(failures.iter().map(|f| &f["signal"]).collect::<Vec<_>>(), ["a", "c", "b"]);
    compare("time,a,b\n0,1,2", "time,a,b\n0,1,", "--tau 0 --epsilon 0 --gaps unsampled")
        .exits(1)
        .says("no data at t = 0 for b");
}

#[test]
fn a_test_that_ends_early_fails_unless_the_overlap_is_asked_for() {
    let whole = table(10, |t| (t, 1.0));
    let short = table(5, |t| (t, 1.0));
    compare(&whole, &short, EXACT).exits(1).says("no data at t = 5").says("--overlap");
    compare(&whole, &short, "--tau 0 --epsilon 0 --overlap").exits(0).says("only t = 0 to 4");
    compare(&whole, table(5, |t| (t, t)), "--tau 0 --epsilon 0 --overlap").exits(1);
    compare(&whole, table(5, |t| (t + 20.0, 1.0)), "--tau 0 --epsilon 0 --overlap").exits(3);
}

#[test]
fn a_flat_test_misses_the_reference_s_spike() {
    let spike = "time,y\n0,0\n4.999,0\n5,3\n5.001,0\n10,0";
    let failure =
        compare(spike, "time,y\n0,0\n10,0", "--tau 0.1 --epsilon 1 --json").fails("value");
    assert_eq!((&failure["time"], &failure["deviation"]), (&5.0.into(), &3.0.into()));
}

#[test]
fn nan_fails_against_a_number_and_equals_itself_with_a_warning() {
    for nan in ["NaN", "-nan(ind)", "1.#QNAN", "NA", "#N/A"] {
        let broken = format!("time,y\n0,1\n1,{nan}\n2,1");
        compare("time,y\n0,1\n1,1\n2,1", &broken, "--tau 5 --epsilon 1e9").exits(1);
        let both = compare("time,y\n0,1\n1,nan\n2,1", &broken, EXACT).exits(0);
        assert!(both.stderr.contains("warning: NaN in both"), "{both:?}");
    }
}

#[test]
fn a_file_in_microseconds_passes_against_itself() {
    for scale in [1e-6, 1e6] {
        let file = table(200, |i| ((1.7e9 + i) * scale, (i * i).sin()));
        for flags in [EXACT, "--tau 1e-9 --epsilon 1e-12", "--tau 1e30 --relative 1e-3"] {
            assert_eq!(
                compare(&file, &file, &format!("{flags} --json")).exits(0).json()["deviation"],
                0.0
            );
        }
    }
}

#[test]
fn the_absolute_part_covers_a_constant_and_noise_around_zero() {
    let constant = [250_000.5, 250_000.501].map(|y| table(5, |t| (t, y)));
    let noise = [1e-12, -2e-12].map(|size| table(5, |t| (t, size * t.cos())));
    for ([reference, test], part) in
        [(&constant, "--of-range"), (&noise, "--of-range"), (&noise, "--relative")]
    {
        let hint = compare(reference, test, &format!("--tau 0 {part} 0.002")).exits(1).stdout;
        let suggested = hint.split("--epsilon ").nth(1).unwrap().split(' ').next().unwrap();
        compare(reference, test, &format!("--tau 0 {part} 0.002 --epsilon {suggested}")).exits(0);
    }
    compare(&constant[0], &constant[1], "--tau 0 --relative 1e-6").exits(0);
}

#[test]
fn end_times_that_differ_by_rounding_are_the_same() {
    let round = "time,y\n0,0\n1.5,2";
    let summed = "time,y\n0,0\n1.5000000000000011,2";
    compare(round, summed, EXACT).exits(0);
    compare(summed, round, EXACT).exits(0);
}

#[test]
fn a_boolean_may_switch_within_tau_but_not_hide_in_epsilon() {
    let early = "time,on\n0,false\n0.1,true\n0.2,true\n0.3,true";
    for late in
        ["time,on\n0,FALSE\n0.1,FALSE\n0.2,TRUE\n0.3,TRUE", "time,on\n0,0\n0.1,0\n0.2,1\n0.3,1"]
    {
        compare(early, late, "--tau 0.1 --epsilon 0").exits(0);
        compare(early, late, "--tau 0.05 --epsilon 0.5").exits(1);
        compare(early, late, "--tau 0.05 --epsilon 10").exits(1);
    }
}

#[test]
fn time_that_runs_backwards_is_an_error_with_its_line() {
    let ran = compare("time,y\n0,1", "# log\ntime,y\n0,1\n2,1\n\n1,1", EXACT);
    ran.exits(2).says("b.csv:6: time runs backwards");
}

#[test]
fn a_miss_by_the_rounding_of_32_bits_is_explained() {
    let wave = |i: f64| (0.1 * i, 300.0 + (0.1 * i).sin());
    let single = |offset: f64| {
        table(50, move |i| (f64::from(wave(i).0 as f32), f64::from((wave(i).1 + offset) as f32)))
    };
    compare(table(50, wave), single(0.0), "--tau 0 --epsilon 1e-9").exits(1).says("32-bit");
    let real = compare(table(50, wave), single(0.01), "--tau 0 --epsilon 1e-9").exits(1);
    assert!(!real.stdout.contains("32-bit"));
}

#[test]
fn whatever_is_left_unjudged_is_said() {
    let flat = table(10, |t| (t, 0.0));
    let rising = table(10, |t| (t, (t - 5.0).max(0.0)));
    compare(&flat, &rising, "--tau 0 --epsilon 0 --duration 5").exits(0).says("only t = 0 to 5");
    let flags = "--tau 0 --epsilon 0 --overlap --gaps unsampled";
    let overlap = compare("time,a,y\n0,1,5\n1,1,5\n2,1,9", "time,a,y\n0,1,5\n1,1,5\n2,1,", flags);
    overlap.exits(0).says("only t = 0 to 1 is judged for y");
    compare("time,speed\n0,1", "time,torque\n0,1", EXACT)
        .exits(0)
        .says("paired: speed with torque");
    compare("time,x,y\n0,1,2", "time,x,y\nTime,Position,Force\n0,1,2", EXACT)
        .says("could be the header too");
}

#[test]
fn numbers_in_a_column_called_action_are_a_signal() {
    let run = |other: &str| {
        compare(
            "time,y,action\n0,1,0.6",
            format!("time,y,action\n0,1,{other}"),
            "--tau 0 --epsilon 0.01 --relation hconf",
        )
    };
    run("0.601").exits(0);
    run("50").exits(1);
}
