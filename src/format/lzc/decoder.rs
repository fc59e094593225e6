//! The decoder's state machine, without I/O: it takes bytes, gives out blocks, and says what it needs next.
//!
//! It decides which blocks are read, checks their framing, and admits them to the history in order. A block that it
//! gives out is ready for any [`BlockDecoder`](super::BlockDecoder), on any thread. [`super::reader`] drives it.

use super::excerpt::Excerpt;
use super::framing::{Boundary, Element, Framing};
use super::history::History;
use super::schedule::{Outcome, Schedule};
use super::{Block, Frame, Index, Role};
use crate::format::{Error, Result};
use std::ops::Range;
use std::sync::Arc;

/// What the machine needs before it can go on, or what it has come to.
pub enum Step {
    /// At least this many bytes after those consumed, or the end of the input.
    NeedsInput(usize),
    /// This many more bytes of payload. They can be given as input, or appended to the block's payload to save a copy.
    NeedsPayload(usize),
    /// The input must go on at this offset. Without an index, it is never an earlier one.
    NeedsSeek(u64),
    Event(Event),
}

pub enum Event {
    /// Only without an index, and not for a short member.
    Boundary(Boundary),
    /// Nothing has been allocated for the block yet. Without an index, it may be a skippable section.
    BlockHeader(Frame, Role),
    /// The block is complete. A skipped one never is.
    Block,
    /// The wanted blocks are over, or the members are.
    End,
}

pub struct Decoder {
    order: Order,
    state: State,
    /// The range of the content that is wanted.
    wanted: Range<u64>,
    /// Where the next byte of input stands. `None` after a new range has been set.
    offset: Option<u64>,
    history: Option<Arc<History>>,
    /// Where the driver has still to take the input.
    pub(super) pending_seek: Option<u64>,
}

enum Order {
    /// The blocks as they stand in the input.
    Sequential(Box<Framing>),
    Indexed(Box<Schedule>),
}

#[derive(Default)]
enum State {
    #[default]
    Framing,
    AfterHeader(Frame, Role, Retention),
    Payload,
    Done,
}

/// How much of a block's residual goes into the history.
enum Retention {
    Nothing,
    Part(Excerpt),
    All,
}

impl Decoder {
    /// The range for which only the sizes are checked.
    pub const NO_CONTENT: Range<u64> = u64::MAX..u64::MAX;

    /// For members that start at `offset` of the input and follow `position` bytes of content.
    pub fn sequential(offset: u64, position: u64, wanted: Range<u64>) -> Self {
        Self {
            order: Order::Sequential(Box::new(Framing::at(position))),
            state: State::Framing,
            wanted,
            offset: Some(offset),
            history: None,
            pending_seek: None,
        }
    }

    /// It wants nothing until [`Self::seek`] is called.
    pub fn indexed(index: Index) -> Self {
        Self {
            order: Order::Indexed(Box::new(Schedule::new(index))),
            state: State::Done,
            wanted: 0..0,
            offset: None,
            history: None,
            pending_seek: None,
        }
    }

    /// Starts on a new range, also after an error. Only a machine with an index can go back.
    pub fn seek(&mut self, wanted: Range<u64>) {
        if let Order::Indexed(schedule) = &mut self.order {
            schedule.start(wanted.clone());
            (self.state, self.offset, self.history) = (State::Framing, None, None);
            self.pending_seek = None;
        }
        self.wanted = wanted;
    }

    /// Says that the short members up to `position` have been decoded, so that later ranges need not check their sizes.
    pub fn trust_sizes_before(&mut self, position: u64) {
        if let Order::Indexed(schedule) = &mut self.order {
            schedule.checked_until = position;
        }
    }

    /// The size of the content: all of it with an index, and otherwise up to the end of the latest block.
    pub fn content_len(&self) -> u64 {
        match &self.order {
            Order::Sequential(framing) => framing.content_len(),
            Order::Indexed(schedule) => schedule.content_len(),
        }
    }

    /// Whether the next step is the end.
    pub fn is_done(&self) -> bool {
        matches!(self.state, State::Done)
    }

