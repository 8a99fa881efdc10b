//! A loaded FMU as a system. Each test has an instance, which is terminated in the test's last step.

use std::rc::Rc;

use super::api::FmiInstance;
use super::fmi2::Fmi2Instance;
use super::fmi3::Fmi3Instance;
use super::log::Log;
use super::model_variable::Version;
use super::run::Run;
use super::setup::Setup;
use super::values::c_strings;
use crate::adapter::fault::{Fault, FaultKind};
use crate::adapter::io::Io;
use crate::adapter::sut::Sut;
use crate::os::SharedObject;
use crate::words::brief;

pub struct FmuSut {
    setup: Setup,
    log: Rc<Log>,
    run: Option<Run>,
    /// The last test's instance, if the FMU allows no other.
    used: Option<Box<dyn FmiInstance>>,
    object: Option<Rc<SharedObject>>,
}

impl FmuSut {
    /// Loads the FMU's binary. It is instantiated by each reset.
    pub fn load(setup: &Setup) -> Result<Self, Fault> {
        let object = Some(load_binary(setup)?);
        Ok(Self { setup: setup.clone(), log: Log::new(setup), run: None, used: None, object })
    }

    /// An instance that is ready to be initialised.
    ///
    /// A new one is safer than a reset, which exporters often get wrong. But some FMUs allow only one.
    fn fresh_instance(&mut self) -> Result<Box<dyn FmiInstance>, Fault> {
        // One whose test broke off is not terminated, lest this test be blamed for what that does.
        if let Some(run) = self.run.take() {
            self.retire(run);
        }
        if let Some(mut api) = self.used.take() {
            if api.reset().is_ok() {
                return Ok(api);
            }
            // Loading it again gives it fresh globals.
            self.object = None;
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

    /// Frees an instance, unless it is needed again.
    fn retire(&mut self, run: Run) {
        self.used = Some(run.connection.api).filter(|_| self.setup.capabilities.only_once);
    }

    /// Keeps the run for the next call, or ends it if this was its last.
    fn conclude(&mut self, mut run: Run, io: &mut Io) -> Result<(), Fault> {
        let ended_at = run.ended_at(&self.setup, io);
        if ended_at.is_none() && !io.is_last_step() {
            self.run = Some(run);
            return Ok(());
        }
        run.connection.api.terminate()?;
        self.retire(run);
        let Some(time) = ended_at else { return Ok(()) };
        io.trace.sample(time, &io.outputs);
        Err(Fault::new(FaultKind::Ended, "the FMU asked to end the simulation").or_at(time))
    }

    /// Says so if a crash came after the declared stop time, where the FMU's data may just have run out.
    fn with_stop_time(&self, fault: Fault, io: &Io) -> Fault {
        let length = self.setup.declared_stop_time.map(|stop| stop - self.setup.start_time);
        match length.filter(|length| io.end > length + self.setup.slack(io.end)) {
            Some(length) if fault.kind() == FaultKind::Crash => Fault::crash(format!(
                "{fault}; that is past the FMU's stop time, at t = {}, and a test runs for its duration plus τ",
                brief(length)
            )),
            _ => fault,
        }
    }
}

fn load_binary(setup: &Setup) -> Result<Rc<SharedObject>, Fault> {
    let python = setup.python.clone().map_or(Ok(()), |python| python?.start());
    // The binary may find a Python by itself.
    SharedObject::load(&setup.binary).map(Rc::new).map_err(|cause| match python {
        Ok(()) => Fault::unavailable(cause),
        Err(no_python) => Fault::unavailable(format!("{cause}; {no_python}")),
    })
}

impl Sut for FmuSut {
    fn reset(&mut self, io: &mut Io) -> Result<(), Fault> {
        self.log.clone().during(|| {
            let mut api = self.fresh_instance()?;
            if !self.setup.log_categories.is_empty() {
                api.log_only(&c_strings(&self.setup.log_categories)?)?;
            }
            let run = Run::start(api, &self.setup, io)?;
            self.conclude(run, io)
        })
    }

    fn step(&mut self, _: f64, io: &mut Io) -> Result<(), Fault> {
        self.log.clone().during(|| {
            let mut run =
                self.run.take().ok_or_else(|| Fault::protocol("the FMU was not reset"))?;
            run.step(&self.setup, io).map_err(|fault| self.with_stop_time(fault, io))?;
            self.conclude(run, io)
        })
    }
}
