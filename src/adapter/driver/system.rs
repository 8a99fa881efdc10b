//! One worker's copy of a system, with its trace recorded and its faults caught.

use std::sync::Arc;

use super::instance::Instance;
use super::start_failure;
use super::stimulus::Stimulus;
use super::translation::Translation;
use crate::adapter::call::Call;
use crate::adapter::fault::Fault;
use crate::adapter::io::Io;
use crate::adapter::kinds::batch::BatchSystem;
use crate::adapter::kinds::closed_loop::{LoopPart, Stepped};
use crate::adapter::names::Wiring;
use crate::adapter::panics;
use crate::adapter::system_kind::Adapter;
use crate::case::{Case, Sending};
use crate::trace::{Grid, Interface, Trace};

/// A library or an FMU is loaded afresh after so many tests, since exported models tend to leak memory.
const TESTS_PER_LOAD: usize = 1000;
/// Room in a trace for the rows of a few actions, beyond one row for each step.
const SPARE_ROWS: usize = 16;

/// Runs one test after another on a system. A test is either one [`play`](Self::play), or a
/// [`reset`](Self::reset) followed by [`advance`](Self::advance) and [`action`](Self::action).
/// After a fault, the trace holds what came before it.
pub struct System<'a> {
    adapter: &'a Adapter,
    wiring: Option<&'a Wiring>,
    /// In the specification's names.
    interface: Arc<Interface>,
    grid: Grid,
    /// Made when it is first needed, and again after a fault.
    instance: Option<Instance<'a>>,
    tests: usize,
    is_known_to_start: bool,
    stimulus: Stimulus<'a>,
    /// In the system's own names.
    io: Io,
    /// Only with a wiring.
    translation: Option<Translation<'a>>,
    /// The step boundary that the trace has reached.
    boundary: usize,
    batch_log: String,
}

impl<'a> System<'a> {
    /// Nothing is started until the first test.
    pub fn new(adapter: &'a Adapter, interface: Arc<Interface>, grid: Grid) -> Self {
        let (adapter, wiring) = adapter.split_wiring();
        Self {
            io: Io::new(wiring.map_or(&interface, |wiring| &wiring.own).clone()),
            translation: wiring.map(|wiring| Translation::new(wiring, &interface, 0)),
            adapter,
            wiring,
            interface,
            grid,
            instance: None,
            tests: 0,
            is_known_to_start: false,
            stimulus: Stimulus::new(wiring, grid),
            boundary: 0,
            batch_log: String::new(),
        }
    }

