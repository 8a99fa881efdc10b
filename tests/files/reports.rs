//! The page, the JUnit file, the terminal plot and the annotations.

use std::fmt::Write;

use crate::sandbox::{Ran, Sandbox};
use crate::{table, two_files};

pub const HOSTILE: &str = "=</script><img src=x onerror=alert(1)>\"'&amp;]]>";

/// Two files that differ in a signal, a text state and an action, all with the hostile name.
pub fn hostile() -> Sandbox {
    let name = HOSTILE.replace('"', "\"\"");
    let header = format!("time,\"{name}\",state,action");
    two_files(
        format!("{header}\n0,0,idle,\n1,0,\"{name}\",\"{name}\"\n2,0,idle,"),
        format!("{header}\n0,0,idle,\n1,5,idle,\n2,0,idle,"),
    )
}

fn run_with(sandbox: &Sandbox, line: &str, variables: &[(&str, &str)]) -> Ran {
    let mut command = sandbox.command(line);
    for name in ["NO_COLOR", "CLICOLOR_FORCE", "GITHUB_ACTIONS"] {
        command.env_remove(name);
    }
    command.envs(variables.iter().copied()).output().unwrap().into()
}

/// The name of each test in `junit.xml`, with the tag that says how it ended.
fn junit(sandbox: &Sandbox) -> Vec<(String, String)> {
    let text = sandbox.read("out/junit.xml");
    let xml = roxmltree::Document::parse(&text).unwrap();
    let cases = xml.descendants().filter(|node| node.has_tag_name("testcase")).map(|case| {
        let ending = case.first_element_child().map_or("pass", |child| child.tag_name().name());
        (case.attribute("name").unwrap().to_owned(), ending.to_owned())
    });
    cases.collect()
}

#[test]
fn a_campaign_s_page_has_every_part() {
    let sandbox = Sandbox::new();
    sandbox.run("campaign campaigns/thermostat-faulty.yaml --seed 3").exits(1);
    let page = sandbox.read("out/report.html");
    for part in [
        r#"<path class="band""#,
        r#"<path class="reference""#,
        r#"<path class="test""#,
        r#"class="violation""#,
        "<b>cooling</b>",
        "<b>OFF</b>",
        "Shrunk",
        "As found",
        "τ–ε curve",
        r#"aria-label="the automaton""#,
        "replay campaigns/thermostat-faulty.yaml out/failures/1/case.yaml",
    ] {
        assert!(page.contains(part), "{part}");
    }
    assert!(!page.contains("http:") && !page.contains("https:") && !page.contains("src="));
    assert_eq!(junit(&sandbox), [("y".into(), "failure".into())]);
    sandbox.run("campaign campaigns/thermostat.yaml --tests 5").exits(0);
    assert_eq!(junit(&sandbox), [("conformance".into(), "pass".into())]);
}

#[test]
fn a_comparison_writes_only_where_told_and_leaves_no_stale_pass() {
    let sandbox = two_files("time,a,b\n0,1,1", "time,a,b\n0,1,2");
    sandbox.run("compare a.csv b.csv --tau 0 --epsilon 0").exits(1);
    assert!(!sandbox.path("out").exists());
    sandbox.run("compare a.csv b.csv --tau 0 --epsilon 0 --out out").exits(1);
    assert_eq!(junit(&sandbox), [("b".into(), "failure".into()), ("a".into(), "pass".into())]);
    sandbox.run("compare a.csv c.csv --tau 0 --epsilon 0 --out out").exits(2);
    assert_eq!(junit(&sandbox), [("verdict".into(), "error".into())]);
}

