//! The commands for compressed files, through the real binary.
#![cfg(target_os = "linux")]

mod access;
mod advice;
mod dictionaries;
mod failures;
mod files;
mod gzip;
mod limits;
mod long_range;
mod ncompress;
mod pipelines;
mod range;
mod recover;
mod removal;
mod reports;
mod several;
mod sparse;
mod stamps;
mod streams;
mod support;
mod terminal;
mod usage;
mod zip;
