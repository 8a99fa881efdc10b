//! One test of an instance: its initialisation, its steps and its events.

use super::agenda::Agenda;
use super::api::{Arrival, FmiInstance, RunSettings};
use super::co_simulation;
use super::model_exchange::{DEFAULT_TOLERANCE, Integrator};
use super::options::FmuKind;
use super::setup::{Port, Setup, Stage};
use super::values::Connection;
use crate::adapter::fault::{Fault, FaultKind};
use crate::adapter::io::Io;
use crate::words::{brief, quoted};

/// The most rounds of one event, and the most events in one output step. More is Zeno behaviour.
const MOST_ROUNDS: usize = 1000;
const MOST_EVENTS: usize = 10_000;

pub struct Run {
    pub connection: Connection,
    /// Only in model exchange.
    integrator: Option<Integrator>,
    agenda: Agenda,
    /// The FMU's time, and the one that it was told it would stop at.
    time: f64,
    stop: f64,
    /// As they were last set in an event. They start empty, so that the first step sets them: some
    /// FMUs overwrite their inputs as the initialisation ends.
    inputs: Vec<f64>,
    events_in_step: usize,
    /// Whether the FMU has asked to end the simulation.
    has_ended: bool,
}

fn is_clocked(port: &Port) -> bool {
    !port.clocks.is_empty()
}

fn is_unclocked(port: &Port) -> bool {
    port.clocks.is_empty()
}

impl Run {
    /// Initialises a new instance with the parameters and inputs in `io`, and sets the outputs there.
    pub fn start(api: Box<dyn FmiInstance>, setup: &Setup, io: &mut Io) -> Result<Self, Fault> {
        let mut connection = Connection::new(api, io.outputs.len());
        set_parameters(&mut connection, setup, &io.parameters)?;
        let mut integrator = None;
        let mut tolerance = setup.tolerance;
        if setup.kind == FmuKind::ModelExchange {
            integrator = Some(Integrator::new(connection.api.sizes()?, setup)?);
            tolerance = tolerance.or(Some(DEFAULT_TOLERANCE));
        }
        let time = setup.start_time;
        let stop = stop_time(setup, io.test_end);
        connection.api.enter_initialisation(RunSettings { tolerance, start: time, stop })?;
        connection.set_all(setup, Stage::Inputs, &io.inputs)?;
        let agenda = Agenda::new(&mut *connection.api, setup)?;
        connection.api.exit_initialisation()?;
        let mut run = Self {
            connection,
            integrator,
            agenda,
            time,
            stop,
            inputs: Vec::new(),
            events_in_step: 0,
            has_ended: false,
        };
        if setup.uses_event_mode {
            run.finish_events(setup)?;
        }
        if let (Some(integrator), false) = (&mut run.integrator, run.has_ended) {
            integrator.read_nominals(&mut *run.connection.api)?;
        }
        run.show_outputs(setup, io).map(|()| run)
    }

    /// Advances to the end of the call in `io`, unless the FMU ends before, and sets the outputs there.
    pub fn step(&mut self, setup: &Setup, io: &mut Io) -> Result<(), Fault> {
        self.events_in_step = 0;
        self.begin_step(setup, io)?;
        let end = setup.start_time + io.end;
        while !self.has_ended {
            let planned = self.next_planned_event(setup, end)?;
            match self.advance(setup, planned.unwrap_or(end))? {
                Arrival::End => self.has_ended = true,
                Arrival::Plain if planned.is_none() => break,
                Arrival::Plain | Arrival::Event => self.record_event(setup, end, io)?,
            }
        }
        self.show_outputs(setup, io)
    }

    /// The time of the test at which the FMU asked to end, if it has. That is in the call of `io`.
    pub fn ended_at(&self, setup: &Setup, io: &Io) -> Option<f64> {
        self.has_ended.then(|| self.time_of_test(setup, io))
    }

    fn time_of_test(&self, setup: &Setup, io: &Io) -> f64 {
        let time = self.time - setup.start_time;
        if time >= io.end - setup.slack(self.time) { io.end } else { time.max(io.start) }
    }

    /// Sets the inputs, and lets the clocks that are due tick. As in a model, that leaves no row.
    fn begin_step(&mut self, setup: &Setup, io: &Io) -> Result<(), Fault> {
        if !setup.uses_event_mode {
            return self.connection.set_inputs(setup, &io.inputs, is_unclocked);
        }
        let ticks = self.agenda.take_ticks(self.time + setup.slack(self.time));
        // The standard lets an input jump only at an event.
        if self.inputs == io.inputs && ticks.is_empty() {
            return Ok(());
        }
        self.inputs.clone_from(&io.inputs);
        self.connection.api.enter_event_mode()?;
        self.connection.set_inputs(setup, &io.inputs, is_unclocked)?;
        self.tick(setup, &ticks)?;
        self.finish_events(setup)
    }

