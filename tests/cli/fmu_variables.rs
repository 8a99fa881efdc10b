//! What an FMU declares: arrays, texts, bounds, enumerations, aliases and units.

use crate::sandbox::Sandbox;
use crate::tiny_fmus::{case, first_campaign, last, numbers, simulated, tiny};

const Y: &str = r#"<Float64 name="y" valueReference="1" causality="output"/>"#;

#[test]
fn arrays_are_judged_element_by_element() {
    let sandbox = case("array-dropped");
    let ran = sandbox.run("campaign pair.yaml --json").says("keep their start values: w[1]");
    let failure = ran.fails("value");
    assert_eq!(failure["signal"], "a[1]");
}

/// y = A u, where A has `n` rows and two columns.
fn matrix() -> Sandbox {
    let variables = r#"
        <UInt64 name="n" valueReference="3" causality="structuralParameter" start="2" max="3"/>
        <Float64 name="A" valueReference="10" causality="parameter" start="1 2 3 4"><Dimension valueReference="3"/><Dimension start="2"/></Float64>
        <Float64 name="u" valueReference="20" causality="input" start="1" min="0" max="1"><Dimension start="2"/></Float64>
        <Float64 name="y" valueReference="30" causality="output"><Dimension valueReference="3"/></Float64>"#;
    let macros = [
        "START for (int i = 0; i < 6; i++) m->v[10 + i] = i + 1",
        "SET if ((r == 3) != m->is_configured) return 3",
        "OUT if (r >= 30) m->v[r] = m->v[2 * r - 50] * m->v[20] + m->v[2 * r - 49] * m->v[21]",
    ];
    let sandbox = Sandbox::new();
    tiny(&sandbox, "m", 3, "CoSimulation", variables, &macros);
    sandbox
}

#[test]
fn arrays_are_set_whole_or_in_part_and_follow_their_structural_parameters() {
    let sandbox = matrix();
    first_campaign(&sandbox).exits(0);
    for (flags, expected) in [
        ("", &[3.0, 7.0][..]),
        ("--parameter 'A[2,1]=10'", &[3.0, 14.0]),
        ("--parameter 'A=[[0, 1], [2, 0]]' --parameter 'u[2]=0.5'", &[0.5, 2.0]),
        ("--parameter 'A=[1, 1, 2, 2, 3, 3]' --parameter n=3", &[2.0, 4.0, 6.0]),
        ("--parameter n=3 --parameter 'A[3,2]=0'", &[3.0, 7.0, 5.0]),
        ("--parameter n=1 --parameter A=4", &[8.0]),
    ] {
        let trace = simulated(&sandbox, &format!("m.fmu {flags}"));
        let rows = 1..=trace["outputs"].as_object().unwrap().len();
        assert_eq!(
            Vec::from_iter(rows.map(|row| last(&trace, &format!("y[{row}]")))),
            expected,
            "{flags}"
        );
    }
    for (flag, words) in [
        ("A=[1, 2, 3]", "the array has the size 2 × 2; found 3 values"),
        ("A[3,1]=0", "unknown parameter `A[3,1]`"),
        ("n=4", "in the range [0, 3] of `n`"),
    ] {
        sandbox.run(&format!("simulate m.fmu --parameter '{flag}'")).exits(2).says(words);
    }
}

#[test]
fn an_element_of_a_parameter_is_varied_and_a_size_is_not() {
    let sandbox = matrix();
    let run = |parameter: &str| {
        let text = format!(
            "sut: {{ fmu: m.fmu, parameters: {{ n: 3 }} }}\ninterface: {{ parameters: {{ {parameter} }} }}\n\
             step: 0.1\nduration: 1\nrequirements: {{ small: \"always y[3] <= 11\" }}"
        );
        sandbox.write("c.yaml", text).run("campaign c.yaml --seed 1 --tests 50 --json")
    };
    run("\"A[3,1]\": { range: [0, 5] }").exits(0);
    run("\"A[3,1]\": { range: [0, 9] }").fails("requirement");
    let text = sandbox.read("c.yaml").replace(", parameters: { n: 3 }", "").replace("y[3]", "y[1]");
    let sized = text.replace("\"A[3,1]\": { range: [0, 9] }", "n: { range: [1, 3] }");
    sandbox.write("c.yaml", sized).run("campaign c.yaml").exits(2).says("the size of an array");
}

