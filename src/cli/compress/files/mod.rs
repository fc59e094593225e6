//! Files, handled so that no failure loses data.

mod attributes;
mod channel;
pub mod names;
mod sink;
mod source;
mod temporary;
pub mod walk;

pub use attributes::{Inherited, link_count};
pub use channel::Channel;
pub use sink::{Overwrite, Sink};
pub use source::{Origin, Source};
