//! A report as one page that needs nothing but itself.

mod automaton;
mod chart;
mod degree;
mod escape;
mod failing_run;
mod page;

pub use page::Page;
