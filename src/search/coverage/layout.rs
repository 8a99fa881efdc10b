//! Which quantities and switches of a specification are covered, and how its goals are numbered.

/// The shape of a specification's coverage.
///
/// Each mode has these goals, in order: the longest stay in it, each observed quantity and its
/// negative, and each switch's argument and its negative. After all modes, each transition has one:
/// how often it fires.
#[derive(Debug, Clone, Default)]
pub struct Layout {
    /// The usual range of each quantity: states and outputs, and after them inputs and parameters.
    pub ranges: Vec<(f64, f64)>,
    /// How many of the quantities are states and outputs.
    pub observed: usize,
    /// For each mode, the numbers of its switches.
    pub switches: Vec<Vec<usize>>,
    pub switch_count: usize,
    pub transitions: usize,
    /// The number of each mode's first goal, and then that of the first transition's.
    pub goals: Vec<usize>,
}

impl Layout {
    /// Fills in `goals` from the other fields.
    pub fn number_goals(&mut self) {
        self.goals = vec![0];
        for (mode, switches) in self.switches.iter().enumerate() {
            self.goals.push(self.goals[mode] + 1 + 2 * (self.observed + switches.len()));
        }
    }

    pub fn goal_count(&self) -> usize {
        self.goals.last().map_or(0, |of_modes| of_modes + self.transitions)
    }

    /// Whether a goal is a switch's argument or its negative.
    pub fn is_switch_goal(&self, goal: usize) -> bool {
        let mode = self.goals.partition_point(|&first| first <= goal) - 1;
        mode < self.switches.len() && goal - self.goals[mode] > 2 * self.observed
    }
}
