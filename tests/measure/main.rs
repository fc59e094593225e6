//! Tests of `stats`, `complexity`, `predict` and `sample`.

mod commands;
mod definitions;
mod examples;
mod fasta;
#[cfg(unix)]
mod manual;
mod refusals;
mod support;
mod tables;
mod theory;