#[test]
fn what_is_left_out_is_named() {
    let sandbox = Sandbox::new();
    let more = r#"<String name="mode" valueReference="4" causality="output"/>
        <Float64 name="time" valueReference="5" causality="output"/>
        <Binary name="blob" valueReference="6" causality="input"/>"#;
    tiny(&sandbox, "m", 3, "CoSimulation", &format!("{Y}{more}"), &[]);
    first_campaign(&sandbox)
        .exits(0)
        .says("these outputs are left out: mode (not a number), time")
        .says("these inputs keep their start values: blob (not a number)");
}

#[test]
fn parameters_take_texts_booleans_and_items_also_in_a_loop() {
    let sandbox = Sandbox::new();
    let variables = r#"<String name="file" valueReference="3" causality="parameter"><Start value=""/></String>
        <Boolean name="on" valueReference="4" causality="parameter" start="false"/>
        <Enumeration name="gear" valueReference="5" causality="parameter" declaredType="Gear" start="2"/>"#;
    let macros = ["TEXT X = strlen(text)", "RATE 0", "OUT Y = X + 100 * m->v[4] + 1000 * m->v[5]"];
    tiny(&sandbox, "m", 3, "CoSimulation", &format!("{Y}{variables}"), &macros);
    let text = "sut: { fmu: m.fmu, parameters: { file: a b.txt, on: true, gear: high } }\n\
                step: 0.1\nduration: 1\nrequirements: { r: always y == 7107 }";
    sandbox.write("c.yaml", text).run("campaign c.yaml --tests 1").exits(0);
    sandbox
        .write("c.yaml", text.replace("high", "hihg"))
        .run("campaign c.yaml")
        .exits(2)
        .says("`high`");
    let model = "parts: { p: { fmu: m.fmu, parameters: { file: a b.txt, on: 2 - 1 } } }\noutputs: { y: p.y }";
    assert_eq!(
        last(
            &simulated(sandbox.write("loop.yaml", model), "loop.yaml --step 0.1 --duration 1"),
            "y"
        ),
        107.0
    );

    let variables = r#"<ScalarVariable name="y" valueReference="1" causality="output"><Real/></ScalarVariable>
        <ScalarVariable name="file" valueReference="1" causality="parameter"><String start=""/></ScalarVariable>"#;
    tiny(&sandbox, "two", 2, "CoSimulation", variables, &macros);
    assert_eq!(last(&simulated(&sandbox, "two.fmu --parameter file=007"), "y"), 3.0);
}

#[test]
fn inputs_take_only_what_their_types_and_bounds_allow() {
    for folder in ["half-range", "unsigned-range", "enum-gaps"] {
        let sandbox = case(folder);
        let ran = first_campaign(&sandbox).exits(0);
        assert!(ran.json()["tests"] == 20 && !sandbox.read("campaign.yaml").contains("broke down"));
        sandbox.write("case.yaml", "duration: 0.2\nsignals: { u: -1 }");
        sandbox.run("replay campaign.yaml case.yaml").exits(2).says("`u`");
    }
    let sandbox = case("unsigned-range");
    sandbox.write("big.yaml", "duration: 0.2\nsignals: { u: 256 }");
    sandbox.run("simulate m.fmu --case big.yaml").exits(2).says("256 does not fit the type UInt8");
}

#[test]
fn init_keeps_an_integer_input_within_its_type() {
    let sandbox = Sandbox::new();
    let inputs = r#"<UInt8 name="top" valueReference="3" causality="input" start="255"/>
        <UInt8 name="wide" valueReference="4" causality="input" start="3" max="300"/>
        <UInt8 name="usual" valueReference="5" causality="input" start="7"/>"#;
    tiny(&sandbox, "m", 3, "CoSimulation", &format!("{inputs}{Y}"), &[]);
    assert_eq!(first_campaign(&sandbox).exits(0).json()["tests"], 20);
    let campaign = sandbox.read("campaign.yaml");
    for range in ["[254, 255]", "[0, 255]", "[6, 8]"] {
        assert!(campaign.contains(range), "{campaign}");
    }
}

