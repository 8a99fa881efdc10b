//! Checks a model's source and compiles it.

use std::path::Path;
use std::sync::OnceLock;

use super::actions::Router;
use super::automaton::Model;
use super::composition;
use super::file::ModelFile;
use super::instance::{self, Instance, ROOT};
use super::lowering::Lowering;
use super::mode::{LoweredMode, Mode};
use super::scope::{Scope, Shown};
use super::source::ModelSource;
use crate::error::{Problem, Result};
use crate::expr::Program;
use crate::formats::yaml::Document;
use crate::trace::{Allowances, Interface};

/// Fine enough that the solver's error is far below any usual ε.
const DEFAULT_TOLERANCE: f64 = 1e-9;
/// A finer tolerance is lost in rounding, and a coarser one gives no usable solution.
const MIN_TOLERANCE: f64 = 1e-13;
const MAX_TOLERANCE: f64 = 1e-2;

impl Model {
    /// Reads and compiles a model file.
    ///
    /// # Errors
    /// If the file cannot be read or is not a valid model. The message gives the line.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        ModelSource::load(path.as_ref())?.build()
    }

    /// Compiles a model from the text of a model file.
    ///
    /// ```
    /// let model = hyconform::Model::parse(
    ///     "
    ///     states: { x: 1 }
    ///     outputs: [x]
    ///     modes: { decay: { flow: { x: -x } } }
    ///     ",
    /// )?;
    /// # Ok::<(), hyconform::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text is not a valid model. The message calls it `model.yaml`, and gives the line.
    pub fn parse(text: &str) -> Result<Self> {
        ModelSource::new(Document::parse(Path::new("model.yaml"), text)?)?.build()
    }
}

impl ModelSource {
    /// Checks and compiles the model. The error is the first mistake that is found.
    pub fn build(&self) -> Result<Model> {
        compile(self, Shown::Outputs).map_err(|error| self.note_replacements(error))
    }

    /// As [`Self::build`], with the states and the modes as further outputs. See
    /// [`Model::with_mode_names`].
    pub fn build_showing_states(&self) -> Result<Model> {
        compile(self, Shown::States)
    }
}

fn compile(source: &ModelSource, shown: Shown) -> Result<Model> {
    let written_out = source.without_transfers()?;
    let instances = instance::flatten(&written_out)?;
    for instance in &instances {
        check_settings(instance.file).map_err(|problem| instance.error(problem))?;
    }
    let mut interface = Interface::default();
    let mut scope = Scope::new(&instances, shown, &mut interface)?;
    scope.add_outputs(&instances, &mut interface).map_err(|problem| written_out.error(problem))?;
    let mut allowances = scope.add_allowances(&instances, &interface.outputs)?;
    let mut mode_outputs = Vec::new();
    if shown == Shown::States {
        allowances = Allowances::None;
        mode_outputs = scope.show_states(&instances, &mut interface);
    }
    let router = Router::new(&instances, &mut interface)?;

    let mut lowering = Lowering::new(&instances, scope, router);
    let initial_values = lowering.initial_values()?;
    let (modes, initial_mode) = if instances.len() == 1 {
        let modes =
            compile_modes(&mut lowering, &written_out.file).map_err(|p| written_out.error(p))?;
        (modes, lowering.automata[0].initial)
    } else {
        (vec![compile_parts(&mut lowering, &instances)?], 0)
    };

    let state_kinds = lowering.state_kinds();
    let Scope { graph, variables, outputs, columns, delays, .. } = lowering.scope;
    let tolerances = instances.iter().filter_map(|instance| instance.file.solver.tolerance);
    Ok(Model {
        path: source.path().to_owned(),
        output_program: Program::new(&graph, &columns),
        all_columns: (0..columns.len()).collect(),
        columns,
        allowances,
        mode_outputs,
        interface,
        graph,
        variables,
        initial_values,
        outputs,
        initial_mode,
        modes,
        automata: lowering.automata,
        mode_names: lowering.mode_names,
        mode_expressions: lowering.mode_expressions,
        clocks: lowering.clocks.into_iter().collect(),
        delays,
        input_listeners: lowering.router.input_listeners,
        state_kinds,
        transitions: lowering.transitions,
        tolerance: tolerances.reduce(f64::min).unwrap_or(DEFAULT_TOLERANCE),
        source: source.clone(),
        live_states: OnceLock::new(),
    })
}

fn check_settings(file: &ModelFile) -> Result<(), Problem> {
    if file.modes.is_empty() && (file.parts.is_empty() || !file.transitions.is_empty()) {
        return Err(Problem::at(&["modes"], "a model needs at least one mode"));
    }
    if file.solver.tolerance.is_some_and(|own| !(MIN_TOLERANCE..=MAX_TOLERANCE).contains(&own)) {
        let cause = format!("the tolerance must be from {MIN_TOLERANCE:e} to {MAX_TOLERANCE}");
        return Err(Problem::at(&["solver", "tolerance"], cause));
    }
    Ok(())
}

/// Compiles each mode of a model without parts by itself.
fn compile_modes(lowering: &mut Lowering<'_>, file: &ModelFile) -> Result<Vec<Mode>, Problem> {
    let lowered = lowering.add_automaton(ROOT)?;
    let Lowering { scope, transitions, budget, .. } = lowering;
    let compile = |(mode, name): (LoweredMode, &String)| {
        mode.compile(transitions, scope, budget).map_err(|p| p.under(&["modes", name]))
    };
    lowered.into_iter().zip(file.modes.keys()).map(compile).collect()
}

/// Compiles a model with parts into one mode.
fn compile_parts(lowering: &mut Lowering<'_>, instances: &[Instance<'_>]) -> Result<Mode> {
    let mut whole = composition::empty_mode(&mut lowering.scope);
    for (index, instance) in instances.iter().enumerate() {
        if instance.file.modes.is_empty() && instance.file.initial.is_none() {
            continue;
        }
        let modes = lowering.add_automaton(index).map_err(|problem| instance.error(problem))?;
        let Lowering { scope, budget, automata, .. } = lowering;
        let invariant = composition::include(&mut whole, index, &modes, scope, budget)
            .map_err(|problem| instance.error(problem))?;
        let added = automata.len() - 1;
        automata[added].invariant = Some(invariant);
    }
    let Lowering { scope, transitions, budget, .. } = lowering;
    whole
        .compile(transitions, scope, budget)
        .map_err(|p| instances[ROOT].error(p.under(&["parts"])))
}
