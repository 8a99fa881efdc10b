//! The bodies of the targets in `fuzz`, which reach parts that are not public. None may panic or hang.

use std::path::Path;
use std::sync::Arc;

use arbitrary::Unstructured;

use crate::campaign::CampaignFile;
use crate::case::Case;
use crate::closeness::{
    ActionMatching, Between, Conformance, Judge, Norm, Relation, Tolerance, brute_force,
};
use crate::formats::second_reader;
use crate::formats::workbook::writer;
use crate::formats::yaml::Document;
use crate::model::ModelSource;
use crate::oracle::requirement::{Finding, scope_of};
use crate::stl::{self, Formulas, Record, Syntax};
use crate::trace::{Grid, Interface, Origin, Output, Trace};

fn document(bytes: &[u8]) -> Option<Document> {
    Document::parse(Path::new("f.yaml"), str::from_utf8(bytes).ok()?).ok()
}

fn interface() -> Interface {
    Interface::new()
        .parameter("x0", 0.0..=20.0)
        .input("u", 0.0..=20.0)
        .output("y")
        .input_action("ON")
        .output_action("OFF")
}

/// YAML, expressions, and the model that they make.
pub fn model(bytes: &[u8]) {
    if let Some(source) = document(bytes).and_then(|document| ModelSource::new(document).ok()) {
        let _ = source.build();
    }
}

/// Campaign files and case files. A case that is read must be written and read back unchanged.
pub fn campaign(bytes: &[u8]) {
    let Some(file) = document(bytes) else { return };
    let interface = interface();
    if let Ok(case) = Case::read(&file, &interface, Some(1.0)) {
        let text = case.to_yaml(&interface);
        let again =
            Case::read(&document(text.as_bytes()).expect(&text), &interface, None).expect(&text);
        assert_eq!(again.to_yaml(&interface), text);
    }
    let Ok(file) = file.read::<CampaignFile>() else { return };
    let duration = file
        .conformance
        .as_ref()
        .and_then(|file| file.duration)
        .filter(|&duration| duration > 0.0)
        .unwrap_or(1.0);
    let _ = file.interface.map(|file| file.build(&interface));
    let _ = file
        .sut
        .map(|sut| crate::adapter::Wiring::new(Arc::new(interface.clone()), &sut.names, &[]));
    if let (Ok(conformance), Ok(grid)) = (
        file.conformance.unwrap_or_default().build(&interface.outputs, duration),
        Grid::new(file.step),
    ) && grid.check_length(conformance.duration).is_ok()
        && let Ok(space) = file.generate.build(&interface, grid, conformance.duration)
    {
        let case = crate::search::decode(&space, &mut Unstructured::new(bytes));
        assert!(space.admits(&case), "{case:?}");
    }
}

/// Formulas, one to a line, on a small trace. The same bytes also make a formula and a trace on which the
/// monitor must agree with the literal one.
pub fn formula(bytes: &[u8]) {
    stl::brute_force::check(bytes);
    let text = String::from_utf8_lossy(bytes);
    let parsed =
        text.lines().enumerate().filter_map(|(n, line)| Syntax::parse(&format!("r{n}"), line).ok());
    let Ok(formulas) = Formulas::compile(parsed.collect(), &scope_of(&interface())) else { return };
    let columns =
        [("y", vec![0.0, 2.0, f64::NAN, 1.0]), ("u", vec![1.0, 1.0, f64::INFINITY, -3.0])];
    let trace = Trace::from_columns(vec![0.0, 1.0, 1.0, 4.0], columns).expect("the columns fit");
    let trace = trace.with_actions([(1, "ON"), (3, "OFF")]).expect("the rows exist");
    for requirement in 0..formulas.requirements().len() {
        if let Ok(finding) = Finding::new(&formulas, requirement, Record::whole(&trace, &[2.0])) {
            assert!(!finding.result.robustness.is_nan());
        }
    }
}