#[test]
fn a_million_rows_give_a_small_page_that_keeps_a_spike() {
    // The first violation is far from the spike, so the spike is not among the rows kept whole.
    let noise = |i: f64| (i * i).sin();
    let odd = |i: f64| [(10.0, 3.0), (654_321.0, 100.0)].iter().find(|p| p.0 == i).map(|p| p.1);
    let sandbox = two_files(
        table(1_000_000, |i| (i, noise(i))),
        table(1_000_000, |i| (i, odd(i).unwrap_or(noise(i)))),
    );
    sandbox.run("compare a.csv b.csv --tau 1 --epsilon 0.5 --out out").exits(1);
    let page = sandbox.read("out/report.html");
    assert!(page.len() < 2_000_000, "{}", page.len());
    let path = page.split(r#"data-name="test" d="M"#).nth(1).unwrap().split('"').next().unwrap();
    let points = path.split('L').map(|point| point.split_once(' ').unwrap());
    let points = points.map(|(x, y)| (x.parse::<f64>().unwrap(), y.parse::<f64>().unwrap()));
    let high: Vec<_> = points.filter(|point| point.1 < 500.0).collect();
    assert!(high.len() == 1 && (high[0].0 - 654.3217).abs() < 1e-3, "{high:?}");
}

#[test]
fn many_failing_signals_give_a_small_page_too() {
    let file = |phase: f64| {
        let mut text = (0..50).fold("time".to_owned(), |header, n| format!("{header},s{n}"));
        for row in (0..4000).map(f64::from) {
            write!(text, "\n{row}").unwrap();
            (0..50).for_each(|n| {
                write!(text, ",{:.4}", (row * row + phase + f64::from(n)).sin()).unwrap()
            });
        }
        text
    };
    let sandbox = two_files(file(0.0), file(1.0));
    sandbox.run("compare a.csv b.csv --tau 0 --epsilon 0.1 --out out").exits(1).says("and 30 more");
    assert!(sandbox.read("out/report.html").len() < 2_000_000);
}

#[test]
fn names_stay_text() {
    let sandbox = hostile();
    let ran = sandbox.run("compare a.csv b.csv --tau 0 --epsilon 1 --out out --json").exits(1);
    assert!(
        ran.json()["signals"].as_array().unwrap().iter().any(|signal| signal["name"] == HOSTILE)
    );
    assert_eq!(junit(&sandbox)[0].0, HOSTILE);
    let page = sandbox.read("out/report.html");
    assert!(!page.contains("<img") && page.matches("</script>").count() == 1);
    assert!(html_escape::decode_html_entities(&page).contains(HOSTILE));
    let flag = shlex::try_quote(&HOSTILE.replace('=', "\\=")).unwrap().into_owned();
    sandbox.run(&format!("compare a.csv a.csv --tau 0 --epsilon 0 --signal {flag}")).exits(0);
}

#[test]
fn the_terminal_plot_has_colour_only_where_it_is_wanted() {
    let sandbox = two_files(table(9, |t| (t, 0.0)), table(9, |t| (t, f64::from(t == 4.0))));
    let run = |variables| {
        run_with(&sandbox, "compare a.csv b.csv --tau 0 --epsilon 0.1", variables).stdout
    };
    let piped = run(&[]);
    let column =
        |symbol: char| piped.lines().find_map(|line| line.chars().position(|c| c == symbol));
    assert!(column('•').unwrap().abs_diff(column('▲').unwrap()) <= 1, "{piped}");
    assert!(!piped.contains('\x1B') && piped.lines().all(|line| line.chars().count() <= 80));
    assert!(run(&[("CLICOLOR_FORCE", "1")]).contains('\x1B'));
    assert_eq!(run(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]), piped);
}

#[test]
fn github_gets_annotations_that_leave_the_json_alone() {
    let sandbox = two_files("time,5%\n0,1", "time,5%\n0,2");
    let line = "compare a.csv b.csv --tau 0 --epsilon 0";
    let annotation = "::error title=hyconform%3A b.csv against a.csv::5%25 left the tolerance at t = 0%0Aexpected 1";
    let github = [("GITHUB_ACTIONS", "true")];
    assert!(run_with(&sandbox, line, &github).stdout.lines().any(|l| l.starts_with(annotation)));
    let json = run_with(&sandbox, &format!("{line} --json"), &github);
    assert!(json.json()["verdict"] == "fail" && json.stderr.starts_with(annotation));
    assert!(!run_with(&sandbox, line, &[]).stdout.contains("::error"));
}

/// A lock whose SUT never says OPEN. It takes these keys in order, which it can at one instant.
pub fn silent_lock(keys: &[&str]) -> Sandbox {
    let model = |opening: &str| {
        let mut text = format!(
            "states: {{ n: 0 }}\noutputs: [n]\nactions: {{ inputs: [{}], outputs: [OPEN] }}\n\
             modes: {{ shut: {{}}, open: {{}} }}\ntransitions:\n\
             - {{ from: shut, to: open, guard: n >= {}{opening} }}",
            keys.join(", "),
            keys.len()
        );
        for (n, key) in keys.iter().enumerate() {
            write!(
                text,
                "\n- {{ from: shut, action: {key}, guard: n == {n}, reset: {{ n: n + 1 }} }}"
            )
            .unwrap();
        }
        text
    };
    let sandbox = Sandbox::new();
    let tolerances = "tau: 0.1, epsilon: 0.1, duration: 5";
    sandbox.models(&model(", action: OPEN"), &model(""), tolerances, "").fails("missing-action");
    sandbox
}

