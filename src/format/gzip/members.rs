//! Inflates one member after another, and never waits for input while it holds content.

use super::checker::Decoded;
use super::wrapper::Wrapper;
use crate::codec::deflate::Inflater;
use crate::format::input::Input;
use crate::format::{Damage, Result};
use crate::platform::{Buffer, Cpu};
use std::io::Read;

/// Bounds the memory of a run of empty members.
pub const MOST_TRAILERS: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// Before a header that has to be there.
    First,
    Between,
    Blocks,
    Trailer,
}

pub struct Members {
    pub wrapper: Wrapper,
    inflater: Inflater,
    stage: Stage,
    /// A further member counts only if it starts before this offset.
    pub until: u64,
}

impl Members {
    pub fn new(wrapper: Wrapper) -> Self {
        Self {
            wrapper,
            inflater: Inflater::new(Cpu::best()),
            stage: Stage::First,
            until: u64::MAX,
        }
    }

    /// Starts at a block that follows `history`, or without one between members.
    pub fn restart(&mut self, history: Option<&[u8]>) {
        self.stage = match history {
            None => Stage::Between,
            Some(history) => {
                self.inflater.restart(history);
                Stage::Blocks
            }
        };
    }

    /// Replaces `decoded` with up to `most` bytes, and tells whether the members are over. It never
    /// waits for input while it holds anything. What it holds after an error came before the fault.
    pub fn fill(
        &mut self,
        input: &mut Input<impl Read>,
        decoded: &mut Decoded,
        most: usize,
    ) -> Result<bool> {
        decoded.clear();
        decoded.content.reserve(most);
        while decoded.content.len() < most && decoded.trailers.len() < MOST_TRAILERS {
            let may_wait = decoded.is_empty();
            let stage = self.stage;
            match stage {
                Stage::Between if input.offset() >= self.until => return Ok(true),
                Stage::Between if !may_wait && !self.has_header(input)? => break,
                Stage::Between if !self.wrapper.is_next(input)? => return Ok(true),
                Stage::First | Stage::Between => {
                    decoded.is_bgzf = Some(self.wrapper.read_header(input)?.is_bgzf);
                    self.inflater.restart(&[]);
                    self.stage = Stage::Blocks;
                }
                Stage::Blocks if self.inflate_some(input, &mut decoded.content, most)? => {}
                Stage::Blocks if !may_wait && !input.has(1)? => break,
                Stage::Blocks if input.peek(1)?.is_empty() => return Err(input.truncated()),
                Stage::Blocks => {}
                Stage::Trailer if !may_wait && !input.has(self.wrapper.trailer_len())? => break,
                Stage::Trailer => {
                    let stated = self.wrapper.read_trailer(input)?;
                    decoded.trailers.push((decoded.content.len(), stated));
                    self.stage = Stage::Between;
                }
            }
        }
        Ok(false)
    }

    /// Whether the next header, or the lack of one, can be read without waiting.
    fn has_header(&self, input: &mut Input<impl Read>) -> Result<bool> {
        if !self.wrapper.is_header_settled(input.buffered()) {
            input.has(input.buffered().len() + 1)?;
        }
        Ok(input.has_ended() || self.wrapper.is_header_settled(input.buffered()))
    }

    /// See [`Inflater::awaits_stored_lengths`].
    pub fn awaits_stored_lengths(&self) -> bool {
        self.stage == Stage::Blocks && self.inflater.awaits_stored_lengths()
    }

    /// Inflates what is buffered, and tells whether that led anywhere. Even with nothing buffered, the
    /// rest of a match may be due.
    fn inflate_some(
        &mut self,
        input: &mut Input<impl Read>,
        content: &mut Buffer,
        most: usize,
    ) -> Result<bool> {
        let inflated = (self.inflater).inflate(input.buffered(), most - content.len());
        input.consume(inflated.read);
        content.extend_from_slice(inflated.content);
        let damage = |fault| Damage::from(fault).at(input.offset().saturating_sub(1));
        if inflated.has_ended.map_err(damage)? {
            self.stage = Stage::Trailer;
        }
        Ok(inflated.read > 0 || !inflated.content.is_empty() || self.stage == Stage::Trailer)
    }
}
