//! Trial compression: runs LZ77 on samples, to compare two ways of coding them.

use super::Level;
use super::transforms::tuning::{MAX_POLICY_SAMPLE, MIN_POLICY_SAMPLE, POLICY_SAMPLE_DIVISOR};
use crate::codec::lz77;
use crate::codec::matching::{MatchPolicy, Search, Segment};
use crate::platform::{Buffer, Cpu};

/// An LZ77 encoder without a preset.
pub struct TrialCompressor {
    level: Level,
    chunks: lz77::Encoder,
    packed: Buffer,
}

impl TrialCompressor {
    pub fn new(cpu: Cpu, level: Level) -> Self {
        Self {
            level,
            chunks: lz77::Encoder::new(cpu, None),
            packed: Buffer::default(),
        }
    }

    /// Compresses a text that is not a sample.
    pub fn compress(&mut self, text: &[u8], segments: &[Segment]) -> &[u8] {
        self.run(text, self.level.block_search(text.len()), segments)
    }

    /// The compressed size of a sample. It is searched like the long block that it stands for.
    pub fn sample_size(&mut self, sample: &[u8], segments: &[Segment]) -> usize {
        let search = self.level.usual_search(sample.len());
        self.run(sample, search, segments).len()
    }

    /// The compressed size of a long text at the default level, which is quick where it repeats.
    pub fn quick_size(&mut self, text: &[u8]) -> usize {
        self.run(text, Level::DEFAULT.search, &[]).len()
    }

    fn run(&mut self, text: &[u8], search: Search, segments: &[Segment]) -> &[u8] {
        let packed = &mut self.packed;
        packed.clear();
        self.chunks
            .encode(text, search, self.level.effort, segments, packed);
        packed
    }

    /// Tries both match policies on the middle of each segment that is long enough, and keeps the
    /// better one.
    pub fn choose_match_policies(&mut self, text: &[u8], segments: &mut [Segment]) {
        let Some(min_len) = self.level.policy_trials_from else {
            return;
        };
        let mut end = text.len();
        for segment in segments.iter_mut().rev() {
            let bytes = &text[segment.start..std::mem::replace(&mut end, segment.start)];
            // A stream of numbers seldom gains from short matches, so it must be longer to be worth
            // a trial.
            let is_numeric = segment.match_policy == MatchPolicy::LongOnly;
            if bytes.len() < min_len << u8::from(is_numeric) {
                continue;
            }
            let len = bytes.len() / POLICY_SAMPLE_DIVISOR;
            let len = (len.clamp(MIN_POLICY_SAMPLE, MAX_POLICY_SAMPLE)).min(bytes.len());
            let sample = &bytes[(bytes.len() - len) / 2..][..len];
            let mut size = |match_policy| {
                let start = 0;
                self.sample_size(
                    sample,
                    &[Segment {
                        start,
                        match_policy,
                    }],
                )
            };
            segment.match_policy = if size(MatchPolicy::AnyLength) < size(MatchPolicy::LongOnly) {
                MatchPolicy::AnyLength
            } else {
                MatchPolicy::LongOnly
            };
        }
    }
}
