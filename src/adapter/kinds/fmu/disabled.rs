//! Stands in for this folder in a build without the feature `fmi`.
//!
//! It has the same interface, so callers need no `cfg`. [`Fmu::open`] always fails, and nothing
//! else can be reached.

mod options;

pub use options::{FmuKind, FmuOptions, ParameterValue};

use std::convert::Infallible;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::adapter::fault::Fault;
use crate::adapter::io::Io;
use crate::adapter::sut::Sut;
use crate::error::{Error, Result};
use crate::trace::{Interface, Output};

const MISSING: &str =
    "this build of hyconform cannot run FMUs; build it with the Cargo feature `fmi`";

#[derive(Debug)]
pub struct Fmu(Infallible);

impl Fmu {
    pub fn open(path: &Path, _: FmuOptions) -> Result<Self> {
        Err(Error::in_file(path, MISSING))
    }

    pub fn fix<'a>(
        &mut self,
        _: impl IntoIterator<Item = (&'a str, &'a ParameterValue)>,
    ) -> Result<(), (&'a str, String)> {
        match self.0 {}
    }

    pub fn needs_fixed_value(&self, _: &str) -> bool {
        match self.0 {}
    }

    pub fn is_array_element(&self, _: &str) -> bool {
        match self.0 {}
    }

    pub fn type_limits(&self, _: &str) -> Option<(f64, f64)> {
        match self.0 {}
    }

    pub fn interface(&self) -> Interface {
        match self.0 {}
    }

    pub fn states(&self) -> Vec<Output> {
        match self.0 {}
    }

    pub fn substitute_outputs(&self) -> (Vec<Output>, &'static str) {
        match self.0 {}
    }

    pub fn start_time(&self) -> f64 {
        match self.0 {}
    }

    pub fn declared_length(&self) -> Option<f64> {
        match self.0 {}
    }

    pub fn suitable_step(&self, _: f64) -> f64 {
        match self.0 {}
    }

    pub fn unit_difference(&self, _: &str, _: &Self, _: &str) -> Option<String> {
        match self.0 {}
    }

    pub fn setup(
        &self,
        _: &Interface,
        _: f64,
        _: impl Fn(&str) -> bool,
        _: &mut Vec<String>,
    ) -> Result<Setup> {
        match self.0 {}
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Setup;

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
