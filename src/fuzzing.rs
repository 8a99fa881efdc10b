//! The bodies of the targets in `fuzz`, which reach parts that are not public. None may panic or hang.

use std::path::Path;
use std::sync::Arc;

use arbitrary::Unstructured;

use crate::campaign::CampaignFile;
use crate::case::Case;
use crate::closeness::{
    ActionMatching, Between, Conformance, Judge, Norm, Relation, Tolerance, brute_force,
};
use crate::formats::yaml::Document;
use crate::model::ModelSource;
use crate::trace::{Grid, Interface, Origin, Output, Trace, Variable};

fn document(bytes: &[u8]) -> Option<Document> {
    Document::parse(Path::new("f.yaml"), str::from_utf8(bytes).ok()?).ok()
}

fn interface() -> Interface {
    let variable = |name: &str| {
        vec![Variable { low: 0.0, high: 20.0, ..Variable::unbounded(name.to_owned()) }]
    };
    let (input_actions, output_actions) = (vec!["ON".into()], vec!["OFF".into()]);
    Interface {
        parameters: variable("x0"),
        inputs: variable("u"),
        outputs: [Output::real("y")].into(),
        input_actions,
        output_actions,
    }
}

/// YAML, expressions, and the model that they make.
pub fn model(bytes: &[u8]) {
    if let Some(source) = document(bytes).and_then(|document| ModelSource::new(document).ok()) {
        let _ = source.build();
    }
}

/// Campaign files and case files. A case that is read must be written and read back unchanged.
pub fn campaign(bytes: &[u8]) {
    let (Some(file), interface) = (document(bytes), interface()) else { return };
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

/// Tables and MAT files.
pub fn trace(bytes: &[u8]) {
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
    let mut bytes = Unstructured::new(bytes);
    let [options, tau, epsilon, duration]: [u8; 4] = bytes.arbitrary().unwrap_or_default();
    let (width, has) = (1 + usize::from(options & 1), |bit: u8| options >> bit & 1 == 1);
    let conformance = Conformance {
        duration: f64::from(duration) * 2.0,
        relation: if has(1) { Relation::Hconf } else { Relation::Extended },
        norm: if has(2) { Norm::Each } else { Norm::Euclidean },
        actions: if has(3) { ActionMatching::Ordered } else { ActionMatching::Any },
        between: [Between::Linear, Between::Hold, Between::None][usize::from(options >> 4) % 3],
        ..Conformance::new(tau.into(), vec![Tolerance::absolute(1.0 + f64::from(epsilon)); width])
    };
    let mut traces = [(); 2].map(|()| Trace::new(vec![Output::real(""); width].into()));
    for &[kind, a, b] in bytes.take_rest().as_chunks::<3>().0.iter().take(120) {
        let trace = &mut traces[usize::from(kind & 1)];
        let time = trace.times().last().unwrap_or(&0.0) + f64::from(kind >> 1 & 7);
        let values = [a, b].map(|value| if value == 255 { f64::NAN } else { value.into() });
        let action = ["A", "B"]
            .get(usize::from(kind >> 4).wrapping_sub(14))
            .map(|&name| (name.into(), Origin::System));
        trace.push_jump(time, &values[..width], action.as_ref());
    }
    let slow = brute_force::distances(&traces[0], &traces[1], &conformance)
        .iter()
        .map(|row| row.1)
        .fold(0.0, f64::max);
    let fast = Judge::new(&traces[0], &traces[1], &conformance).deviation();
    assert!(
        fast == slow || (fast - slow).abs() <= 1e-6 * (1.0 + slow.min(fast)),
        "{fast} against {slow}"
    );
}
