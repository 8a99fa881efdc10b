//! Limits the size of a compiled model, which can be far larger than its file: each transition is
//! compiled for each mode that it leaves.

use crate::error::Problem;
use crate::expr::Program;

/// The most operations in all of a model's programs together. It bounds memory and loading time.
const MAX_OPERATIONS: usize = 5_000_000;

/// Counts operations as they are compiled.
#[derive(Default)]
pub struct Budget {
    operations: usize,
}

impl Budget {
    /// Counts a program and hands it back, unless it takes the model over the limit.
    pub fn charge(&mut self, program: Program) -> Result<Program, Problem> {
        self.operations += program.size() + 1;
        if self.operations > MAX_OPERATIONS {
            return Err(Problem::new(format!(
                "compiled, the model is over the limit of {MAX_OPERATIONS} operations"
            )));
        }
        Ok(program)
    }
}
