//! The matrix of an affine flow with few states. Multiplying by it is several times as fast as
//! running the flow's program, and finding it costs no more than the step that it saves.

use std::array::from_fn;

use super::dormand_prince::{STAGES, StageRates};
use super::dynamics::Dynamics;

const MOST_STATES: usize = 4;
/// An affine flow has the same slope over any distance. Over this many times a variable's size,
/// nothing is lost by rounding.
const FAR: f64 = (1_u128 << 100) as f64;

type Column = [f64; MOST_STATES];

/// How much each rate rises with each state, and with time.
#[derive(Debug, Clone, Copy)]
pub struct SmallMatrix {
    by_state: [Column; MOST_STATES],
    by_time: Column,
}

impl SmallMatrix {
    /// `rates` are those at `states`. `None` if the flow is not affine, or has too many states.
    pub fn of(flow: &mut impl Dynamics, time: f64, states: &[f64], rates: &[f64]) -> Option<Self> {
        let count = states.len();
        if !flow.is_affine() || count > MOST_STATES {
            return None;
        }
        let mut slopes = |time: f64, states: Column, distance: f64| -> Column {
            let mut far = Column::default();
            flow.rates(time, &states[..count], &mut far[..count]);
            from_fn(|row| rates.get(row).map_or(0.0, |rate| (far[row] - rate) / distance))
        };
        let here: Column = from_fn(|place| states.get(place).copied().unwrap_or(0.0));
        let distance = FAR * (1.0 + time);
        let by_time = slopes(time + distance, here, distance);
        let mut by_state = [Column::default(); MOST_STATES];
        for (place, column) in by_state.iter_mut().enumerate().take(count) {
            let distance = FAR * (1.0 + here[place].abs());
            let mut moved = here;
            moved[place] += distance;
            *column = slopes(time, moved, distance);
        }
        let is_finite = by_state.iter().chain([&by_time]).flatten().all(|slope| slope.is_finite());
        is_finite.then_some(Self { by_state, by_time })
    }

    /// Given the rates at the start, fills in those at the other stages of a `taylor` step.
    #[inline]
    pub fn fill_stages(&self, step: f64, stages: &mut [StageRates]) {
        match stages.len() {
            1 => self.fill::<1>(step, stages),
            2 => self.fill::<2>(step, stages),
            3 => self.fill::<3>(step, stages),
            4 => self.fill::<4>(step, stages),
            _ => {}
        }
    }

    /// With the number of states a constant, all the loops are unrolled.
    #[inline(always)]
    fn fill<const STATES: usize>(&self, step: f64, stages: &mut [StageRates]) {
        let mut rises: [f64; STATES] = from_fn(|row| stages[row][0]);
        for order in 1..STAGES {
            let terms = rises.map(|rise| step * (1.0 / order as f64) * rise);
            for (row, rise) in rises.iter_mut().enumerate() {
                *rise = terms.iter().zip(&self.by_state).map(|(term, by)| term * by[row]).sum();
                if order == 1 {
                    *rise += step * self.by_time[row];
                }
                stages[row][order] = stages[row][0] + *rise;
            }
        }
    }
}
