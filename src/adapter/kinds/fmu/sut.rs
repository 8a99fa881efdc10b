//! A loaded FMU as a system.

use std::rc::Rc;

use super::api::FmiInstance;
use super::description::{ValueReference, Version};
use super::fmi2::Fmi2Instance;
use super::fmi3::Fmi3Instance;
use super::interface_type::FmuKind;
use super::model_exchange::Integrator;
use super::setup::Setup;
use crate::adapter::fault::Fault;
use crate::adapter::io::Io;
use crate::adapter::sut::Sut;
use crate::os::SharedObject;

/// The solver's relative tolerance in model exchange, so that its error is far below any usual ε.
const DEFAULT_TOLERANCE: f64 = 1e-8;

pub struct FmuSut {
    setup: Setup,
    object: Option<Rc<SharedObject>>,
    running: Option<Running>,
}

/// The instance of the present test.
struct Running {
    api: Box<dyn FmiInstance>,
    /// Only in model exchange.
    integrator: Option<Integrator>,
    /// In model exchange, the inputs as they were last set.
    inputs: Vec<f64>,
}

impl FmuSut {
    /// Loads the FMU's binary. It is instantiated by each reset.
    pub fn load(setup: &Setup) -> Result<Self, Fault> {
        Ok(Self { setup: setup.clone(), object: Some(load_binary(setup)?), running: None })
    }

    /// Ends the last test's instance, and returns one that is ready to be initialised.
    ///
    /// A new instance is safer than a reset, which exporters often get wrong. But some FMUs allow only one.
    fn fresh_instance(&mut self) -> Result<Box<dyn FmiInstance>, Fault> {
        if let Some(Running { mut api, .. }) = self.running.take() {
            let has_ended = api.terminate().is_ok();
            if self.setup.capabilities.only_once {
                if has_ended && api.reset().is_ok() {
                    return Ok(api);
                }
                // Loading it again gives it fresh globals.
                self.object = None;
            }
        }
        let object = match &self.object {
            Some(object) => object.clone(),
            None => self.object.insert(load_binary(&self.setup)?).clone(),
        };
        Ok(match self.setup.version {
            Version::Two => Box::new(Fmi2Instance::new(object, &self.setup)?),
            Version::Three => Box::new(Fmi3Instance::new(object, &self.setup)?),
        })
    }
}

impl Drop for FmuSut {
    fn drop(&mut self) {
        if let Some(running) = &mut self.running {
            let _ = running.api.terminate();
        }
    }
}

impl Running {
    /// Advances to the end of the call in `io`, and sets the outputs there.
    fn step(&mut self, setup: &Setup, dt: f64, io: &mut Io) -> Result<(), Fault> {
        let api = &mut *self.api;
        let Some(integrator) = &mut self.integrator else {
            set_values(api, &setup.inputs, &io.inputs)?;
            api.do_step(io.start, dt)?;
            return read_outputs(api, setup, io);
        };
        integrator.events_in_step = 0;
        // The standard lets an input jump only at an event.
        if self.inputs != io.inputs {
            self.inputs.clone_from(&io.inputs);
            api.enter_event_mode()?;
            set_values(api, &setup.inputs, &io.inputs)?;
            integrator.finish_event(api)?;
        }
        while integrator.flow(api, io.end)? {
            handle_event(api, setup, integrator, io)?;
        }
        read_outputs(api, setup, io)
    }
}

/// Takes an instance through its initialisation, with the inputs of time 0.
fn initialise(
    api: &mut dyn FmiInstance,
    setup: &Setup,
    tolerance: Option<f64>,
    io: &Io,
) -> Result<(), Fault> {
    api.enter_initialisation(tolerance)?;
    set_values(api, &setup.inputs, &io.inputs)?;
    api.exit_initialisation()
}

/// Sets each value that the FMU has a variable for.
fn set_values(
    api: &mut dyn FmiInstance,
    references: &[Option<ValueReference>],
    values: &[f64],
) -> Result<(), Fault> {
    for (reference, &value) in references.iter().zip(values) {
        if let Some(reference) = reference {
            api.set(*reference, value)?;
        }
    }
    Ok(())
}

fn read_outputs(api: &mut dyn FmiInstance, setup: &Setup, io: &mut Io) -> Result<(), Fault> {
    for (output, &reference) in setup.outputs.iter().enumerate() {
        io.set_at(output, api.get(reference)?);
    }
    Ok(())
}

/// Runs the event that the integrator has stopped at. If it changes an output, it leaves a row on each side.
fn handle_event(
    api: &mut dyn FmiInstance,
    setup: &Setup,
    integrator: &mut Integrator,
    io: &mut Io,
) -> Result<(), Fault> {
    read_outputs(api, setup, io)?;
    let before = io.outputs.clone();
    let time = integrator.time.min(io.end);
    api.enter_event_mode()?;
    integrator.finish_event(api)?;
    read_outputs(api, setup, io)?;
    if io.outputs != before {
        io.trace.sample(time, &before);
        io.trace.push(time, &io.outputs);
    }
    Ok(())
}

fn load_binary(setup: &Setup) -> Result<Rc<SharedObject>, Fault> {
    SharedObject::load(&setup.binary).map(Rc::new).map_err(Fault::unavailable)
}

impl Sut for FmuSut {
    fn reset(&mut self, io: &mut Io) -> Result<(), Fault> {
        let mut api = self.fresh_instance()?;
        let setup = &self.setup;
        set_values(&mut *api, &setup.parameters, &io.parameters)?;
        let integrator = match setup.kind {
            FmuKind::CoSimulation => {
                initialise(&mut *api, setup, setup.tolerance, io)?;
                None
            }
            FmuKind::ModelExchange => {
                let sizes = api.sizes()?;
                let tolerance = setup.tolerance.unwrap_or(DEFAULT_TOLERANCE);
                initialise(&mut *api, setup, Some(tolerance), io)?;
                Some(Integrator::start(&mut *api, sizes, setup, tolerance)?)
            }
        };
        read_outputs(&mut *api, setup, io)?;
        // The first step sets the inputs needs_update: some FMUs overwrite them as the initialisation ends.
        self.running = Some(Running { api, integrator, inputs: Vec::new() });
        Ok(())
    }

    fn step(&mut self, dt: f64, io: &mut Io) -> Result<(), Fault> {
        let running =
            self.running.as_mut().ok_or_else(|| Fault::protocol("the FMU was not reset"))?;
        // One that has failed may not be terminated.
        running.step(&self.setup, dt, io).inspect_err(|_| self.running = None)
    }
}
