#![allow(dead_code, unused_imports)]
mod error;
mod expr;
mod file;
mod judge;
mod trace;
mod words;
