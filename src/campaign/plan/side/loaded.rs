//! A side's system of any kind: loads it, and fits it to the campaign's interface.

use std::sync::Arc;

use super::closed_loop::LoadedLoop;
use super::keys::{Role, Side};
use super::stepped::SteppedSource;
use crate::adapter::{Adapter, Fmu, ModelAdapter, Wiring};
use crate::error::Result;
use crate::model::{Model, ModelSource};
use crate::sim::{Choices, Limits};
use crate::trace::{Interface, Variable};
use crate::words::quoted;

/// A system that has been read or built, and is not yet fitted to an interface.
pub enum Source {
    Model(Box<Model>),
    /// A model with parts that are not models.
    Loop(Box<LoadedLoop>),
    Stepped(SteppedSource),
}

/// A system, with the way in which its names map to the campaign's.
pub struct LoadedSystem<'a> {
    pub side: Side<'a>,
    pub source: Source,
    /// `None` if the system is given the interface just as it is.
    pub wiring: Option<Arc<Wiring>>,
}

impl<'a> Side<'a> {
    /// Loads a system that must fit an interface which the other side has declared.
    pub fn load_for(self, interface: &Arc<Interface>) -> Result<LoadedSystem<'a>> {
        let wiring = self.wiring(interface)?;
        let own = wiring.as_ref().map_or(interface, |wiring| &wiring.own);
        Ok(LoadedSystem { side: self, source: self.source(&own.parameters)?, wiring })
    }

    /// Builds the system if it has a `build`, and reads it. A model takes the `shared` parameters that it has names for.
    pub fn source(&self, shared: &[Variable]) -> Result<Source> {
        if self.given.is_none() {
            self.kind()?;
            self.build()?;
        }
        let Some(model) = self.model_source(shared)? else {
            if let (Role::Sut, Some(part)) = (self.role, self.campaign.parts.keys().next()) {
                let cause = format!("the SUT is not a model, so it has no part {}", quoted(part));
                return Err(self.error_at(&[], cause));
            }
            return self.stepped_source().map(Source::Stepped);
        };
        Ok(if self.stepped_parts(&model).is_empty() {
            Source::Model(Box::new(model.build()?))
        } else {
            Source::Loop(Box::new(LoadedLoop::new(*self, model)?))
        })
    }
}

impl LoadedSystem<'_> {
    pub fn model(&self) -> Option<&Model> {
        if let Source::Model(model) = &self.source { Some(model) } else { None }
    }

    pub fn fmu(&self) -> Option<&Fmu> {
        if let Source::Stepped(SteppedSource::Fmu(fmu)) = &self.source { Some(fmu) } else { None }
    }

    /// Its model as it is written, also if that has parts which are not models.
    pub fn model_source(&self) -> Option<&ModelSource> {
        match &self.source {
            Source::Model(model) => Some(model.source()),
            Source::Loop(closed) => Some(closed.model.source()),
            Source::Stepped(_) => None,
        }
    }

    /// For how many steps an input action lasts, if it is sent as a pulse. If not, 0.
    pub fn steps_of_pulse(&self, interface: &Interface, action: usize) -> usize {
        let wiring = self.wiring.as_deref();
        let own = wiring.map_or(interface, |wiring| &wiring.own);
        let in_parts = match &self.source {
            Source::Loop(closed) => closed.steps_of_pulse(&own.input_actions[action]),
            _ => 0,
        };
        in_parts.max(usize::from(wiring.is_some_and(|wiring| wiring.is_pulsed(action))))
    }

    /// Whether it is a model with choices that the campaign has not resolved.
    pub fn has_open_choices(&self) -> bool {
        self.side.file.choices.is_none() && self.model().is_some_and(Model::has_choices)
    }

    /// A model gets `choices` unless the campaign gives it others.
    pub fn into_adapter(
        self,
        interface: &Interface,
        choices: Choices,
        limits: Limits,
        warnings: &mut Vec<String>,
    ) -> Result<Adapter> {
        let Self { side, source, wiring } = self;
        let own = wiring.as_ref().map_or(interface, |wiring| &wiring.own);
        let choices = side.file.choices.unwrap_or(choices);
        let adapter = match source {
            Source::Model(model) => {
                let adapter = ModelAdapter::new(*model, own, choices, limits);
                Adapter::Model(Arc::new(adapter.map_err(|cause| side.error_at(&["model"], cause))?))
            }
            Source::Loop(closed) => closed.into_adapter(side, own, choices, limits, warnings)?,
            Source::Stepped(source) => {
                source.into_adapter(side, interface, wiring.as_deref(), limits.step, warnings)?
            }
        };
        Ok(match wiring {
            Some(wiring) => Adapter::Wired(Box::new(adapter), wiring),
            None => adapter,
        })
    }
}
