//! A model with parts that are not models: cuts them out, and puts them in order.

use std::collections::HashSet;
use std::sync::Arc;

use super::keys::{Role, Side};
use super::part::{Builds, PartKeys};
use crate::adapter::{Adapter, LoopAdapter, LoopPart, ModelAdapter, NativeCode, OutputTiming};
use crate::error::Result;
use crate::model::{Model, ModelSource};
use crate::sim::{Choices, Limits};
use crate::trace::{Grid, Interface};
use crate::words::quoted;

pub struct LoadedLoop {
    /// With those parts cut out.
    pub model: Model,
    /// In the order of [`LoopAdapter::parts`].
    parts: Vec<Part>,
    grid: Grid,
    warnings: Vec<String>,
}

struct Part {
    keys: PartKeys,
    definition: LoopPart,
    adapter: Adapter,
}

impl LoadedLoop {
    /// Builds and reads the parts, and compiles the rest of the side's model.
    pub fn new(side: Side<'_>, mut source: ModelSource) -> Result<Self> {
        let campaign = side.campaign;
        let grid =
            Grid::new(campaign.file.step).map_err(|why| campaign.error_at(&["step"], why))?;
        let mut builds = Builds::new();
        let mut warnings = Vec::new();
        let mut loaded = Vec::new();
        for path in side.stepped_parts(&source) {
            let keys = PartKeys::new(side, &mut source, &path)?;
            let part = keys.load(side, grid, &mut builds, &mut warnings)?;
            for name in &part.constants {
                // The FMU has its value, which the model must not read as an expression.
                source
                    .fix_part_parameter(&path, name, 0.0)
                    .map_err(|why| keys.side(side).error_at(&[], why))?;
            }
            source
                .cut_out(&path, &part.interface, part.ticks.step())
                .map_err(|why| keys.side(side).error_at(&[], why))?;
            loaded.push((keys, part));
        }
        let model = source.build()?;
        if side.role == Role::Spec && model.has_choices() && side.file.choices.is_none() {
            let cause = "a specification with parts that are not models cannot follow the SUT; fix its `choices`";
            return Err(side.error_at(&["model"], cause));
        }
        let mut parts = Vec::new();
        for (keys, part) in loaded {
            let place = model.cut_part(&keys.place.path, &part.interface);
            let place =
                place.ok_or_else(|| keys.side(side).error_at(&[], "the model lacks this part"))?;
            let definition = LoopPart {
                place,
                interface: part.interface,
                steps: part.steps,
                ticks: part.ticks,
                timing: part.timing,
            };
            parts.push(Part { keys, definition, adapter: part.adapter });
        }
        check_globals(side, &parts)?;
        Ok(Self { parts: in_order(side, &model, parts)?, model, grid, warnings })
    }

    /// What the loop shows to a tester.
    pub fn interface(&self) -> Interface {
        let mut interface = self.model.interface.clone();
        let mut outputs = interface.outputs.to_vec();
        // What stands for the parts is at the end of each list.
        for Part { definition: LoopPart { place, .. }, .. } in &self.parts {
            outputs.truncate(outputs.len() - place.inputs.len() - place.parameters.len());
            interface.inputs.truncate(interface.inputs.len() - place.outputs.len());
            let actions = &mut interface.input_actions;
            actions.truncate(actions.len() - place.output_actions.len());
        }
        Interface { outputs: outputs.into(), ..interface }
    }

    /// The longest period, in steps, of a part that is sent this action as a pulse, or else 0.
    pub fn steps_of_pulse(&self, action: &str) -> usize {
        let is_pulsed = |part: &&Part| {
            let index = part.definition.interface.input_action_position(action).ok();
            index
                .zip(part.adapter.split_wiring().1)
                .is_some_and(|(at, wiring)| wiring.is_pulsed(at))
        };
        self.parts.iter().filter(is_pulsed).map(|part| part.definition.steps).max().unwrap_or(0)
    }

    /// `interface` is the campaign's, in the loop's own names.
    pub fn into_adapter(
        self,
        side: Side<'_>,
        interface: &Interface,
        choices: Choices,
        limits: Limits,
        warnings: &mut Vec<String>,
    ) -> Result<Adapter> {
        let mut extended = interface.clone();
        let own_inputs = self.interface().inputs.len();
        extended.inputs.extend_from_slice(&self.model.interface.inputs[own_inputs..]);
        let model = ModelAdapter::new(self.model, &extended, choices, limits)
            .map_err(|cause| side.error_at(&["model"], cause))?;
        warnings.extend(self.warnings);
        let (parts, adapters): (Vec<_>, Vec<_>) =
            self.parts.into_iter().map(|part| (part.definition, part.adapter)).unzip();
        let reset_order = reset_order(&model.model, &parts);
        let adapter = LoopAdapter { model, parts, reset_order, grid: self.grid };
        Ok(Adapter::Loop(Arc::new(adapter), adapters.into()))
    }
}

/// Refuses one library for two parts in this process, where they would share its globals.
fn check_globals(side: Side<'_>, parts: &[Part]) -> Result<()> {
    let mut libraries = HashSet::new();
    for part in parts {
        if let Adapter::Native { foreign: NativeCode::Library(path), timeout: None, .. } =
            part.adapter.split_wiring().0
            && !libraries.insert(path)
        {
            let name = quoted(&part.keys.place.path);
            let cause = format!(
                "{name} would share this library's globals with another part, so it must be isolated"
            );
            return Err(part.keys.side(side).error_at(&["isolate"], cause));
        }
    }
    Ok(())
}

/// The parts in the order of [`LoopAdapter::parts`]. It refuses a circle of immediate ones.
///
/// One that replaces a sampled model keeps that model's turn. Its outputs count as the states that
/// they were, so no other part waits for it either.
fn in_order(side: Side<'_>, model: &Model, mut parts: Vec<Part>) -> Result<Vec<Part>> {
    parts.sort_by_key(|part| part.definition.place.automaton);
    let (immediate, mut ordered): (Vec<Part>, Vec<Part>) =
        parts.into_iter().partition(|part| part.definition.timing == OutputTiming::AtTick);
    let (fixed, movable): (Vec<Part>, Vec<Part>) =
        immediate.into_iter().partition(|part| part.keys.replaces_sampled_model);
    let places = Vec::from_iter(movable.iter().map(|part| &part.definition.place));
    let turns = model.turns_of_parts(&places).map_err(|(first, circle)| {
        let cause = format!("algebraic loop: {circle}; one of these cannot be `immediate`");
        movable[first].keys.side(side).error_at(&["immediate"], cause)
    })?;
    let fixed = fixed.into_iter().map(|part| ((part.definition.place.automaton, 0), part));
    let mut with_turns: Vec<_> = turns.into_iter().zip(movable).chain(fixed).collect();
    with_turns.sort_by_key(|(turn, _)| *turn);
    ordered.extend(with_turns.into_iter().map(|(_, part)| part));
    Ok(ordered)
}

/// See [`LoopAdapter::reset_order`].
fn reset_order(model: &Model, parts: &[LoopPart]) -> Vec<usize> {
    let places = Vec::from_iter(parts.iter().map(|part| &part.place));
    let split = parts.partition_point(|part| part.timing == OutputTiming::AtEndOfPeriod);
    let mut order = model.reset_order_of_parts(&places[..split]);
    order.extend(model.reset_order_of_parts(&places[split..]).iter().map(|index| split + index));
    order
}
