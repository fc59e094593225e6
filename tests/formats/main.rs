//! The formats and codecs, through the library.

mod container;
#[path = "../support/data.rs"]
mod data;
mod frozen;
mod gzip;
mod lzw;
mod payloads;
mod plain;
mod round_trips;
mod sizes;
mod support;
