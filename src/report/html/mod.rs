//! A report as one page that needs nothing but itself.

mod automaton_drawing;
mod chart;
mod coverage;
mod degree;
mod escape;
mod failing_run;
mod page;

pub use page::Page;
