//! A Rust type that implements [`Sut`] itself.

use std::sync::Arc;

use crate::adapter::fault::Fault;
use crate::adapter::panics;
use crate::adapter::sut::Sut;

/// Makes instances on the threads that use them, so a system need not be `Send`.
#[derive(Clone)]
pub struct Factory(Arc<dyn Fn() -> Box<dyn Sut> + Send + Sync>);

impl Factory {
    pub fn new<S: Sut + 'static>(make: impl Fn() -> S + Send + Sync + 'static) -> Self {
        Self(Arc::new(move || Box::new(make())))
    }

    /// A constructor that panics makes the system unavailable, since no test is to blame.
    pub fn instantiate(&self) -> Result<Box<dyn Sut>, Fault> {
        panics::catch(|| (self.0)()).map_err(Fault::unavailable)
    }
}
