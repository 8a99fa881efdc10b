//! What stays the same from one event to the next while the state slides.

use super::surface::{Instant, Region, Side, Surface};
use crate::expr::{Id, StableRange};

/// An event function that is to be searched with the switches of one region.
#[derive(Debug, Clone, Copy)]
pub struct Watch {
    pub function: usize,
    pub region: usize,
    pub range: StableRange,
}

#[derive(Debug, Clone)]
pub struct Slide {
    pub surfaces: Vec<Surface>,
    /// Frozen registers for the regions of the n surfaces that the state slides on: below all, then
    /// above each one alone. If n > 1 there follow: above all, then below each one alone. The last
    /// is on the surfaces.
    pub(super) regions: Vec<Vec<f64>>,
    pub(super) watches: Vec<Watch>,
    /// For each moving state: the rounding error of its rate, in the region where that is largest.
    pub(super) rate_errors: Vec<f64>,
    /// For each moving state: whether its rate has been seen to differ between the regions.
    pub(super) has_jump: Vec<bool>,
}

impl Slide {
    /// `drift` says how far the solver's error may take each moving state off a surface.
    pub fn new(instant: Instant<'_>, surfaces: Vec<Surface>, drift: &[f64]) -> Self {
        let sliding: Vec<usize> =
            (0..surfaces.len()).filter(|&at| surfaces[at].side == Side::On).collect();
        let all_to = |side: Side| -> Vec<Side> {
            surfaces.iter().map(|own| if own.side == Side::On { side } else { own.side }).collect()
        };
        let mut regions = Vec::new();
        let mut add_regions = |all: Side, alone: Side| {
            regions.push(instant.region(&surfaces, &all_to(all)));
            for &surface in &sliding {
                let mut sides = all_to(all);
                sides[surface] = alone;
                regions.push(instant.region(&surfaces, &sides));
            }
        };
        add_regions(Side::Below, Side::Above);
        if sliding.len() > 1 {
            add_regions(Side::Above, Side::Below);
        }
        regions.push(instant.region(&surfaces, &vec![Side::On; surfaces.len()]));

        let flows = &instant.mode.flows;
        let error =
            |rate: Id| regions.iter().map(|own| own.numbers[rate].error).fold(0.0, f64::max);
        let mut slide = Self {
            surfaces,
            regions: regions.iter().map(Region::frozen).collect(),
            watches: Vec::new(),
            rate_errors: flows.iter().map(|&(_, rate)| error(rate)).collect(),
            has_jump: vec![false; flows.len()],
        };
        slide.watch(instant, &regions, drift);
        slide
    }

    /// The surfaces that the state slides on, and is not leaving.
    pub fn sliding(&self) -> impl Iterator<Item = &Surface> {
        self.surfaces.iter().filter(|surface| surface.side == Side::On)
    }

    /// Whether `other` is the same differential equation, given the switches that the rates read.
    pub fn has_flow_of(&self, other: &Self, instant: Instant<'_>) -> bool {
        let switches = &instant.mode.rates.switches;
        let agree = |(own, other): (&Vec<f64>, &Vec<f64>)| {
            switches.iter().all(|&id| own[id].to_bits() == other[id].to_bits())
        };
        self.surfaces == other.surfaces && self.regions.iter().zip(&other.regions).all(agree)
    }

    /// Lists each event function that matters in any region, once for each argument that it has.
    fn watch(&mut self, instant: Instant<'_>, regions: &[Region], drift: &[f64]) {
        let mode = instant.mode;
        let mark = |frozen: &Vec<f64>| {
            let mut relevant = vec![true; frozen.len()];
            mode.relevance.iter().for_each(|relevance| relevance.mark(frozen, &mut relevant));
            relevant
        };
        let relevant: Vec<Vec<bool>> = self.regions.iter().map(mark).collect();
        for (index, function) in mode.event_functions.iter().enumerate() {
            if self.sliding().any(|surface| surface.function == index) {
                continue;
            }
            let first = self.watches.len();
            for region in (0..regions.len()).filter(|&region| relevant[region][function.node]) {
                let is_same = |watch: &Watch| {
                    let [a, b] = [region, watch.region].map(|region| &self.regions[region]);
                    function.program.leaves().iter().all(|&id| a[id].to_bits() == b[id].to_bits())
                };
                if !self.watches[first..].iter().any(is_same) {
                    let range = stable_range(instant, &regions[region], index, drift);
                    self.watches.push(Watch { function: index, region, range });
                }
            }
        }
    }
}

/// The range in which an event function needs no event. One that is held on a surface needs one
/// only if it parts from it, as it does if the two merely touch here.
fn stable_range(instant: Instant<'_>, region: &Region, index: usize, drift: &[f64]) -> StableRange {
    let function = &instant.mode.event_functions[index];
    let argument = region.numbers[function.argument];
    let Some(&(_, level)) = region.held.iter().find(|&&(held, _)| held == index) else {
        return argument.stable_range(function.switch, instant.model.graph.arrays());
    };
    let reach = instant.gradient(index, &region.numbers).reach(|state| drift[state]);
    let margin = 2.0 * argument.error + reach;
    StableRange { low: (level - margin).next_down(), high: (level + margin).next_up() }
}