    /// Takes the `bytes` that follow those consumed so far, and returns how many of them it has consumed. `is_last` says
    /// that the input ends with them. The `block` must stay the same from its header's event to its own.
    pub fn step(
        &mut self,
        bytes: &[u8],
        is_last: bool,
        block: &mut Block,
    ) -> Result<(usize, Step)> {
        match std::mem::take(&mut self.state) {
            State::Framing => match self.read_framing(bytes, is_last) {
                Err(Error::Truncated { .. }) if !is_last => {
                    Ok((0, Step::NeedsInput(bytes.len() + 1)))
                }
                Ok((consumed, step)) => {
                    self.offset = self.offset.map(|offset| offset + consumed as u64);
                    Ok((consumed, step))
                }
                error => error,
            },
            State::AfterHeader(frame, Role::Skipped, _) => {
                self.pass(&frame);
                Ok((0, Step::NeedsSeek(frame.end_offset())))
            }
            State::AfterHeader(frame, role, retention) => {
                self.admit(block, frame, role, retention);
                self.read_payload(bytes, is_last, block)
            }
            State::Payload => self.read_payload(bytes, is_last, block),
            State::Done => {
                self.state = State::Done;
                Ok((0, Step::Event(Event::End)))
            }
        }
    }

    fn read_framing(&mut self, bytes: &[u8], is_last: bool) -> Result<(usize, Step)> {
        let (frame, role, retention) = match &mut self.order {
            Order::Sequential(framing) => {
                let offset = self.offset.expect("it never starts over");
                let frame = match framing.parse(bytes, offset, is_last)? {
                    (_, Some(Element::BlockHeader(frame))) => frame,
                    (consumed, Some(Element::Boundary(boundary))) => {
                        return Ok((consumed, Step::Event(Event::Boundary(boundary))));
                    }
                    (_, Some(Element::End)) => return Ok((0, Step::Event(Event::End))),
                    (consumed, None) => return Ok((consumed, Step::NeedsInput(1))),
                };
                self.history.take_if(|_| frame.header.position == 0);
                let role = match frame.end() > self.wanted.start {
                    _ if frame.header.section.is_some() && frame.position >= self.wanted.start => {
                        Role::Section
                    }
                    true => Role::Content,
                    false if frame.header.is_short => Role::SizeCheck,
                    false if frame.header.is_source() && self.wanted != Self::NO_CONTENT => {
                        Role::Source
                    }
                    false => Role::Skipped,
                };
                (frame, role, Retention::All)
            }
            Order::Indexed(schedule) => loop {
                let Some(offset) = schedule.next_offset() else {
                    return Ok((0, Step::Event(Event::End)));
                };
                if self.offset.replace(offset) != Some(offset) {
                    return Ok((0, Step::NeedsSeek(offset)));
                }
                match schedule.visit(bytes, is_last)? {
                    Outcome::Read(frame, role, excerpt) => {
                        let retention = excerpt.map_or(Retention::Nothing, Retention::Part);
                        break (frame, role, retention);
                    }
                    Outcome::NeedsList(len) => return Ok((0, Step::NeedsInput(len))),
                    Outcome::Planning => self.history = None,
                }
            },
        };
        self.state = State::AfterHeader(frame, role, retention);
        let event = Event::BlockHeader(frame, role);
        Ok((frame.header_len, Step::Event(event)))
    }

    /// Readies `block` for the payload of `frame`, and gives it its place in the history.
    fn admit(&mut self, block: &mut Block, frame: Frame, role: Role, retention: Retention) {
        let header = &frame.header;
        (block.frame, block.role, block.lease) = (frame, role, None);
        // Payloads vary in size, and growing the buffer for each larger one would touch new pages.
        block.payload.clear();
        block
            .payload
            .reserve(header.payload_len.next_power_of_two());
        if header.uses_history() {
            let lease = self
                .history
                .get_or_insert_default()
                .admit(header.position..header.end());
            match (header.reach_bits.filter(|_| header.is_source()), retention) {
                (None, _) | (_, Retention::Nothing) => {}
                (Some(reach_bits), Retention::Part(excerpt)) => {
                    lease.announce(reach_bits, Some(excerpt))
                }
                (Some(reach_bits), Retention::All) => lease.announce(reach_bits, None),
            }
            block.lease = Some(lease);
        }
    }

    fn read_payload(
        &mut self,
        bytes: &[u8],
        is_last: bool,
        block: &mut Block,
    ) -> Result<(usize, Step)> {
        let missing = block.frame.header.payload_len - block.payload.len();
        let consumed = missing.min(bytes.len());
        block.payload.extend_from_slice(&bytes[..consumed]);
        match missing - consumed {
            0 => {
                self.pass(&block.frame);
                Ok((consumed, Step::Event(Event::Block)))
            }
            missing if is_last => Err(Error::Truncated {
                offset: block.frame.end_offset() - missing as u64,
            }),
            missing => {
                self.state = State::Payload;
                Ok((consumed, Step::NeedsPayload(missing)))
            }
        }
    }

    /// Goes on after the block of `frame`.
    fn pass(&mut self, frame: &Frame) {
        self.offset = Some(frame.end_offset());
        if frame.end() >= self.wanted.end {
            self.state = State::Done;
        }
    }
}
