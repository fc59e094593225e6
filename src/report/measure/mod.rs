//! Reports of the commands that measure.

pub mod complexity;
mod json;
mod layout;
pub mod plot;
pub mod predict;
pub mod sample;
pub mod stats;