/// Our YAML against serde_yaml's, in both directions.
pub fn yaml(bytes: &[u8]) {
    let entries: Vec<(String, f64)> = Unstructured::new(bytes).arbitrary().unwrap_or_default();
    second_reader::check(&entries);
}

/// Trace files of any format. The XML of some rows is first made a workbook.
pub fn trace(bytes: &[u8]) {
    let rows = std::str::from_utf8(bytes).ok().filter(|text| text.starts_with("<row"));
    let workbook = rows.map(|rows| writer::workbook("", &[(r#"name="Run""#, rows)]));
    let bytes = workbook.as_deref().unwrap_or(bytes);
    if let Ok(trace) = Trace::of_bytes(Path::new("t.csv"), bytes) {
        assert!(trace.times().is_sorted());
        assert!(
            (0..trace.signals().len())
                .all(|signal| trace.column(signal).len() == trace.times().len())
        );
    }
}

/// What systems give us: a reply of the protocol, or an FMU's description.
pub fn system(bytes: &[u8]) {
    crate::adapter::read_anything(bytes, Arc::new(interface()));
}

/// The fast judge against the literal one. Times and tolerances are exact in binary.
pub fn judge(bytes: &[u8]) {
    /// The literal judge finds the nearest point on a line by a search, so it is only this exact.
    const AGREEMENT: f64 = 1e-6;
    let Some((&settings, rows)) = bytes.split_first_chunk() else { return };
    let conformance = conformance(settings);
    let [reference, test] = traces(rows, conformance.tolerances.len());
    let distances = brute_force::distances(&reference, &test, &conformance);
    let slow = distances.iter().map(|&(_, distance)| distance).fold(0.0, f64::max);
    let fast = Judge::new(&reference, &test, &conformance).deviation();
    let agree = fast == slow || (fast - slow).abs() <= AGREEMENT * (1.0 + slow.min(fast));
    assert!(agree, "{fast} against {slow}");
}

/// Settings for one signal or two. The bits of the first byte pick the options.
fn conformance([options, tau, epsilon, duration]: [u8; 4]) -> Conformance {
    let has_bit = |bit: u8| options >> bit & 1 == 1;
    let signals = if has_bit(0) { 2 } else { 1 };
    let tolerances = vec![Tolerance::absolute(1.0 + f64::from(epsilon)); signals];
    Conformance {
        duration: f64::from(duration) * 2.0,
        relation: if has_bit(1) { Relation::Hconf } else { Relation::Extended },
        norm: if has_bit(2) { Norm::Each } else { Norm::Euclidean },
        actions: if has_bit(3) { ActionMatching::Ordered } else { ActionMatching::Any },
        between: [Between::Linear, Between::Hold, Between::None][usize::from(options >> 4) % 3],
        ..Conformance::new(tau.into(), tolerances)
    }
}

/// Two traces, from three bytes a row. In the first byte, one bit picks the trace, three give the time
/// since its last row, and four the action. The other two bytes are the values.
fn traces(bytes: &[u8], signals: usize) -> [Trace; 2] {
    /// The literal judge takes quadratic time.
    const MAX_ROWS: usize = 120;
    let mut traces = [(); 2].map(|()| Trace::new(vec![Output::real(""); signals].into()));
    for &[bits, a, b] in bytes.as_chunks::<3>().0.iter().take(MAX_ROWS) {
        let trace = &mut traces[usize::from(bits & 1)];
        let time = trace.times().last().unwrap_or(&0.0) + f64::from(bits >> 1 & 7);
        let values = [a, b].map(|value| if value == u8::MAX { f64::NAN } else { value.into() });
        let action = match bits >> 4 {
            14 => Some(("A".into(), Origin::System)),
            15 => Some(("B".into(), Origin::System)),
            _ => None,
        };
        trace.push_jump(time, &values[..signals], action.as_ref());
    }
    traces
}
