//! One trial step of an explicit method, for all the moving states.

use super::dormand_prince::{self, StageRates};
use super::dynamics::Dynamics;
use super::piece::Piece;
use super::small_matrix::SmallMatrix;
use super::taylor;

/// A step from `states` over the times of `piece`. It fills in the rest.
pub struct Trial<'a> {
    pub states: &'a [f64],
    pub matrix: Option<&'a SmallMatrix>,
    /// For a flow that is not affine, each state's first rate must be that at the start.
    pub stages: &'a mut [StageRates],
    /// Has room for twice the states.
    pub scratch: &'a mut [f64],
    pub piece: &'a mut Piece,
    /// Each state's estimated error.
    pub errors: &'a mut [f64],
}

impl Trial<'_> {
    #[inline(always)]
    pub fn compute(mut self, flow: &mut impl Dynamics) {
        let step = self.piece.length();
        self.piece.states.resize(self.states.len(), Default::default());
        let is_affine = flow.is_affine();
        if let Some(matrix) = self.matrix {
            self.taylor_stage::<0>(flow);
            matrix.fill_stages(step, self.stages);
        } else if is_affine {
            self.taylor_stage::<0>(flow);
            self.taylor_stage::<1>(flow);
            self.taylor_stage::<2>(flow);
            self.taylor_stage::<3>(flow);
            self.taylor_stage::<4>(flow);
            self.taylor_stage::<5>(flow);
            self.taylor_stage::<6>(flow);
        } else {
            self.runge_kutta_stage::<1>(flow);
            self.runge_kutta_stage::<2>(flow);
            self.runge_kutta_stage::<3>(flow);
            self.runge_kutta_stage::<4>(flow);
            self.runge_kutta_stage::<5>(flow);
            self.runge_kutta_stage::<6>(flow);
        }
        let results = self.piece.states.iter_mut().zip(self.errors);
        for ((&state, rates), (polynomial, error)) in
            self.states.iter().zip(&*self.stages).zip(results)
        {
            if is_affine {
                (*polynomial, *error) = taylor::dense_output(state, step, rates);
            } else {
                *polynomial = dormand_prince::dense_output(state, step, rates);
                *error = dormand_prince::error_estimate(step, rates);
            }
        }
    }

    #[inline(always)]
    fn taylor_stage<const STAGE: usize>(&mut self, flow: &mut impl Dynamics) {
        self.stage(flow, STAGE, taylor::node(STAGE), taylor::stage_state::<STAGE>);
    }

    #[inline(always)]
    fn runge_kutta_stage<const STAGE: usize>(&mut self, flow: &mut impl Dynamics) {
        self.stage(flow, STAGE, dormand_prince::NODES[STAGE], dormand_prince::stage_state::<STAGE>);
    }

    /// Evaluates the flow at the fraction `node` of the step. `state` is given a state's start, the
    /// step and its rates so far.
    #[inline(always)]
    fn stage(
        &mut self,
        flow: &mut impl Dynamics,
        stage: usize,
        node: f64,
        state: impl Fn(f64, f64, &StageRates) -> f64,
    ) {
        let step = self.piece.length();
        let states = self.states;
        flow.stage(
            self.piece.start + node * step,
            self.stages,
            self.scratch,
            |index, rates| state(states[index], step, rates),
            |rates, rate| rates[stage] = rate,
        );
    }
}
