//! The system calls that the standard library does not offer, each behind a safe function.
#![allow(unsafe_code)]

mod allocator;
#[cfg(unix)]
mod descriptors;
#[cfg(not(unix))]
mod portable;
#[cfg(unix)]
mod signals;

pub use allocator::Allocator;
#[cfg(not(unix))]
pub use portable::*;
#[cfg(unix)]
pub use {descriptors::*, signals::*};

#[derive(Clone, Copy)]
pub enum Readiness {
    Readable,
    Writable,
}

/// Decides how the process ends when something outside it goes wrong.
pub fn prepare() {
    #[cfg(unix)]
    signals::prepare();
    allocator::prepare();
}
