//! Adds delays to the graph. Each is known by its text, as if that were a name.

use super::Scope;
use crate::error::Result;
use crate::expr::{DelayCall, Expression, Id, Program};
use crate::model::delay::{Delay, DelayStart};
use crate::model::instance::Instance;
use crate::model::named_expressions::{Body, Definition};

impl Scope {
    /// Adds an expression to the graph, after those of its delays that are new.
    pub(super) fn lower_expression(
        &mut self,
        instance: usize,
        expression: &Expression<'_>,
    ) -> Result<Id, String> {
        for call in expression.delays() {
            if !self.names[instance].values.contains_key(call.text) {
                let id = self.lower_delay(instance, call, DelayStart::FirstValue)?;
                self.names[instance].values.insert(call.text.to_owned(), id);
            }
        }
        self.graph.lower(expression, &self.names[instance])
    }

    /// The node of a delay's value. The argument of one that starts from zero is left for
    /// [`Self::close_loops`].
    pub(super) fn lower_delay(
        &mut self,
        instance: usize,
        call: &DelayCall<'_>,
        start: DelayStart,
    ) -> Result<Id, String> {
        let names = &self.names[instance];
        let time = self.graph.lower(&call.time, names)?;
        let argument = match start {
            DelayStart::FirstValue => self.graph.lower(&call.argument, names)?,
            DelayStart::Zero => self.graph.constant(0.0),
        };
        // `delay` is not reserved, so a table may have that name.
        if names.tables.contains_key("delay") {
            return self.graph.call("delay", &[argument, time], names);
        }
        self.check_fixed_time(time, "the time of a delay")?;
        match (self.graph.value(time), start) {
            (Some(0.0), DelayStart::FirstValue) => return Ok(argument),
            (Some(0.0), DelayStart::Zero) => {
                return Err("a delay of 0 does not break the algebraic loop that it is in".into());
            }
            _ => {}
        }
        let variables = *self
            .variables
            .delays
            .get(self.delays.len())
            .ok_or("a delay cannot stand here; give it a name under `definitions`")?;
        let program = Program::new(&self.graph, &[argument, time]);
        let label = call.text.to_owned();
        self.delays.push(Delay { label, argument, time, program, start, variables });
        Ok(match start {
            DelayStart::FirstValue => {
                variables.delayed(&mut self.graph, self.variables.time, argument)
            }
            DelayStart::Zero => variables.polynomial(&mut self.graph, self.variables.time),
        })
    }

    pub(super) fn is_delay(&self, definition: &Definition<'_>) -> bool {
        matches!(definition.value.body, Body::Delay(..))
            && !self.names[definition.written_in].tables.contains_key("delay")
    }

    /// Gives the delays that break loops their arguments, once all `definitions` are in the graph.
    pub(super) fn close_loops(
        &mut self,
        instances: &[Instance<'_>],
        definitions: &[Definition<'_>],
    ) -> Result<()> {
        let calls = definitions.iter().filter_map(|definition| match &definition.value.body {
            Body::Delay(call, DelayStart::Zero) => Some((definition, call)),
            _ => None,
        });
        let open = self.delays.iter_mut().filter(|delay| delay.start == DelayStart::Zero);
        for (delay, (definition, call)) in open.zip(calls) {
            let argument = self.graph.lower(&call.argument, &self.names[definition.written_in]);
            delay.argument = argument.map_err(|cause| definition.error(instances, cause))?;
        }
        Ok(())
    }
}
