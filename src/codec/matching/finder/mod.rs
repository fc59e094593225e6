//! Match finders: indexes that say which earlier positions start with the same bytes as this one.

mod binary_tree;
mod candidates;
mod hash_table;
mod insert_on_search;
mod row_hash;
mod tree_walk;

pub use binary_tree::{BinaryTreeFinder, NextCandidates, Task};
pub use candidates::{Candidate, MatchCandidates};
pub use hash_table::{DoubleHashTable, HashTable};
pub use insert_on_search::InsertOnSearch;
pub use row_hash::RowHash;

use super::text::Text;
use hash_table::Hasher;

/// A match finder that reports several candidates at a position, for a parser to choose among.
pub trait Finder {
    /// Calls `found(len, offset)` for matches at `position`, the nearest first. A length of the
    /// finder's `nice_len` or more may be an underestimate, and ends the search. Positions must
    /// rise from call to call.
    fn search(&mut self, text: Text, position: usize, found: impl FnMut(usize, usize));

    /// Leaves the positions before `position` out of the index.
    fn skip_to(&mut self, position: usize);
}
