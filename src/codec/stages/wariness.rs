//! Keeps data that only looks structured from paying for one trial after another.

/// What looks structured by chance seldom does so in two samples in a row, which span more than this.
const SHORT: usize = 192 << 10;

/// After a trial that fails, short regions get none until one succeeds.
pub struct Wariness {
    is_hasty: bool,
    has_failed: bool,
}

impl Wariness {
    /// A level that is not hasty tries everything.
    pub fn new(is_hasty: bool) -> Self {
        Self {
            is_hasty,
            has_failed: false,
        }
    }

    pub fn is_hasty(&self) -> bool {
        self.is_hasty
    }

    /// Runs `trial` on a region of `len` bytes if it is worth one.
    pub fn attempt<T>(&mut self, len: usize, trial: impl FnOnce() -> Option<T>) -> Option<T> {
        if self.is_hasty && self.has_failed && len < SHORT {
            return None;
        }
        let outcome = trial();
        self.has_failed = outcome.is_none();
        outcome
    }
}
