//! Follows one run of the specification, and credits it with the hypotheses that it tests.

use super::credit::{Credit, Valuation};
use super::facets::Facets;
use super::history::{History, PastEvent};
use super::hypothesis::{FaultKind, Hypothesis};
use super::memory::Memory;
use super::sites::{Access, Sites};
use super::situation::{Situation, side_conditions};
use crate::expr::Switch;
use crate::search::coverage::hash;
use crate::sim::Run;

/// After an event has come so often in a run, only its count is of interest. That bounds the cost.
const MOST_DETAILED_EVENTS: u32 = 32;
/// The cut of a hidden state's range, for what a transition may do to it.
const MEMORY_CUT: f64 = 3.0;
/// For a transition's effect on a hidden state: in any case, in a region of that state, and in a
/// window or for each part of a long stay.
const MARK_WORTHS: [f32; 3] = [5.0, 1.0, 3.0];
/// The share of that which the transition earns before anything shows its effect.
const UNSHOWN_MARK_SHARE: f32 = 0.5;
const THRESHOLD_WORTH: f32 = 60.0;
const THRESHOLD_PATTERN_WORTH: f32 = 3.0;

/// How much an event says about the SUT.
#[derive(Clone, Copy, PartialEq)]
enum Weight {
    Transition,
    /// An action is ignored. The SUT may react where the specification does not.
    IdleTransition,
    /// An input crosses a threshold.
    InputFlip,
    /// Any other, which mostly changes nothing.
    Minor,
}

impl Weight {
    fn share(self) -> f32 {
        match self {
            Self::Transition => 1.0,
            Self::IdleTransition => 0.6,
            Self::InputFlip => 0.4,
            Self::Minor => 0.1,
        }
    }
}

/// A clone goes on from the same point of the run.
#[derive(Clone)]
pub struct Tracker<'a> {
    sites: &'a Sites<'a>,
    valuation: &'a Valuation<'a>,
    pub credit: Credit,
    facets: Facets,
    history: History,
    memory: Memory,
    /// As of the last look: its boundary, each quantity's position, and each switch's value and argument.
    looked_at: usize,
    positions: Vec<f64>,
    switches: Vec<(f64, f64)>,
    /// For each switch that matters in the mode, the time in steps at which it will flip if all goes
    /// on as it does. Else infinite.
    flip_times: Vec<f64>,
    /// Each hidden state's position at the start, and a bit for each that is elsewhere now.
    first_positions: Vec<f64>,
    holding: u64,
    pub first_firings: Vec<PastEvent>,
    /// How many switches have flipped through the run's own motion.
    pub own_flips: u32,
}

impl<'a> Tracker<'a> {
    /// It must [look](Self::look) at the run before it is told of any event.
    pub fn new(sites: &'a Sites<'a>, valuation: &'a Valuation<'a>) -> Self {
        Self {
            sites,
            valuation,
            credit: Credit::new(),
            facets: Facets::default(),
            history: History::new(sites),
            memory: Memory::default(),
            looked_at: 0,
            positions: Vec::new(),
            switches: Vec::new(),
            flip_times: vec![f64::INFINITY; sites.switches.len()],
            first_positions: Vec::new(),
            holding: 0,
            first_firings: Vec::new(),
            own_flips: 0,
        }
    }

    pub fn event_counts(&self) -> &[u32] {
        &self.history.counts
    }

    /// The time in steps at which one of some switches, given by their bits, is next expected to
    /// flip. Infinite if none is.
    pub fn next_flip(&self, switches: u128) -> f64 {
        let among = self.flip_times.iter().enumerate().filter(|(bit, _)| switches & 1 << bit != 0);
        among.map(|(_, &time)| time).fold(f64::INFINITY, f64::min)
    }

    /// The tester does something at a boundary.
    pub fn interrupt(&mut self, boundary: usize) {
        self.credit.interrupt(boundary, self.valuation);
    }

    /// Takes in the state of the run at a boundary. `registers` is scratch space for the model's graph.
    pub fn look(&mut self, run: &Run<'_>, boundary: usize, registers: &mut [f64]) {
        let sites = self.sites;
        registers[..run.variables().len()].copy_from_slice(run.variables());
        sites.program.run(&sites.model.graph, registers);
        self.positions.clear();
        let positions =
            sites.quantities.iter().map(|own| own.position(registers[own.node.index()]));
        self.positions.extend(positions);
        self.facets.update(sites, run, registers, boundary);
        self.look_at_hidden_states();
        self.look_at_switches(sites.switches_in(run), boundary, registers);
        self.looked_at = boundary;

        let Self { credit, valuation, .. } = self;
        let entry = self.history.entry(sites).map(|past| past.event);
        let pay = |hypothesis| credit.pay(hypothesis, valuation);
        self.facets.test_stays(boundary, valuation.lengths, entry, pay);
        credit.pay_due(boundary, valuation);
    }

    fn look_at_hidden_states(&mut self) {
        let positions = self.sites.hidden_states.iter().map(|&place| self.positions[place]);
        if self.first_positions.is_empty() {
            self.first_positions.extend(positions.clone());
        }
        let differences = positions.zip(&self.first_positions).map(|(now, &first)| now != first);
        let holding =
            differences.enumerate().fold(0, |bits, (bit, is)| bits | u64::from(is) << bit);
        self.memory.forget(self.holding & !holding);
        self.holding = holding;
    }

