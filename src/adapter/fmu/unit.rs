//! A loaded FMU as a system.

use std::rc::Rc;

use super::api::Api;
use super::description::Version;
use super::exchange::Exchange;
use super::{FmuKind, Setup, v2, v3};
use crate::adapter::shared_object::SharedObject;
use crate::adapter::{Fault, Io, Sut};

const TOLERANCE: f64 = 1e-8;

pub struct Unit {
    setup: Setup,
    object: Option<Rc<SharedObject>>,
    running: Option<Running>,
}

struct Running {
    api: Box<dyn Api>,
    exchange: Option<Exchange>,
    /// As they were last set.
    inputs: Vec<f64>,
}

impl Unit {
    pub fn load(setup: &Setup) -> Result<Self, Fault> {
        Ok(Self {
            setup: setup.clone(),
            object: Some(Rc::new(SharedObject::load(&setup.binary)?)),
            running: None,
        })
    }

    /// A new instance is safer than a reset, which exporters often get wrong. But some FMUs allow only one.
    fn instance(&mut self) -> Result<Box<dyn Api>, Fault> {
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
            None => self.object.insert(Rc::new(SharedObject::load(&self.setup.binary)?)).clone(),
        };
        Ok(match self.setup.version {
            Version::Two => Box::new(v2::Instance::new(object, &self.setup)?),
            Version::Three => Box::new(v3::Instance::new(object, &self.setup)?),
        })
    }
}

impl Drop for Unit {
    fn drop(&mut self) {
        if let Some(running) = &mut self.running {
            let _ = running.api.terminate();
        }
    }
}

impl Setup {
    fn set_inputs(&self, api: &mut dyn Api, io: &Io) -> Result<(), Fault> {
        let mut inputs = self.inputs.iter().zip(&io.inputs);
        inputs.try_for_each(|(input, &value)| input.map_or(Ok(()), |input| api.set(input, value)))
    }

    fn show(&self, api: &mut dyn Api, io: &mut Io) -> Result<(), Fault> {
        self.outputs.iter().enumerate().try_for_each(|(output, &reference)| {
            api.get(reference).map(|value| io.set_at(output, value))
        })
    }

    /// An event that changes an output leaves a row on each side of it.
    fn event(&self, api: &mut dyn Api, exchange: &mut Exchange, io: &mut Io) -> Result<(), Fault> {
        self.show(api, io)?;
        let (before, time) = (io.outputs.clone(), exchange.time.min(io.end));
        api.enter_event_mode()?;
        exchange.finish_event(api)?;
        self.show(api, io)?;
        if io.outputs != before {
            io.trace.sample(time, &before);
            io.trace.push(time, &io.outputs);
        }
        Ok(())
    }

    fn step(
        &self,
        Running { api, exchange, inputs }: &mut Running,
        dt: f64,
        io: &mut Io,
    ) -> Result<(), Fault> {
        let (api, has_new_inputs) = (&mut **api, *inputs != io.inputs);
        inputs.clone_from(&io.inputs);
        let Some(exchange) = exchange else {
            self.set_inputs(api, io)?;
            return api.do_step(io.start, dt).and_then(|()| self.show(api, io));
        };
        exchange.events_in_step = 0;
        // The standard lets an input jump only at an event.
        if has_new_inputs {
            api.enter_event_mode()?;
            self.set_inputs(api, io)?;
            exchange.finish_event(api)?;
        }
        while exchange.flow(api, io.end)? {
            self.event(api, exchange, io)?;
        }
        self.show(api, io)
    }
}

impl Sut for Unit {
    fn reset(&mut self, io: &mut Io) -> Result<(), Fault> {
        let (mut api, setup) = (self.instance()?, &self.setup);
        for (parameter, &value) in setup.parameters.iter().zip(&io.parameters) {
            parameter.map_or(Ok(()), |parameter| api.set(parameter, value))?;
        }
        let sizes = (setup.kind == FmuKind::ModelExchange).then(|| api.sizes()).transpose()?;
        let tolerance = setup.tolerance.or(sizes.map(|_| TOLERANCE));
        api.enter_initialisation(tolerance)?;
        setup.set_inputs(&mut *api, io)?;
        api.exit_initialisation()?;
        let start = |(sizes, tolerance)| {
            Exchange::start(
                &mut *api,
                sizes,
                setup.step,
                tolerance,
                setup.capabilities.needs_completed_step,
            )
        };
        let exchange = sizes.zip(tolerance).map(start).transpose()?;
        setup.show(&mut *api, io)?;
        // The first step sets the inputs again: some FMUs overwrite them as the initialisation ends.
        self.running = Some(Running { api, exchange, inputs: Vec::new() });
        Ok(())
    }

    fn step(&mut self, dt: f64, io: &mut Io) -> Result<(), Fault> {
        let running =
            self.running.as_mut().ok_or_else(|| Fault::protocol("the FMU was not reset"))?;
        // One that has failed may not be terminated.
        self.setup.step(running, dt, io).inspect_err(|_| self.running = None)
    }
}
