//! Hybrid I/O automata: as they are written, and compiled for the simulator.
//!
//! A [`ModelFile`] is a model as plain data, read from YAML or put together by a [`ModelBuilder`].
//! A [`ModelSource`] adds where it came from, for messages. `compile` checks it and makes a
//! [`Model`]: `scope` turns names and expressions into one graph (see [`crate::expr`]), and `mode`
//! cuts from that graph the programs that the simulator runs in each mode.
//!
//! - An **instance** is one use of a model file: the outermost model, or a part. All instances share
//!   the graph. `named_expressions` wires their signals, and `actions` their actions.
//! - An **automaton** is the modes and transitions of one instance. Without parts, each mode is
//!   compiled by itself. With parts, `composition` joins all automata into one **compiled mode**.
//! - The **variables** are time, the ranged parameters, the inputs, the numbers of the automata's
//!   modes, the segments that the delays are giving (see `delay`), and the states.
//! - An **edge** ([`Edge`]) is a transition as it leaves one mode. A transition from several modes
//!   has an edge in each.
//! - A node is **moving** in a mode if it changes as time passes, while the switches are frozen.
//! - An **event function** ([`EventFunction`]) is the moving argument of a switch. The simulator
//!   looks for the times at which it makes the switch flip.
//! - A state is **live** in a mode if its value there can still affect an output or a transition.
//! - A **mutant** is a copy of a model with one small fault.

mod actions;
mod automaton;
mod budget;
mod builder;
mod compile;
mod composition;
mod cut_part;
mod delay;
mod event_function;
mod file;
mod find_expressions;
mod instance;
mod live_states;
mod load;
mod lowering;
mod mode;
mod moving_nodes;
mod mutants;
mod named_expressions;
mod parts;
mod rates;
mod relevance;
mod scope;
mod source;
mod state_kind;
mod switch_updates;
#[cfg(test)]
mod tests;
mod transfer;
mod transition;
mod variables;

pub use automaton::Model;
pub use builder::{ModeBuilder, ModelBuilder, TransitionBuilder};
pub use cut_part::{CutPart, Occasion};
pub use delay::{Delay, DelayStart};
pub use event_function::{EventFunction, Threshold};
#[cfg(test)]
pub use file::ModelFile;
pub use mode::{DirectOutput, Mode};
pub use parts::PartOutline;
pub use source::ModelSource;
pub use state_kind::StateKind;
pub use switch_updates::Update;
pub use transition::{Assignments, Edge, Listener, TickOrder, Transition, Trigger};
