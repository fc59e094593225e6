//! What compressed data can refer to outside itself: a dictionary, and the old version of a patch.

use super::lzc::{Dictionary, Old, Pools};
use std::fmt;
use std::sync::Arc;

/// Clones share everything, so a run over many small files prepares a dictionary and its coders only once.
#[derive(Clone, Default)]
pub struct References {
    pub(crate) dictionary: Option<Dictionary>,
    pub(crate) old: Option<Arc<Old>>,
    pub(crate) pools: Arc<Pools>,
}

impl References {
    pub fn new(dictionary: Option<Dictionary>, old: Option<Arc<Old>>) -> Self {
        Self {
            dictionary,
            old,
            pools: Arc::default(),
        }
    }
}

impl PartialEq for References {
    fn eq(&self, other: &Self) -> bool {
        let key = |references: &Self| {
            (
                references.dictionary.as_ref().map(|it| it.id),
                references.old.as_ref().map(Arc::as_ptr),
            )
        };
        key(self) == key(other)
    }
}

impl Eq for References {}

impl fmt::Debug for References {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        (formatter.debug_struct("References"))
            .field("dictionary", &self.dictionary.as_ref().map(|it| it.id))
            .field("old", &self.old.as_ref().map(|old| old.size()))
            .finish()
    }
}
