//! The coarse facts about a run's state, and how long each has been true.

use super::bins;
use super::hypothesis::{FaultKind, Hypothesis};
use super::lengths::Lengths;
use super::sites::Sites;
use crate::expr::Switch;
use crate::search::coverage::hash;
use crate::sim::Run;

/// How many regions a quantity's usual range is cut into.
const REGIONS: f64 = 8.0;
/// Only so many facets are taken in pairs, whose number grows with the square.
const PAIRED_FACETS: usize = 20;
/// With more automata than this, their modes have too many combinations for one to mean anything.
const MOST_JOINED_AUTOMATA: usize = 3;
/// A switch such as `floor` has values without end. Those beyond this size count as one.
const LARGEST_SWITCH_VALUE: f64 = 99.0;

const REGION_WORTH: f32 = 0.5;
const REGION_PAIR_WORTH: f32 = 0.05;
/// Each cell of a table is a number that somebody typed.
const CELL_WORTH: f32 = 2.0;
/// For each part of the test that a stay has lasted.
const MODE_STAY_WORTH: f32 = 6.0;
const SWITCH_STAY_WORTH: f32 = 0.5;

#[derive(Clone, Copy, PartialEq)]
pub enum FacetKind {
    Mode,
    Cell,
    Region,
    Comparison,
}

#[derive(Clone, Copy)]
pub struct Facet {
    pub kind: FacetKind,
    /// Its place and its value, as one number.
    pub key: u64,
    /// The boundary at which it got that value.
    pub since: usize,
    /// How many steps the value before that lasted.
    previous_stay: usize,
    /// How many of the lengths of stay it has passed since then.
    passed: usize,
}

/// The modes, then the cells of tables, the regions, and the comparisons.
#[derive(Clone, Default)]
pub struct Facets {
    pub all: Vec<Facet>,
    /// Identifies the modes together.
    pub mode: u64,
}

impl Facets {
    /// Reads them at a boundary. The `registers` hold the quantities and the switches.
    pub fn update(&mut self, sites: &Sites<'_>, run: &Run<'_>, registers: &[f64], boundary: usize) {
        let mut place = 0;
        let mut set = |kind: FacetKind, value: u64| {
            let new = Facet {
                kind,
                key: bins::pair(place, value),
                since: boundary,
                previous_stay: 0,
                passed: 0,
            };
            match self.all.get_mut(place) {
                Some(old) if old.key == new.key => {}
                Some(old) => *old = Facet { previous_stay: boundary - old.since, ..new },
                None => self.all.push(new),
            }
            place += 1;
        };
        run.modes().take(sites.automata).for_each(|mode| set(FacetKind::Mode, mode as u64));
        let cells = sites.switches.partition_point(|switch| switch.kind != Switch::Sign);
        for switch in &sites.switches[..cells] {
            let [value, argument] = [switch.node, switch.argument].map(|id| registers[id.index()]);
            set(FacetKind::Cell, half_cell(sites, switch.kind, value, argument));
        }
        for quantity in &sites.quantities {
            let position = quantity.position(registers[quantity.node.index()]);
            set(FacetKind::Region, bins::of_position(position, REGIONS));
        }
        for switch in &sites.switches[cells..] {
            set(FacetKind::Comparison, registers[switch.node.index()] as i64 as u64);
        }
        if sites.automata <= MOST_JOINED_AUTOMATA {
            self.mode = hash(self.all[..sites.automata].iter().map(|facet| facet.key));
        }
    }

    /// Identifies the values of all the comparisons together.
    pub fn pattern(&self) -> u64 {
        let comparisons = self.all.iter().filter(|facet| facet.kind == FacetKind::Comparison);
        hash(comparisons.map(|facet| facet.key))
    }

    /// Gives `test` the hypotheses about each visit and stay that has newly passed one of the
    /// `lengths`. `entry` is the transition by which the run came to be where it is.
    pub fn test_stays(
        &mut self,
        boundary: usize,
        lengths: &Lengths,
        entry: Option<u16>,
        mut test: impl FnMut(Hypothesis),
    ) {
        for place in 0..self.all.len() {
            loop {
                let facet = self.all[place];
                let steps = boundary - facet.since;
                if let Some(&visit) = lengths.visits.get(facet.passed) {
                    if steps < visit {
                        break;
                    }
                    self.test_regions(place, &mut test);
                    if facet.passed == 1 && facet.kind == FacetKind::Comparison {
                        // An integral may have wound up at a limit, which shows once that is left.
                        let left = Hypothesis::new(FaultKind::Stay, None).within(facet.key);
                        for parts in 1..=lengths.parts(facet.previous_stay) {
                            test(left.within(parts).worth(parts as f32 * SWITCH_STAY_WORTH));
                        }
                    }
                } else {
                    let parts = facet.passed - lengths.visits.len() + 1;
                    let (worth, event) = match facet.kind {
                        _ if steps < parts * lengths.part => break,
                        FacetKind::Mode => (MODE_STAY_WORTH, entry),
                        FacetKind::Comparison => (SWITCH_STAY_WORTH, None),
                        FacetKind::Cell | FacetKind::Region => break,
                    };
                    let stay = Hypothesis::new(FaultKind::Stay, event).within(!facet.key);
                    test(stay.within(parts as u64).worth(parts as f32 * worth));
                }
                self.all[place].passed += 1;
            }
        }
    }

    /// A facet has passed a length: tests it, and its pairs with those that have lasted as long.
    fn test_regions(&self, place: usize, test: &mut impl FnMut(Hypothesis)) {
        let own = self.all[place];
        let here =
            Hypothesis::new(FaultKind::Region, None).within(self.mode).within(own.passed as u64);
        let paired = &self.all[..self.all.len().min(PAIRED_FACETS)];
        let lasting = || paired.iter().filter(|other| other.passed > own.passed);
        let mut test_with = |first: &Facet, others: &mut dyn Iterator<Item = &Facet>| {
            let is_cell = first.kind == FacetKind::Cell;
            test(here.within(first.key).worth(if is_cell { CELL_WORTH } else { REGION_WORTH }));
            for second in others {
                let are_cells = is_cell && second.kind == FacetKind::Cell;
                let both = here.within(first.key.min(second.key)).within(first.key.max(second.key));
                test(both.worth(if are_cells { CELL_WORTH } else { REGION_PAIR_WORTH }));
            }
        };
        test_with(&own, &mut lasting().filter(|_| place < PAIRED_FACETS && own.passed > 0));
        // In another mode, all that has stayed as it was is a new situation too.
        if own.kind == FacetKind::Mode && own.passed > 0 {
            for (index, first) in lasting().enumerate() {
                test_with(first, &mut lasting().take(index));
            }
        }
    }
}

/// A table's cells are halved, since a wrong entry shows most near its own breakpoint.
fn half_cell(sites: &Sites<'_>, switch: Switch, value: f64, argument: f64) -> u64 {
    let Switch::Cell(axis) = switch else {
        return value.clamp(-LARGEST_SWITCH_VALUE, LARGEST_SWITCH_VALUE) as i64 as u64;
    };
    let cell = value as usize;
    let breakpoints = &sites.model.graph.arrays()[axis as usize];
    let ends = breakpoints.get(cell.wrapping_sub(1)).zip(breakpoints.get(cell));
    let is_upper = ends.is_some_and(|(low, high)| 2.0 * argument > low + high);
    2 * cell as u64 + u64::from(is_upper)
}
