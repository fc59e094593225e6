//! Inflated content, and the check of it against its trailers, which can run apart from inflating.

use super::wrapper::{Checksum, Trailer, Wrapper};
use crate::format::output::Output;
use crate::format::{Result, Warning};
use crate::pipeline::Flow;
use crate::platform::Buffer;

/// A piece of content, and the members that end in it.
#[derive(Default)]
pub struct Decoded {
    pub content: Buffer,
    /// Each with where its member's content ends.
    pub trailers: Vec<(usize, Trailer)>,
    /// Whether the last member that begins here, if any does, is one of BGZF.
    pub is_bgzf: Option<bool>,
    /// Of the content before each trailer, and of what follows the last.
    sums: Vec<Checksum>,
}

impl Decoded {
    pub fn clear(&mut self) {
        self.content.clear();
        self.trailers.clear();
        self.is_bgzf = None;
    }

    pub fn is_empty(&self) -> bool {
        self.content.is_empty() && self.trailers.is_empty()
    }

    pub fn hash(&mut self, wrapper: Wrapper) {
        let ends = self.trailers.iter().map(|&(end, _)| end);
        let ends = ends.chain([self.content.len()]);
        let mut start = 0;
        self.sums.clear();
        self.sums.extend(
            ends.map(|end| wrapper.sum(&self.content[std::mem::replace(&mut start, end)..end])),
        );
    }
}

pub struct Checker {
    wrapper: Wrapper,
    /// Of the present member so far.
    sum: Checksum,
    is_bgzf: bool,
    /// Of the last member that passed, with where that ends.
    pub passed: Option<(Checksum, u64)>,
}

impl Checker {
    pub fn new(wrapper: Wrapper) -> Self {
        Self {
            wrapper,
            sum: Checksum::default(),
            is_bgzf: false,
            passed: None,
        }
    }

    /// Checks hashed content against its trailers. Returns how much of it may be given out, which is none from the start of
    /// a member whose trailer is wrong.
    pub fn check(&mut self, decoded: &Decoded) -> (usize, Result<()>) {
        self.is_bgzf = decoded.is_bgzf.unwrap_or(self.is_bgzf);
        let mut start = 0;
        for (index, &sum) in decoded.sums.iter().enumerate() {
            self.sum = self.wrapper.join(self.sum, sum);
            let Some(&(end, stated)) = decoded.trailers.get(index) else {
                break;
            };
            let sum = std::mem::take(&mut self.sum);
            if let Err(error) = stated.verify(sum) {
                return (start, Err(error));
            }
            self.passed = Some((sum, stated.offset + self.wrapper.trailer_len() as u64));
            start = end;
        }
        (decoded.content.len(), Ok(()))
    }

    /// A fault after the end of the range does not matter.
    pub fn write(&mut self, decoded: &Decoded, output: &mut Output) -> Result<Flow> {
        let (sound_len, checked) = self.check(decoded);
        match output.write(&decoded.content[..sound_len])? {
            Flow::Continue(()) => checked.map(Flow::Continue),
            done => Ok(done),
        }
    }

    /// Once there are no more members.
    pub fn warning(&self) -> Option<Warning> {
        let (sum, end) = self.passed?;
        missing_bgzf_end(self.is_bgzf, sum, end)
    }
}

/// For the last member, which ends at `offset`. BGZF marks its end with an empty one.
pub fn missing_bgzf_end(is_bgzf: bool, sum: Checksum, offset: u64) -> Option<Warning> {
    (is_bgzf && sum.len > 0).then_some(Warning::NoBgzfEnd { offset })
}
