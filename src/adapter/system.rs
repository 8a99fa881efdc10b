//! One instance of a system, with its trace recorded and its faults caught.

use std::sync::Arc;

use super::command::Client;
use super::feed::{self, Feed};
use super::model::ModelSut;
use super::{Adapter, Call, Fault, FaultKind, Io, Sut, Wiring, batch, host, panics};
use crate::case::{Case, Sending, Signal};
use crate::trace::{Grid, Interface, Trace};

/// How many requests are written ahead at a time.
const AHEAD: usize = 1024;
/// A host is replaced after so many tests, since exported models tend to leak memory.
const HOST_LIFE: usize = 1000;

enum Instance<'a> {
    Model(Box<ModelSut<'a>>),
    Local(Box<dyn Sut>),
    Remote(Box<Client>),
}

pub struct System<'a> {
    adapter: &'a Adapter,
    wiring: Option<&'a Wiring>,
    /// Made when it is first needed, and again after a fault.
    instance: Option<Instance<'a>>,
    tests: usize,
    has_started: bool,
    /// In the system's own names.
    io: Io,
    /// With a wiring: the trace in the specification's names, and how many rows it is made from.
    translated: (Trace, usize),
    interface: Arc<Interface>,
    feed: Feed<'a>,
    grid: Grid,
    /// The step boundary that it has reached.
    boundary: usize,
    batch_log: String,
}

impl<'a> System<'a> {
    pub fn new(adapter: &'a Adapter, interface: Arc<Interface>, grid: Grid) -> Self {
        let (adapter, wiring) = adapter.parts();
        Self {
            adapter,
            wiring,
            instance: None,
            tests: 0,
            has_started: false,
            io: Io::new(wiring.map_or(&interface, |wiring| &wiring.own).clone()),
            translated: (Trace::new(interface.outputs.clone()), 0),
            interface,
            feed: Feed::new(wiring, grid),
            grid,
            boundary: 0,
            batch_log: String::new(),
        }
    }

