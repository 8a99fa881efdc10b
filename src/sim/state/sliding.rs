//! Keeps the state on the surfaces that it slides on, and lets it leave them.

use super::{Ahead, HybridState};
use crate::expr::Id;
use crate::sim::halt::{Halt, HaltCause};
use crate::sim::sliding::{Instant, Slide, SlidingFlow, Surface, Verdict};
use crate::sim::solver::{SIZE_FLOOR, StepFailure};
use crate::words::{self, quoted};

/// How far a step may take a state off a surface, as a multiple of the solver's tolerance.
const DRIFT: f64 = 100.0;
/// The sides of the surfaces are given up on after this many changes for each surface. One or two
/// usually settle them.
const CHANGES_PER_SURFACE: usize = 16;

impl HybridState<'_> {
    pub(super) fn sliding_flow(&mut self) -> Option<SlidingFlow<'_>> {
        Some(SlidingFlow {
            model: self.model,
            mode: self.mode(),
            tolerance: self.tolerance,
            registers: &mut self.registers,
            slide: self.slide.as_deref_mut()?,
        })
    }

    /// Whether the state slides on this event function's surface, or is just leaving it.
    pub(super) fn is_surface(&self, function: usize) -> bool {
        self.slide.iter().flat_map(|slide| &slide.surfaces).any(|own| own.function == function)
    }

    /// Freezes the switches, and decides on which surfaces the state slides from now on: of those
    /// that it was on, and those of `switches`.
    #[cold]
    pub(super) fn freeze_on_surfaces(&mut self, switches: &[Id]) {
        let before = self.slide.take();
        self.freeze_switches(None);
        let known = before.iter().flat_map(|slide| &slide.surfaces);
        let nodes = known.clone().map(|surface| surface.node).chain(switches.iter().copied());
        let mut surfaces = self.instant().surfaces(nodes);
        for surface in &mut surfaces {
            let same = known.clone().find(|known| known.node == surface.node);
            surface.side = same.map_or(surface.side, |same| same.side);
        }
        self.settle_sides(surfaces);
        let both = before.as_ref().zip(self.slide.as_ref());
        if !both.is_some_and(|(before, now)| now.has_flow_of(before, self.instant())) {
            self.ahead = Ahead::Restart;
        }
    }

    /// Changes the first side that is wrong until none is, and slides with those sides.
    fn settle_sides(&mut self, mut surfaces: Vec<Surface>) {
        let now = self.time();
        let states = self.moving_states();
        let drift = |&(state, _): &(Id, Id)| {
            let size = self.values[state].abs().max(SIZE_FLOOR * self.solver.peaks[state]);
            DRIFT * self.tolerance * size
        };
        let drift: Vec<f64> = self.mode().flows.iter().map(drift).collect();
        for _ in 0..CHANGES_PER_SURFACE * surfaces.len() {
            self.slide = (!surfaces.is_empty())
                .then(|| Box::new(Slide::new(self.instant(), surfaces.clone(), &drift)));
            match self.sliding_flow().map(|mut flow| flow.verdict(now, &states)) {
                None | Some(Verdict::Consistent) => return,
                Some(Verdict::NoSurface(surface)) => drop(surfaces.remove(surface)),
                Some(Verdict::WrongSide { surface, right }) => surfaces[surface].side = right,
            }
        }
        self.slide = None;
        self.tangle = surfaces.iter().map(|surface| surface.function).collect();
    }

    /// Counts the solver's drift off the surfaces as an error of the states. All that reads them
    /// then finds them exactly on the surfaces.
    #[cold]
    pub(super) fn allow_for_drift(&mut self) {
        for (&(state, _), on_surface) in self.mode().flows.iter().zip(self.projected_states()) {
            let drift = (on_surface - self.values[state]).abs();
            self.errors[state] = self.errors[state].max(2.0 * drift);
        }
    }

    /// As `outputs`, with each switch that is on a surface at its value there.
    #[cold]
    pub(super) fn outputs_on_surfaces(&mut self, outputs: &mut Vec<f64>) {
        let model = self.model;
        let numbers = self.evaluate(&model.output_program);
        outputs.clear();
        outputs.extend(model.columns.iter().map(|&id| numbers[id].value));
    }

    /// Puts the state back on the surfaces, and takes a solver step of at most `longest` along them.
    #[cold]
    pub(super) fn step_along_surfaces(&mut self, longest: f64) -> Result<(), StepFailure> {
        let now = self.time();
        let mode = self.mode();
        let states = self.projected_states();
        for (&(state, _), &value) in mode.flows.iter().zip(&states) {
            self.values[state] = value;
        }
        self.monitors.iter_mut().for_each(|monitor| monitor.false_events = 0);
        let Self { model, tolerance, ref mut registers, slide: Some(ref mut slide), .. } = *self
        else {
            return Ok(());
        };
        let mut flow = SlidingFlow { model, mode, tolerance, registers, slide };
        if self.ahead == Ahead::Restart {
            self.solver.restart(&mut flow, now, states.into_iter());
        } else {
            self.solver.correct(&states);
        }
        self.solver.advance(&mut flow, now, longest, &mut self.piece)
    }

    /// As `find_event`, while the state slides.
    #[cold]
    pub(super) fn find_event_along_surfaces(&mut self) -> f64 {
        let now = self.time();
        let mode = self.mode();
        let event = self.slide.as_deref_mut().and_then(|slide| {
            let registers = &mut self.registers;
            SlidingFlow { model: self.model, mode, tolerance: self.tolerance, registers, slide }
                .first_event(&self.piece, now, &self.monitors, self.limits.step)
        });
        self.ahead = event.map_or(Ahead::Clear, |(time, function)| Ahead::Event { time, function });
        event.map_or(self.piece.end, |(time, _)| time)
    }

    /// Halts if the flow chatters in a way that cannot be followed.
    #[cold]
    pub(super) fn check_surfaces(&mut self) -> Result<(), Halt> {
        let now = self.time();
        let states = self.moving_states();
        let mut functions = self.tangle.clone();
        if let Some(mut flow) = self.sliding_flow() {
            functions.extend(flow.undecided(now, &states));
        }
        functions.sort_unstable();
        functions.dedup();
        let names: Vec<String> = functions.iter().map(|&own| self.name_switch(own)).collect();
        let why = match &names[..] {
            [] => return Ok(()),
            [only] => format!("{only} chatters, and the flow cannot slide along it; give it"),
            [others @ .., last] => format!(
                "{} and {last} chatter at once, and the flow cannot slide along them together; give one",
                others.join(", ")
            ),
        };
        self.ahead = Ahead::Restart;
        let why = format!("{why} hysteresis or a mode of its own");
        Err(self.halt(HaltCause::Numerical, "no progress", &why))
    }

    /// "the switch on `x`, `v`".
    fn name_switch(&self, function: usize) -> String {
        let mode = self.mode();
        let reads = &mode.event_functions[function].reads;
        let name = |&state: &usize| quoted(self.model.variables.state_name(mode.flows[state].0));
        let names =
            if reads.is_empty() { "time".into() } else { words::list(reads.iter().map(name)) };
        format!("the switch on {names}")
    }

    fn instant(&self) -> Instant<'_> {
        Instant { model: self.model, mode: self.mode(), numbers: &self.registers.approximate }
    }

    fn moving_states(&self) -> Vec<f64> {
        self.mode().flows.iter().map(|&(state, _)| self.values[state]).collect()
    }

    fn projected_states(&mut self) -> Vec<f64> {
        let now = self.time();
        let states = self.moving_states();
        self.sliding_flow().map(|mut flow| flow.projected(now, &states)).unwrap_or(states)
    }
}
