//! Runs an FMU outside any campaign, for `simulate` and `init`.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use crate::adapter::{Adapter, Fault, Fmu, NativeCode, System};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::oracle::{Abort, fault_of_test};
use crate::trace::{Grid, Interface, Trace};

/// The length of a run of a system that suggests none.
pub const DEFAULT_DURATION: f64 = 10.0;
/// The user is watching, and can give up sooner.
const PATIENCE: Duration = Duration::from_secs(24 * 3600);

/// Whether a path is meant as an FMU, packed or not.
pub fn is_fmu(path: &Path) -> bool {
    path.is_dir() || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("fmu"))
}

/// The FMU's interface. If it has no outputs it gets substitutes, and the note says so.
pub fn interface(fmu: &Fmu, path: &Path) -> Result<(Interface, Option<String>)> {
    let interface = fmu.interface();
    if !interface.outputs.is_empty() {
        return Ok((interface, None));
    }
    let (outputs, what) = fmu.substitute_outputs();
    if outputs.is_empty() {
        return Err(Error::in_file(
            path,
            "it has no outputs, states or local variables that are numbers",
        ));
    }
    let note = format!("the FMU has no outputs, so its {what} are taken as those");
    Ok((Interface { outputs: outputs.into(), ..interface }, Some(note)))
}

/// The FMU in a child process. It must be kept for as long as the adapter is.
pub fn adapter(
    fmu: &Fmu,
    interface: &Interface,
    grid: Grid,
    timeout: Duration,
    warnings: &mut Vec<String>,
) -> Result<Adapter> {
    let setup = fmu.setup(interface, grid.step(), |_| true, warnings)?;
    Ok(Adapter::Native {
        foreign: NativeCode::Fmu(Box::new(setup)),
        timeout: Some(timeout),
        _files: None,
    })
}

pub struct Simulated {
    pub trace: Trace,
    pub fault: Option<Fault>,
    /// The end of the FMU's log, unless the fault has it.
    pub log: String,
}

/// The trace up to the first boundary from the case's end on, or up to a fault. Only the parameters
/// that the case changes are set. The error is that of an FMU which will not start.
pub fn simulate(
    fmu: &Fmu,
    mut interface: Interface,
    mut case: Case,
    grid: Grid,
    warnings: &mut Vec<String>,
) -> Result<Simulated> {
    let parameters = std::mem::take(&mut interface.parameters).into_iter().zip(case.parameters);
    (interface.parameters, case.parameters) =
        parameters.filter(|(parameter, value)| parameter.nominal != *value).unzip();
    let adapter = adapter(fmu, &interface, grid, PATIENCE, warnings)?;
    let mut system = System::new(&adapter, Arc::new(interface), grid);
    let result = system.play(&case, &[], grid.index_from(case.duration), &|| false);
    let fault = match fault_of_test(result, "FMU") {
        Ok(fault) => fault,
        Err(Abort::Setup(error) | Abort::Specification(error)) => return Err(error),
        Err(Abort::Cancelled) => None,
    };
    Ok(Simulated { trace: system.take_trace(), fault, log: system.log() })
}