    /// `relevant` has a bit for each switch that matters in the mode.
    fn look_at_switches(&mut self, relevant: u128, boundary: usize, registers: &[f64]) {
        let elapsed = (boundary - self.looked_at) as f64;
        for (index, switch) in self.sites.switches.iter().enumerate() {
            let [value, argument] = [switch.node, switch.argument].map(|id| registers[id.index()]);
            let Some(old) = self.switches.get_mut(index) else {
                self.switches.push((value, argument));
                continue;
            };
            let (old_value, old_argument) = std::mem::replace(old, (value, argument));
            let is_relevant = relevant & 1 << index != 0;
            let has_flipped = value.to_bits() != old_value.to_bits();
            if has_flipped || !is_relevant || elapsed > 0.0 || argument != old_argument {
                let is_nearing = switch.kind == Switch::Sign
                    && !has_flipped
                    && argument.abs() < old_argument.abs();
                self.flip_times[index] =
                    if is_nearing && is_relevant && switch.can_move && elapsed > 0.0 {
                        boundary as f64 + elapsed * argument / (old_argument - argument)
                    } else {
                        f64::INFINITY
                    };
            }
            if has_flipped && (is_relevant || switch.is_exact) {
                self.own_flips += u32::from(elapsed > 0.0);
                let is_input = switch.is_exact && switch.kind == Switch::Sign;
                let weight = if is_input { Weight::InputFlip } else { Weight::Minor };
                let access = Access { reads: switch.reads, ..Access::default() };
                self.event(
                    self.sites.flip_event(index, value - old_value),
                    weight,
                    boundary,
                    access,
                );
            }
        }
    }

    /// A transition has fired since the last look, by a boundary.
    pub fn fire(&mut self, transition: usize, boundary: usize) {
        let event = self.sites.transition_event(transition);
        if self.history.count(event) == 0 {
            self.first_firings.push(PastEvent { event, boundary });
        }
        let weight = if self.sites.is_idle(transition) {
            Weight::IdleTransition
        } else {
            Weight::Transition
        };
        self.event(event, weight, boundary, self.sites.accesses[transition]);
    }

    /// The tester has moved an input by `rise`, and the tracker has looked at the result. `edge`
    /// identifies the side of a threshold that the input is now a hair from.
    pub fn move_input(&mut self, input: usize, rise: f64, edge: Option<u64>) {
        let event = self.sites.input_event(input, rise);
        self.event(event, Weight::Minor, self.looked_at, Access::default());
        if let Some(edge) = edge {
            let threshold =
                Hypothesis::new(FaultKind::Threshold, None).within(self.facets.mode).within(edge);
            let in_pattern = threshold.within(self.facets.pattern());
            self.credit.begin(threshold.worth(THRESHOLD_WORTH), self.looked_at, self.valuation);
            self.credit.begin(
                in_pattern.worth(THRESHOLD_PATTERN_WORTH),
                self.looked_at,
                self.valuation,
            );
        }
    }

    /// Credits the run with all the hypotheses about an event, and adds it to the history.
    fn event(&mut self, event: u16, weight: Weight, boundary: usize, access: Access) {
        let Self { sites, valuation, credit, facets, history, memory, switches, .. } = self;
        let is_detailed = history.count(event) < MOST_DETAILED_EVENTS;
        let conditions =
            if is_detailed { side_conditions(sites, &self.positions) } else { Vec::new() };
        let situation = Situation {
            sites,
            lengths: valuation.lengths,
            facets,
            history,
            positions: &self.positions,
            conditions: &conditions,
            flip_times: &self.flip_times,
            event,
            boundary,
        };
        let sides = |state: u64| {
            let readers =
                sites.switches.iter().zip(&*switches).filter(|(own, _)| own.reads & state != 0);
            hash(readers.map(|(_, (value, _))| value.to_bits()))
        };
        let test = &mut |hypothesis: Hypothesis| {
            credit.begin(hypothesis.worth(weight.share() * hypothesis.worth), boundary, valuation);
        };
        history.test_repeats(sites, event, facets.mode, test);
        if is_detailed {
            situation.test_regions(test);
            situation.test_windows(test);
            if weight != Weight::Minor {
                situation.test_combinations(test);
                situation.test_stays(test);
            }
            memory.test(event, access, sides, test);
        }
        memory.forget(access.overwrites);
        if sites.is_transition(event) {
            history.test_sequences(sites, event, test);
            let held = (0..sites.hidden_states.len())
                .filter(|bit| is_detailed && self.holding & 1 << bit != 0);
            for bit in held {
                mark(&situation, sites.hidden_states[bit], sides(1 << bit), |mark| {
                    test(mark.worth(UNSHOWN_MARK_SHARE * mark.worth));
                    memory.mark(1 << bit, mark);
                });
            }
            // What this transition clears keeps its marks, as the SUT may not have cleared it.
            self.holding &= !access.overwrites;
        }
        self.history.add(event, boundary);
    }
}

/// Gives `add` the hypotheses that a transition wrongly changes or keeps the hidden state at a
/// place among the quantities. `sides` identifies the values of the state's comparisons.
fn mark(situation: &Situation<'_>, place: usize, sides: u64, mut add: impl FnMut(Hypothesis)) {
    let [always, in_region, in_time] = MARK_WORTHS;
    let mark = Hypothesis::new(FaultKind::Memory, Some(situation.event));
    let mark = mark.within(situation.facets.mode).within(place as u64).within(sides);
    add(mark.worth(always));
    add(mark.within(situation.region(place, MEMORY_CUT)).worth(in_region));
    let Some((entry, steps)) = situation.entry() else { return };
    let timed = mark.within(entry.into()).worth(in_time);
    if let Some(window) = situation.lengths.window(steps) {
        add(timed.within(window));
    }
    let parts = situation.lengths.parts(steps);
    if parts > 0 {
        let stayed = Hypothesis { kind: FaultKind::Stay, ..timed.within(!parts) };
        let stayed = stayed.worth(parts as f32 * in_time);
        add(stayed);
        situation.narrow(stayed, &mut add);
    }
}
