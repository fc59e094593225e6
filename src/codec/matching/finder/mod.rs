//! Match finders: which earlier positions start like this one.

mod offers;
mod probe;
mod rows;
mod scout;
mod sparing;
mod trees;

pub use offers::{Offer, Offers};
pub use probe::{Probe, Probes};
pub use rows::Rows;
pub use scout::{Scout, Supply, Task};
pub use sparing::Sparing;

use super::text::Text;
use probe::Hasher;

/// A finder that offers several matches at a position, for a parser to choose among.
pub trait Finder {
    /// Calls `found(len, offset)` for matches at `position`, the nearest first. A length of the finder's
    /// `nice_len` or more may be an underestimate, and ends the search. Positions must rise from call to call.
    fn search(&mut self, text: Text, position: usize, found: impl FnMut(usize, usize));

    /// Leaves the positions before `position` out of the index.
    fn skip_to(&mut self, position: usize);
}
