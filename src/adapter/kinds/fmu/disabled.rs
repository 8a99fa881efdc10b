//! Stands in for this folder in a build without the feature `fmi`.
//!
//! It has the same interface, so callers need no `cfg`. [`Fmu::open`] always fails, and nothing
//! else can be reached.

mod interface_type;

pub use interface_type::FmuKind;

use std::convert::Infallible;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::adapter::fault::Fault;
use crate::adapter::io::Io;
use crate::adapter::sut::Sut;
use crate::error::{Error, Result};
use crate::trace::Interface;

const MISSING: &str =
    "this build of hyconform cannot run FMUs; build it with the Cargo feature `fmi`";

#[derive(Debug)]
pub struct Fmu {
    pub description: Description,
    never: Infallible,
}

#[derive(Debug)]
pub struct Description {
    pub stop_time: Option<f64>,
    pub step: Option<f64>,
}

impl Fmu {
    pub fn open(path: &Path) -> Result<Self> {
        Err(Error::in_file(path, MISSING))
    }

    pub fn interface(&self) -> Interface {
        match self.never {}
    }

    pub fn setup(
        &self,
        _: Option<FmuKind>,
        _: &Interface,
        _: f64,
        _: impl Fn(&str) -> bool,
        _: &mut Vec<String>,
    ) -> Result<Setup> {
        match self.never {}
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Setup {
    pub tolerance: Option<f64>,
    pub logging: bool,
}

impl Setup {
    pub fn allows_one_instance(&self) -> bool {
        false
    }
}

pub enum FmuSut {}

impl FmuSut {
    pub fn load(_: &Setup) -> Result<Self, Fault> {
        Err(Fault::unavailable(MISSING))
    }
}

impl Sut for FmuSut {
    fn reset(&mut self, _: &mut Io) -> Result<(), Fault> {
        match *self {}
    }

    fn step(&mut self, _: f64, _: &mut Io) -> Result<(), Fault> {
        match *self {}
    }
}