    /// Runs a whole test whose input actions are known beforehand.
    pub fn play(
        &mut self,
        case: &Case,
        sent: &[Sending],
        steps: usize,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<(), Fault> {
        match self.adapter {
            Adapter::Batch(program) => self.starting(case, |system, case, is_trial| {
                if is_trial {
                    system.run_batch(program, case, &[], 1)
                } else {
                    system.run_batch(program, case, sent, steps)
                }
            }),
            Adapter::Model(_) => {
                self.reset(case, steps)?;
                for sending in
                    sent.iter().take_while(|sending| sending.boundary <= steps && !cancelled())
                {
                    self.advance(case, sending.boundary, cancelled)
                        .and_then(|()| self.action(case, sending.action))?;
                }
                self.advance(case, steps, cancelled)
            }
            _ => self
                .reset(case, steps)
                .and_then(|()| self.perform(case, feed::calls(sent, steps), cancelled)),
        }
    }

    /// `steps` is how long the test will be.
    pub fn reset(&mut self, case: &Case, steps: usize) -> Result<(), Fault> {
        self.tests += 1;
        let is_old =
            matches!(self.adapter, Adapter::Hosted { .. }) && self.tests.is_multiple_of(HOST_LIFE);
        if is_old
            || matches!(&self.instance, Some(Instance::Remote(client)) if client.unanswered > 0)
        {
            self.discard();
        }
        self.starting(case, |system, case, _| {
            system.begin_test(case, steps);
            system.perform(case, [Call::Reset].into_iter(), &|| false)
        })
    }

    /// Takes the steps up to a boundary.
    pub fn advance(
        &mut self,
        case: &Case,
        boundary: usize,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<(), Fault> {
        let (Some(Instance::Model(model)), None) = (&mut self.instance, self.wiring) else {
            return self.perform(
                case,
                std::iter::repeat_n(Call::Step, boundary - self.boundary),
                cancelled,
            );
        };
        let (io, grid) = (&mut self.io, self.grid);
        while self.boundary < boundary && !cancelled() {
            // Up to there the steps are under the inputs that the model already has.
            let change =
                self.boundary.checked_sub(1).map_or(0, |last| case.next_change(grid, last));
            self.boundary = model.dense_output(grid, self.boundary + 1, boundary.min(change), io);
            self.feed.skip_to(self.boundary - 1);
            io.begin_call(grid.time(self.boundary - 1), grid.time(self.boundary), None);
            let returned = self.feed.call(&mut **model, Call::Step, case, io);
            io.end_call(returned).map_err(|fault| fault.or_at(io.end))?;
        }
        Ok(())
    }

    /// The first boundary at which it may have acted or jumped. Only a model can tell.
    pub fn quiet_until(&mut self) -> usize {
        match &mut self.instance {
            Some(Instance::Model(model)) if self.wiring.is_none() => model.quiet_until(self.grid),
            _ => 0,
        }
    }

    pub fn action(&mut self, case: &Case, action: usize) -> Result<(), Fault> {
        self.perform(case, [Call::Action(action)].into_iter(), &|| false)
    }

    pub fn trace(&self) -> &Trace {
        if self.wiring.is_some() { &self.translated.0 } else { &self.io.trace }
    }

    pub fn take_trace(&mut self) -> Trace {
        let trace = if self.wiring.is_some() { &mut self.translated.0 } else { &mut self.io.trace };
        std::mem::replace(trace, Trace::new(self.interface.outputs.clone()))
    }

    /// How many of the case's delays its choices have used.
    pub fn delays_used(&self) -> usize {
        self.io.delays_used
    }

    /// The end of what it has logged in this test.
    pub fn log(&self) -> String {
        match &self.instance {
            Some(Instance::Remote(client)) => client.log(),
            _ => self.batch_log.clone(),
        }
    }

    /// Drops the instance, so that the next test meets a new one.
    fn discard(&mut self) {
        let instance = self.instance.take();
        // A broken system may well panic again as it is dropped.
        let _ = panics::catch(|| drop(instance));
    }

    fn begin_test(&mut self, case: &Case, steps: usize) {
        self.boundary = 0;
        self.io.begin_test(case, steps + 16);
        self.translated = (Trace::new(self.interface.outputs.clone()), 0);
    }

    /// A process that dies before its first answer may have met a bad case, or be unable to start at
    /// all. Trials on two plain cases tell which.
    fn starting(
        &mut self,
        case: &Case,
        start: impl Fn(&mut Self, &Case, bool) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let is_silent =
            |fault: &Fault| matches!(fault.kind(), FaultKind::Crash | FaultKind::Timeout);
        let result = start(self, case, false);
        if let Some(fault) = result
            .as_ref()
            .err()
            .filter(|fault| is_silent(fault) && !self.has_started && self.adapter.is_foreign())
        {
            let middle = |v: &crate::trace::Variable| {
                if v.is_bounded() { v.nearest(0.6 * v.low + 0.4 * v.high) } else { v.nominal }
            };
            let nominal = Case::nominal(&self.interface, 0.0);
            let other = Case {
                parameters: self.interface.parameters.iter().map(middle).collect(),
                signals: self
                    .interface
                    .inputs
                    .iter()
                    .map(|input| Signal::constant(middle(input)))
                    .collect(),
                ..nominal.clone()
            };
            let trials = if other == nominal || fault.kind() == FaultKind::Timeout {
                vec![nominal]
            } else {
                vec![nominal, other]
            };
            if trials
                .iter()
                .all(|trial| start(self, trial, true).is_err_and(|fault| is_silent(&fault)))
            {
                return Err(Fault::unavailable(fault));
            }
            self.begin_test(case, 0);
        }
        self.has_started = true;
        result
    }

    fn run_batch(
        &mut self,
        program: &batch::Batch,
        case: &Case,
        sent: &[Sending],
        steps: usize,
    ) -> Result<(), Fault> {
        self.begin_test(case, steps);
        self.batch_log.clear();
        let mut script = batch::Script::new(&self.io);
        self.feed.next(Call::Reset, case, &mut self.io);
        for call in feed::calls(sent, steps).chain([Call::Step]) {
            let time = self.feed.next(call, case, &mut self.io);
            match call {
                Call::Action(action) if self.feed.reaches(call) => {
                    script.add(time, Some(action), &self.io)
                }
                Call::Action(_) => {}
                _ => script.add(time, None, &self.io),
            }
        }
        self.batch_log = batch::run(program, &script, self.grid, &mut self.io)?;
        self.translate();
        Ok(())
    }

    fn start(&self) -> Result<Instance<'a>, Fault> {
        let remote = |client| Instance::Remote(Box::new(client));
        match self.adapter {
            Adapter::Model(adapter) => Ok(Instance::Model(Box::new(adapter.start()))),
            Adapter::Rust(make) => {
                panics::catch(|| Instance::Local(make())).map_err(Fault::unavailable)
            }
            Adapter::Command(program) => {
                Client::start(&mut program.command(|a| a.into()), program.timeout, None).map(remote)
            }
            Adapter::Hosted { foreign, timeout: None, .. } => foreign.load().map(Instance::Local),
            Adapter::Hosted { foreign, timeout: Some(timeout), .. } => {
                host::start(foreign, &self.io.interface, self.grid, *timeout).map(remote)
            }
            Adapter::Batch(_) | Adapter::Wired(..) => {
                Err(Fault::mistake("it cannot be driven a step at a time"))
            }
        }
    }

    fn perform(
        &mut self,
        case: &Case,
        calls: impl Iterator<Item = Call> + Clone,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<(), Fault> {
        let mut instance = self.instance.take().map_or_else(|| self.start(), Ok)?;
        let result = panics::catch(|| {
            let mut ahead = calls.clone();
            for call in calls.take_while(|_| !cancelled()) {
                self.call(&mut instance, call, case, &mut ahead)?;
            }
            Ok(())
        });
        let result = result.unwrap_or_else(|panic| self.io.end_call(Err(Fault::crash(panic))));
        self.translate();
        match (result, instance) {
            (Err(fault), Instance::Remote(client)) => {
                Err(fault.or_at(self.io.end).with_log(&client.kill()))
            }
            (result, instance) => {
                self.instance = Some(instance);
                result.inspect_err(|_| self.discard()).map_err(|fault| fault.or_at(self.io.end))
            }
        }
    }

    /// `ahead` are the calls that have not been written to a process.
    fn call(
        &mut self,
        instance: &mut Instance<'_>,
        call: Call,
        case: &Case,
        ahead: &mut impl Iterator<Item = Call>,
    ) -> Result<(), Fault> {
        let (io, dt, start) = (&mut self.io, self.grid.step(), self.grid.time(self.boundary));
        self.boundary += usize::from(call == Call::Step);
        let action = call.action_name(&io.interface);
        io.begin_call(start, self.grid.time(self.boundary), action);
        let returned = match instance {
            Instance::Model(sut) => self.feed.call(&mut **sut, call, case, io),
            Instance::Local(sut) => self.feed.call(&mut **sut, call, case, io),
            Instance::Remote(client) => {
                for call in ahead.take(if client.unanswered < AHEAD { AHEAD } else { 0 }) {
                    let time = self.feed.next(call, case, io);
                    if self.feed.reaches(call) {
                        client.send(call, (time, dt), io);
                    }
                }
                if self.feed.reaches(call) { client.receive(io) } else { Ok(()) }
            }
        };
        io.end_call(returned)
    }

    fn translate(&mut self) {
        if let Some(wiring) = self.wiring {
            let (trace, done) = &mut self.translated;
            let rows = self.io.trace.times().len();
            wiring.translate(&self.io.trace, std::mem::replace(done, rows)..rows, trace);
        }
    }
}

impl Drop for System<'_> {
    fn drop(&mut self) {
        self.discard();
    }
}
