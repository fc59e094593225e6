//! Files, handled so that no failure loses data.

#[cfg(unix)]
mod access;
mod attributes;
mod channel;
pub mod names;
mod sink;
mod source;
mod temporary;
pub mod walk;

pub use attributes::{Inherited, other_links, special_bits};
pub use channel::Channel;
pub use sink::{Occupied, Overwrite, Sink};
pub use source::{Origin, Source};
