//! Tests of `stats`, `complexity`, `predict` and `sample`.

mod arrays;
mod commands;
mod compressed;
mod definitions;
mod encodings;
mod examples;
mod fasta;
mod fastq;
#[cfg(unix)]
mod manual;
mod recordings;
mod refusals;
#[path = "../support/research.rs"]
mod research;
mod support;
mod tables;
mod theory;
mod untidy_tables;
mod windows;
