//! Sparse insertion, which keeps it cheap to undo a short block's changes to a shared index.

use super::Finder;
use crate::codec::matching::text::Text;

/// Inserts only the positions that are searched, and records them.
pub struct InsertOnSearch<'a, F> {
    pub finder: F,
    pub searched: &'a mut Vec<usize>,
}

impl<F: Finder> Finder for InsertOnSearch<'_, F> {
    #[inline(always)]
    fn search(&mut self, text: Text, position: usize, found: impl FnMut(usize, usize)) {
        self.searched.push(position);
        self.finder.skip_to(position);
        self.finder.search(text, position, found);
    }

    fn skip_to(&mut self, _: usize) {}
}
