//! Sliding along a surface on which a flow would chatter, in Filippov's sense.
//!
//! - A **surface** ([`Surface`]) is where the argument of a switch is on a step. All switches that
//!   are on a step with parallel gradients belong to one surface.
//! - A **region** is a choice of side for each surface. It has its own frozen switches, and so its
//!   own smooth flow.
//! - The **jump** across a surface is the flow above it less the flow below it.
//! - The sliding flow is the flow below all surfaces, plus each jump times its **weight**. The
//!   weights are those that keep the state on the surfaces, and lie between 0 and 1.
//!
//! `slide` builds the regions, `field` is the sliding flow, and `state::sliding` starts and ends it.

mod dual;
mod field;
mod gradient;
mod slide;
mod surface;
#[cfg(test)]
mod tests;
mod weights;

pub use dual::{Dual, differentiate};
pub use field::{SlidingFlow, Verdict};
pub use gradient::Gradient;
pub use slide::Slide;
pub use surface::{Instant, Surface};
