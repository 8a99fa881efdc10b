//! Says which kind a system is, and holds all that is needed to start it.

use std::sync::Arc;
use std::time::Duration;

use super::isolation::NativeCode;
use super::kinds::batch::BatchSystem;
use super::kinds::closed_loop::LoopAdapter;
use super::kinds::fmu::Fmu;
use super::kinds::model::ModelAdapter;
use super::kinds::python::PythonClass;
use super::kinds::rust::Factory;
use super::names::Wiring;
use super::process::CommandLine;
use super::sut::Sut;

/// How to make instances of a system. All workers share it.
#[derive(Clone)]
pub enum Adapter {
    Model(Arc<ModelAdapter>),
    Rust(Factory),
    /// A long-lived process that speaks the protocol.
    Command(Arc<CommandLine>),
    Batch(Arc<dyn BatchSystem>),
    Python(Arc<dyn PythonClass>),
    /// A C library or an FMU.
    Native {
        foreign: NativeCode,
        /// With one, the code runs in a child process. Without, it runs in this one.
        timeout: Option<Duration>,
        /// Keeps an FMU's unpacked files from being deleted.
        _files: Option<Arc<Fmu>>,
    },
    /// A model with parts that are not models, and an adapter for each of those.
    Loop(Arc<LoopAdapter>, Arc<[Adapter]>),
    /// A system whose names or units differ from the specification's.
    Wired(Box<Adapter>, Arc<Wiring>),
}

impl Adapter {
    pub fn rust<S: Sut + 'static>(make: impl Fn() -> S + Send + Sync + 'static) -> Self {
        Self::Rust(Factory::new(make))
    }

    /// The model, if this is one and has the specification's names.
    pub fn model(&self) -> Option<&ModelAdapter> {
        if let Self::Model(adapter) = self { Some(adapter) } else { None }
    }

    /// The model that is simulated when it runs, whatever its names and its other parts.
    pub fn simulated_model(&self) -> Option<&ModelAdapter> {
        match self.split_wiring().0 {
            Self::Loop(adapter, _) => Some(&adapter.model),
            other => other.model(),
        }
    }

    /// The adapter without its name mapping, and the mapping if it has one.
    pub fn split_wiring(&self) -> (&Self, Option<&Wiring>) {
        if let Self::Wired(inner, wiring) = self { (inner, Some(wiring)) } else { (self, None) }
    }

    /// Whether its input actions can depend on what it has done.
    pub fn can_react(&self) -> bool {
        !matches!(self.split_wiring().0, Self::Batch(_))
    }

    /// Whether it is native code in this process, whose globals all workers would share.
    pub fn shares_globals(&self) -> bool {
        match self.split_wiring().0 {
            Self::Loop(_, parts) => parts.iter().any(Self::shares_globals),
            other => matches!(other, Self::Native { timeout: None, .. }),
        }
    }

    /// Whether it is Python code in this process. That runs only on the thread which has started
    /// the campaign: workers would fight over the interpreter, and Ctrl-C reaches no other thread.
    pub fn needs_calling_thread(&self) -> bool {
        match self.split_wiring().0 {
            Self::Loop(_, parts) => parts.iter().any(Self::needs_calling_thread),
            Self::Python(class) => class.is_in_process(),
            Self::Batch(batch) => batch.is_in_process(),
            _ => false,
        }
    }

    /// Whether it is a program or a library from outside, which may be unable to start at all.
    pub(super) fn is_external(&self) -> bool {
        match self.split_wiring().0 {
            Self::Loop(_, parts) => parts.iter().any(Self::is_external),
            Self::Batch(batch) => !batch.is_in_process(),
            other => matches!(other, Self::Command(_) | Self::Native { .. }),
        }
    }
}
