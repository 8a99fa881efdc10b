//! A batch system that is a function in this process.

use super::input::InputTable;
use super::output;
use super::run::BatchSystem;
use crate::adapter::fault::Fault;
use crate::adapter::io::Io;
use crate::trace::{Grid, Interface, Trace};

/// Turns the table that a batch program would read into the one that it would write. The
/// interface is in the function's own names.
pub struct BatchFunction<F>(pub F);

impl<F> BatchSystem for BatchFunction<F>
where
    F: Fn(&Trace, &Interface) -> Result<Trace, Fault> + Send + Sync,
{
    fn run(&self, table: &InputTable, grid: Grid, io: &mut Io) -> Result<String, Fault> {
        let duration = table.trace.ends().1;
        let returned = self.0(&table.trace, &io.interface);
        let recorded = returned.and_then(|trace| {
            output::record(&trace, "its result", &|_, _| false, grid, io).map_err(Fault::protocol)
        });
        recorded.map(|()| String::new()).map_err(|fault| fault.or_at(duration))
    }

    fn is_in_process(&self) -> bool {
        true
    }
}
