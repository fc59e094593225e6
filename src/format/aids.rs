//! What is given beside the input, in both directions.

use super::lzc::{Dictionary, Old, Spares};
use std::fmt;
use std::sync::Arc;

/// Clones share everything, so a run over many small files prepares a dictionary and its coders only once.
#[derive(Clone, Default)]
pub struct Aids {
    pub(crate) dictionary: Option<Dictionary>,
    pub(crate) old: Option<Arc<Old>>,
    pub(crate) spares: Arc<Spares>,
}

impl Aids {
    pub fn new(dictionary: Option<Dictionary>, old: Option<Arc<Old>>) -> Self {
        Self {
            dictionary,
            old,
            spares: Arc::default(),
        }
    }
}

impl PartialEq for Aids {
    fn eq(&self, other: &Self) -> bool {
        let key = |aids: &Self| {
            (
                aids.dictionary.as_ref().map(|it| it.id),
                aids.old.as_ref().map(Arc::as_ptr),
            )
        };
        key(self) == key(other)
    }
}

impl Eq for Aids {}

impl fmt::Debug for Aids {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        (formatter.debug_struct("Aids"))
            .field("dictionary", &self.dictionary.as_ref().map(|it| it.id))
            .field("old", &self.old.as_ref().map(|old| old.size()))
            .finish()
    }
}
