//! The commands for compressed files, through the real binary.
#![cfg(target_os = "linux")]

mod access;
mod failures;
mod files;
mod limits;
mod ncompress;
mod range;
mod recover;
mod reports;
mod several;
mod streams;
mod support;
mod terminal;
mod usage;
