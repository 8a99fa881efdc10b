//! A report as one page that needs nothing but itself.

mod automaton_drawing;
mod chart;
mod coverage;
mod degree;
mod escape;
mod failing_run;
mod graph_layout;
mod numbers;
mod page;
mod text_block;

pub use page::Page;
