//! Reports of the commands that measure.

pub mod complexity;
mod layout;
pub mod plot;
pub mod predict;
pub mod sample;
mod shape;
pub mod stats;
