#![allow(dead_code)]
mod error;
mod file;
mod trace;
mod words;