    /// The time at which to stop for an announced event or a tick, if one belongs to the step that
    /// ends at `end`. A tick at the end belongs to the next step, whose inputs it is to read.
    fn next_planned_event(&self, setup: &Setup, end: f64) -> Result<Option<f64>, Fault> {
        let slack = setup.slack(end);
        let time_event = self.agenda.time_event().filter(|&time| time <= end + slack);
        let tick = self.agenda.next_tick().filter(|&(time, _)| time < end - slack);
        match tick {
            _ if setup.capabilities.has_variable_step => {
                Ok(time_event.into_iter().chain(tick.map(|(time, _)| time)).reduce(f64::min))
            }
            Some((time, clock)) => Err(Fault::mistake(format!(
                "its clock {} ticks inside a step, at t = {}, and it cannot take a part of a step; \
                 choose a step that divides the clock's interval and shift",
                quoted(clock),
                brief(time - setup.start_time)
            ))),
            None => Ok(time_event.map(|time| time.max(end))),
        }
    }

    fn advance(&mut self, setup: &Setup, goal: f64) -> Result<Arrival, Fault> {
        let api = &mut *self.connection.api;
        match &mut self.integrator {
            Some(integrator) => integrator.advance(api, setup, &mut self.time, goal),
            None => co_simulation::advance(api, setup, &mut self.time, goal, self.stop),
        }
    }

    /// Runs an event in the step that ends at `end`. If it changes an output, it leaves a row on each side.
    fn record_event(&mut self, setup: &Setup, end: f64, io: &mut Io) -> Result<(), Fault> {
        self.connection.read(setup, is_unclocked)?;
        let before = self.connection.outputs.clone();
        let slack = setup.slack(end);
        let ticks = self.agenda.take_ticks((self.time + slack).min((end - slack).next_down()));
        self.connection.api.enter_event_mode()?;
        self.tick(setup, &ticks)?;
        self.finish_events(setup)?;
        self.connection.read(setup, is_unclocked)?;
        let after = &self.connection.outputs;
        if before.iter().zip(after).any(|(a, b)| a != b && !(a.is_nan() && b.is_nan())) {
            let time = self.time_of_test(setup, io);
            io.trace.sample(time, &before);
            io.trace.push(time, after);
        }
        Ok(())
    }

    /// Activates clocks in event mode, and sets the inputs that belong to them.
    fn tick(&mut self, setup: &Setup, clocks: &[u32]) -> Result<(), Fault> {
        if clocks.is_empty() {
            return Ok(());
        }
        self.connection.api.activate(clocks)?;
        let is_due = |port: &Port| port.clocks.iter().any(|clock| clocks.contains(clock));
        self.connection.set_inputs(setup, &self.inputs, is_due)
    }

    /// Runs the event that the instance has entered, and any that it announces for the same instant.
    fn finish_events(&mut self, setup: &Setup) -> Result<(), Fault> {
        loop {
            self.update_until_settled()?;
            self.connection.read(setup, is_clocked)?;
            if self.has_ended {
                return Ok(());
            }
            let api = &mut *self.connection.api;
            match &mut self.integrator {
                Some(integrator) => integrator.resume(api, self.time)?,
                None => api.enter_step_mode()?,
            }
            if self.agenda.time_event().is_none_or(|time| time > self.time) {
                return Ok(());
            }
            api.enter_event_mode()?;
        }
    }

    fn update_until_settled(&mut self) -> Result<(), Fault> {
        self.events_in_step += 1;
        for _ in (0..MOST_ROUNDS).take_while(|_| self.events_in_step <= MOST_EVENTS) {
            let update = self.connection.api.update()?;
            if update.terminate || !update.needs_update {
                self.has_ended = update.terminate;
                self.agenda.announce(update.next_time, self.time);
                return Ok(());
            }
        }
        Err(Fault::new(FaultKind::Zeno, "the FMU's events do not end"))
    }

    fn show_outputs(&mut self, setup: &Setup, io: &mut Io) -> Result<(), Fault> {
        self.connection.read(setup, is_unclocked)?;
        for (output, &value) in self.connection.outputs.iter().enumerate() {
            io.set_at(output, value);
        }
        Ok(())
    }
}

fn set_parameters(connection: &mut Connection, setup: &Setup, given: &[f64]) -> Result<(), Fault> {
    let stages = setup.assignments.iter().map(|own| own.stage);
    if stages.chain(setup.texts.iter().map(|own| own.stage)).any(|own| own == Stage::Structure) {
        connection.api.enter_configuration()?;
        connection.set_all(setup, Stage::Structure, given)?;
        connection.api.exit_configuration()?;
    }
    connection.set_all(setup, Stage::Parameters, given)
}

/// The declared stop time, unless the test goes further. So a case that is cut short meets the same FMU.
fn stop_time(setup: &Setup, test_end: f64) -> f64 {
    let end = setup.start_time + test_end.max(setup.step);
    setup.declared_stop_time.filter(|&stop| end <= stop + setup.slack(end)).unwrap_or(end)
}
