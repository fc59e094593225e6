//! The one rule that accepts or rejects a candidate, whichever detector proposed it.

use super::repeats::Repeats;
use super::tuning::{
    ACCEPT_BELOW, CLEAR_GAIN, CLEAR_GAIN_WITHOUT_REPEATS, MIN_REGION, MIN_VERIFIED_SHARE,
};
use super::{Candidate, DETECTORS, Detector, Rewrite, Workspace};
use crate::codec::stages::columns::Dialect;
use crate::codec::stages::gaps;

/// The state of the decision about one text.
pub struct Decision<'a> {
    content: &'a [u8],
    pub workspace: &'a mut Workspace,
    /// Indexed when the first candidate needs them.
    repeats: Option<Repeats<'a>>,
    /// In the order of the content.
    pub accepted: Vec<Candidate>,
}

impl<'a> Decision<'a> {
    pub fn new(content: &'a [u8], workspace: &'a mut Workspace) -> Self {
        Self {
            content,
            workspace,
            repeats: None,
            accepted: Vec::new(),
        }
    }

    pub fn run_detectors(&mut self) {
        DETECTORS.iter().for_each(|offer| offer(self));
    }

    /// The rule. A doubtful candidate is accepted only if `may_verify` and it covers much of the
    /// block, since [`Self::clear_gain_below`] then has the result checked.
    pub fn judge(&mut self, candidate: Candidate, may_verify: bool) -> bool {
        let (estimate, range) = (candidate.estimate, &candidate.range);
        let pays = |ratio: f32| ratio < ACCEPT_BELOW;
        let is_verified = may_verify && self.is_large(range.len());
        let is_accepted = is_verified && estimate.best_case.is_some_and(pays)
            || pays(estimate.ratio) && {
                let repeats = self
                    .repeats
                    .get_or_insert_with(|| Repeats::index(self.content));
                pays(
                    estimate.ratio
                        / (1.0 - estimate.repeat_penalty * repeats.share(range)).max(0.0),
                )
            };
        if is_accepted {
            let at = (self.accepted).partition_point(|it| it.range.start < range.start);
            self.accepted.insert(at, candidate);
        }
        is_accepted
    }

    fn is_large(&self, len: usize) -> bool {
        len as f32 > MIN_VERIFIED_SHARE * self.content.len() as f32
    }

    /// If the row groups compress to less than this, they have clearly paid. Otherwise the block
    /// must be compressed without them too. `None` if they cover too little of it to matter.
    pub fn clear_gain_below(&mut self) -> Option<usize> {
        let is_columns = |it: &&Candidate| matches!(it.rewrite, Rewrite::Columns(_));
        let columns = self.accepted.iter().filter(is_columns);
        if !self.is_large(columns.clone().map(|it| it.range.len()).sum()) {
            return None;
        }
        let repeats = self
            .repeats
            .get_or_insert_with(|| Repeats::index(self.content));
        let plain_sizes = columns.map(|it| {
            let plain = self
                .workspace
                .estimate_plain(self.content, repeats, &it.range);
            let is_array = matches!(it.rewrite, Rewrite::Columns(Dialect::Array { .. }));
            match plain.has_repeats && !is_array {
                true => CLEAR_GAIN * plain.size,
                false => CLEAR_GAIN_WITHOUT_REPEATS * plain.size,
            }
        });
        Some(plain_sizes.sum::<f32>() as usize)
    }
}

/// Offers the bytes that are still unclaimed to a detector, and judges its candidates.
pub(super) fn offer<T: Detector>(decision: &mut Decision) {
    let (content, mut min_len) = (decision.content, MIN_REGION);
    let claimed = decision.accepted.iter().map(|it| it.range.clone());
    let unclaimed = gaps(claimed, content.len()).filter(|gap| gap.len() >= MIN_REGION);
    for gap in Vec::from_iter(unclaimed) {
        for (range, hint) in T::detect(decision.workspace, &content[gap.clone()]) {
            if range.len() < min_len {
                continue;
            }
            let range = gap.start + range.start..gap.start + range.end;
            let candidate = T::propose(decision.workspace, content, range, hint);
            min_len = match decision.judge(candidate, true) {
                true => MIN_REGION,
                false => decision.workspace.effort.trial_backoff.max(MIN_REGION),
            };
        }
    }
}