    /// A part of a loop. Whether it can start at all is tried on plain cases of the whole loop.
    fn new_part(adapter: &'a Adapter, part: &LoopPart) -> Box<dyn Stepped + 'a> {
        let mut system = Self::new(adapter, part.interface.clone(), part.ticks);
        system.is_known_to_start = true;
        Box::new(system)
    }

    /// Runs a whole test whose input actions are known beforehand. If it is cancelled, it returns
    /// `Ok` with a short trace.
    pub fn play(
        &mut self,
        case: &Case,
        sent: &[Sending],
        steps: usize,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<(), Fault> {
        if let Adapter::Batch(batch) = self.adapter {
            let result = self.run_batch(&**batch, case, sent, steps);
            return self.check_startup(result, case, |system, trial| {
                system.run_batch(&**batch, trial, &[], 1)
            });
        }
        self.reset(case, steps)?;
        if self.adapter.simulated_model().is_none() {
            return self.perform(case, Call::after_reset(sent, steps), cancelled);
        }
        for sending in sent.iter().take_while(|sending| sending.boundary <= steps && !cancelled()) {
            self.advance(case, sending.boundary, cancelled)?;
            self.action(case, sending.action)?;
        }
        self.advance(case, steps, cancelled)
    }

    /// Starts a test that will be `steps` long.
    pub fn reset(&mut self, case: &Case, steps: usize) -> Result<(), Fault> {
        self.tests += 1;
        let is_due_for_reload = matches!(self.adapter, Adapter::Native { .. })
            && self.tests.is_multiple_of(TESTS_PER_LOAD);
        if is_due_for_reload || self.instance.as_ref().is_some_and(Instance::is_busy) {
            self.discard_instance();
        }
        let reset = |system: &mut Self, case: &Case| {
            system.begin_test(case, steps);
            system.perform(case, [Call::Reset].into_iter(), &|| false)
        };
        let result = reset(self, case);
        self.check_startup(result, case, reset)
    }

    /// Takes the steps up to a boundary, or until it is cancelled.
    pub fn advance(
        &mut self,
        case: &Case,
        boundary: usize,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<(), Fault> {
        let (Some(instance @ (Instance::Model(_) | Instance::Loop(_))), None) =
            (&mut self.instance, self.wiring)
        else {
            let steps = std::iter::repeat_n(Call::Step, boundary - self.boundary);
            return self.perform(case, steps, cancelled);
        };
        let io = &mut self.io;
        let grid = self.grid;
        while self.boundary < boundary && !cancelled() {
            // While the inputs stay as they are, the solver's dense output gives the rows. The step
            // at which it stops is taken in full.
            let input_change =
                self.boundary.checked_sub(1).map_or(0, |last| case.next_change(grid, last));
            self.boundary =
                instance.dense_output(grid, self.boundary + 1, boundary.min(input_change), io);
            self.stimulus.skip_to(self.boundary - 1);
            io.begin_call(grid.time(self.boundary - 1), grid.time(self.boundary), None);
            let returned =
                instance.call(Call::Step, &mut std::iter::empty(), &mut self.stimulus, case, io);
            io.end_call(returned).map_err(|fault| fault.or_at(io.end))?;
        }
        Ok(())
    }

    /// The first boundary at which it may have acted or jumped. Only a model can tell: others give 0.
    pub fn quiet_until(&mut self) -> usize {
        match &mut self.instance {
            Some(Instance::Model(model)) if self.wiring.is_none() => model.quiet_until(self.grid),
            _ => 0,
        }
    }

    /// Sends an input action, by its index in the interface.
    pub fn action(&mut self, case: &Case, action: usize) -> Result<(), Fault> {
        self.perform(case, [Call::Action(action)].into_iter(), &|| false)
    }

    /// This test's trace so far, in the specification's names and units.
    pub fn trace(&self) -> &Trace {
        self.translation.as_ref().map_or(&self.io.trace, |translation| &translation.trace)
    }

    /// As [`trace`](Self::trace), for a test that is over.
    pub fn take_trace(&mut self) -> Trace {
        let trace = self.translation.as_mut().map_or(&mut self.io.trace, |own| &mut own.trace);
        std::mem::replace(trace, Trace::new(self.interface.outputs.clone()))
    }

    /// How many of the case's delays its choices have used.
    pub fn delays_used(&self) -> usize {
        self.io.delays_used
    }

    /// The end of what it has logged in this test.
    pub fn log(&self) -> String {
        match &self.instance {
            Some(Instance::Child(client)) => client.log(),
            Some(Instance::Loop(sut)) => sut.log(),
            _ => self.batch_log.clone(),
        }
    }

    /// Drops the instance, so that the next test meets a new one.
    fn discard_instance(&mut self) {
        let instance = self.instance.take();
        // A broken system may well panic again as it is dropped.
        let _ = panics::catch(|| drop(instance));
    }

    fn begin_test(&mut self, case: &Case, steps: usize) {
        self.boundary = 0;
        self.io.begin_test(case, steps + SPARE_ROWS);
        self.io.test_end = self.grid.time(steps);
        self.translation =
            self.wiring.map(|wiring| Translation::new(wiring, &self.interface, steps + SPARE_ROWS));
    }

    /// Passes on the result of starting a test, unless the system has never answered and `start`
    /// fails on plain cases too. Then it is unavailable, and `case` is not to blame.
    fn check_startup(
        &mut self,
        result: Result<(), Fault>,
        case: &Case,
        start: impl Fn(&mut Self, &Case) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        if let Err(fault) = &result
            && !self.is_known_to_start
            && self.adapter.is_external()
            && start_failure::gave_no_answer(fault)
        {
            let interface = self.interface.clone();
            if start_failure::cannot_start(fault, &interface, |trial| start(self, trial)) {
                return Err(Fault::unavailable(fault));
            }
            // The rows of the trials are not this test's.
            self.begin_test(case, 0);
        }
        self.is_known_to_start = true;
        result
    }

    /// Writes out all the inputs of a test, and runs a batch program on them.
    fn run_batch(
        &mut self,
        batch: &dyn BatchSystem,
        case: &Case,
        sent: &[Sending],
        steps: usize,
    ) -> Result<(), Fault> {
        self.begin_test(case, steps);
        self.batch_log.clear();
        let table = self.stimulus.input_table(case, sent, steps, &mut self.io);
        self.batch_log = batch.run(&table, self.grid, &mut self.io)?;
        self.translate_new_rows();
        Ok(())
    }

    /// Makes calls and records them, on a new instance if there is none. A fault or a panic ends
    /// the instance, and comes back with its time and the log.
    fn perform(
        &mut self,
        case: &Case,
        calls: impl Iterator<Item = Call> + Clone,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<(), Fault> {
        let mut instance = match self.instance.take() {
            Some(instance) => instance,
            None => Instance::start(self.adapter, &self.io.interface, self.grid, Self::new_part)?,
        };
        let result = panics::catch(|| {
            let mut unsent = calls.clone();
            for call in calls.take_while(|_| !cancelled()) {
                self.begin_call(call);
                let returned =
                    instance.call(call, &mut unsent, &mut self.stimulus, case, &mut self.io);
                self.io.end_call(returned)?;
            }
            Ok(())
        });
        let result = result.unwrap_or_else(|panic| self.io.end_call(Err(Fault::crash(panic))));
        self.translate_new_rows();
        match (result.map_err(|fault| fault.or_at(self.io.end)), instance) {
            (Err(fault), Instance::Child(mut client)) => Err(fault.with_log(&client.kill())),
            (result, instance) => {
                self.instance = Some(instance);
                result.inspect_err(|_| self.discard_instance())
            }
        }
    }

    /// Moves the clock over a call, and tells `io` its span.
    fn begin_call(&mut self, call: Call) {
        let start = self.grid.time(self.boundary);
        self.boundary += usize::from(call == Call::Step);
        let action = call.action_name(&self.io.interface);
        self.io.begin_call(start, self.grid.time(self.boundary), action);
    }

    fn translate_new_rows(&mut self) {
        if let Some(translation) = &mut self.translation {
            translation.catch_up(&self.io.trace);
        }
    }
}

impl Stepped for System<'_> {
    fn reset(&mut self, case: &Case, steps: usize) -> Result<(), Fault> {
        System::reset(self, case, steps)
    }

    fn step(&mut self, case: &Case) -> Result<(), Fault> {
        self.perform(case, [Call::Step].into_iter(), &|| false)
    }

    fn action(&mut self, case: &Case, action: usize) -> Result<(), Fault> {
        System::action(self, case, action)
    }

    fn trace(&self) -> &Trace {
        System::trace(self)
    }

    fn log(&self) -> String {
        System::log(self)
    }
}

impl Drop for System<'_> {
    fn drop(&mut self) {
        self.discard_instance();
    }
}