#[test]
fn a_failure_about_an_action_leads_with_the_actions_and_has_no_table_of_nones() {
    let sandbox = silent_lock(&["RED", "GREEN"]);
    let page = sandbox.read("out/report.html");
    let place = |part: &str| page.find(part).unwrap_or_else(|| panic!("no {part}"));
    assert!(place("<b>RED, GREEN</b>") < place("<b>OPEN</b>"));
    assert!(place("<b>OPEN</b>") < place(r#"<div class="lane actions test">"#));
    assert!(place(r#"<div class="lane actions test">"#) < place(r#"<div class="plot"#));
    assert!(!page.contains("<td>none</td>") && !page.contains("τ–ε curve"));

    let ran = sandbox.run("replay c.yaml out/failures/1/case.yaml").exits(1);
    let ran = ran.says("specification ┤◆").says("SUT ┤\n").says("the SUT's actions here: none");
    assert!(!ran.says("actions sent here: RED, GREEN at 0").stdout.contains('░'));
}

#[test]
fn transitions_show_their_guards_and_a_report_without_them_still_merges() {
    let sandbox = silent_lock(&["RED", "GREEN"]);
    let page = html_escape::decode_html_entities(&sandbox.read("out/report.html")).into_owned();
    for label in [">OPEN [n >= 2]: ", ">↻ GREEN [n == 1]: ", "<code>n == 0</code>"] {
        assert!(page.contains(label), "{label}");
    }
    for shard in [1, 2] {
        sandbox.run(&format!(
            "campaign campaigns/thermostat.yaml --tests 4 --shard {shard}/2 --out s{shard}"
        ));
    }
    let mut old: serde_json::Value = serde_json::from_str(&sandbox.read("s1/report.json")).unwrap();
    let transitions = old["automaton"]["transitions"].as_array_mut().unwrap().iter_mut();
    assert!(transitions.filter_map(|t| t.as_object_mut()?.remove("guard")).count() > 0);
    sandbox.write("s1/report.json", old.to_string()).run("merge s1 s2 --out merged").exits(0);
}

#[test]
fn a_model_too_large_to_draw_has_its_table_and_its_small_groups() {
    let modes: String = (0..300).map(|n| format!("  m{n}: {{}}\n")).collect();
    let ring =
        (0..298).map(|n| format!("- {{ from: m{n}, to: m{}, action: GO }}\n", (n + 1) % 298));
    let model = format!(
        "outputs: {{ y: 0 }}\nactions: {{ inputs: [GO] }}\nmodes:\n{modes}transitions:\n{}",
        ring.collect::<String>()
    );
    let sandbox = Sandbox::new();
    sandbox.models(&model, &model, "tau: 0, epsilon: 0, duration: 0.1", "").exits(0);
    let page = sandbox.read("out/report.html");
    assert!(page.contains("Too much to draw: 298 modes.") && page.contains("<td>m297</td>"));
    assert_eq!(page.matches(r#"aria-label="the automaton""#).count(), 2);
}

#[test]
fn the_page_s_text_has_no_long_runs_of_digits() {
    let sandbox = Sandbox::new();
    sandbox.run("campaign campaigns/tanks-faulty.yaml").exits(1);
    let page = sandbox.read("out/report.html");
    let body = page.split_once("<body>").unwrap().1.split_once("<script>").unwrap().0;
    for text in body.split('<').filter_map(|element| Some(element.split_once('>')?.1)) {
        assert!(text.split(|c: char| !c.is_ascii_digit()).all(|run| run.len() <= 8), "{text}");
    }
}

/// Runs a campaign of `tests/data/verdicts`, and returns its JSON and the text of its page.
fn page_of(folder: &str) -> (serde_json::Value, String) {
    let sandbox = Sandbox::with_data(&format!("verdicts/{folder}"));
    let campaign = format!("tests/data/verdicts/{folder}/campaign.yaml");
    let ran = sandbox.run(&format!("campaign {campaign} --seed 1 --tests 100 --out out --json"));
    (ran.json(), html_escape::decode_html_entities(&sandbox.read("out/report.html")).into_owned())
}

#[test]
fn the_page_says_why_a_failure_is_marginal_and_how_much_was_judged() {
    let (report, page) = page_of("boundary");
    let cause = report["failures"][0]["marginal"]["cause"].as_str().unwrap();
    assert!(page.contains(&format!(r#"<p class="marginal">marginal: {cause}</p>"#)));
    assert!(page.contains("add `margin: auto`"));
    assert!(page.contains(&format!(", {} marginal;", report["marginal_tests"])));
    // About 0.2 s of 100.
    let (_, page) = page_of("maxjumps");
    let (before, _) = page.split_once(" % of the time judged").unwrap();
    let percent: f64 = before.rsplit(' ').next().unwrap().parse().unwrap();
    assert!((0.1..=0.25).contains(&percent), "{percent}");
}