#[test]
fn what_a_campaign_gives_beyond_the_declared_bounds_is_used_with_a_warning() {
    let sandbox = Sandbox::new();
    let variables = r#"<Float64 name="u" valueReference="0" causality="input" start="0" min="0" max="1"/>
        <Float64 name="y" valueReference="1" causality="output"/>"#;
    tiny(&sandbox, "m", 3, "CoSimulation", variables, &["RATE 1"]);
    let rest = "step: 0.1\nduration: 1\nrequirements: { r: always y < 100 }";
    let ranged = "sut: { fmu: m.fmu }\ninterface: { inputs: { u: { range: [0, 2] } } }";
    let fixed = "sut: { fmu: m.fmu, parameters: { u: 2 } }";
    for start in [ranged, fixed] {
        sandbox.write("c.yaml", format!("{start}\n{rest}"));
        sandbox.run("campaign c.yaml --tests 5").exits(0).says("[0, 1]");
    }
}

#[test]
fn every_item_of_an_enumeration_is_tried() {
    let sandbox = case("enum-gaps");
    for item in [1, 5, 10] {
        let text = format!(
            "sut: {{ fmu: m.fmu }}\nstep: 0.1\nduration: 1\nrequirements: {{ r: always u != {item} }}"
        );
        sandbox
            .write("c.yaml", text)
            .run("campaign c.yaml --seed 1 --tests 50 --json")
            .fails("requirement");
    }
}

#[test]
fn without_outputs_the_states_or_else_the_local_variables_are_taken() {
    let sandbox = case("no-outputs");
    sandbox.run("init m.fmu").exits(0).says("so its states are taken");
    assert!(sandbox.read("campaign.yaml").contains("- x\n"));
    sandbox.run("campaign campaign.yaml --tests 5").exits(0);
    let sandbox = Sandbox::new();
    tiny(
        &sandbox,
        "m",
        3,
        "CoSimulation",
        r#"<Float64 name="x" valueReference="2"/>"#,
        &["RATE 1"],
    );
    sandbox.run("init m.fmu").exits(0).says("so its local variables are taken");
    assert_eq!(numbers(&simulated(&sandbox, "m.fmu --step 0.5")["outputs"]["x"]), [0.0, 0.5, 1.0]);
}

#[test]
fn an_alias_of_an_input_is_set() {
    case("alias-input").run("campaign pair.yaml --seed 1 --tests 20").exits(0);
    let sandbox = case("units");
    let in_fmi2 = sandbox.read("a.xml").replace(
        r#"<ScalarVariable name="u""#,
        r#"<ScalarVariable name="u" valueReference="0"><Real/></ScalarVariable><ScalarVariable name="in""#,
    );
    sandbox.write("b.fmu/modelDescription.xml", in_fmi2);
    sandbox.run("campaign pair.yaml --seed 1 --tests 20").exits(0);
}

#[test]
fn different_units_get_a_warning_unless_they_are_converted() {
    let sandbox = case("units");
    let run = || sandbox.run("campaign pair.yaml --seed 1 --tests 1");
    run().says("`y` is in m in the specification and in ft in the SUT");
    let define = |name: &str, factor: f64| {
        let units = format!(
            r#"<UnitDefinitions><Unit name="m"><BaseUnit m="1"/></Unit><Unit name="ft"><BaseUnit m="1" factor="{factor}"/></Unit></UnitDefinitions><Default"#
        );
        let description = sandbox.read(&format!("{name}.xml")).replace("<Default", &units);
        sandbox.write(&format!("{name}.fmu/modelDescription.xml"), description);
    };
    define("a", 1.0);
    define("b", 1.0);
    assert!(!run().stderr.contains("in ft"));
    define("b", 0.3048);
    run().says("{ scale: 0.3048, offset: 0 }");
    let scaled =
        sandbox.read("pair.yaml").replace("b.fmu", "b.fmu, names: { y: { scale: 0.3048 } }");
    sandbox.write("pair.yaml", scaled);
    assert!(!run().stderr.contains("in ft"));
}
