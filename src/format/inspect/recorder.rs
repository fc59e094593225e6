//! Counts the bits and tokens that a format's walk reports, and passes them on to the observer.

use super::long_matches::{LongMatchMerger, Placed};
use super::{
    Bits, Counts, Field, Inspection, Kind, Observer, Part, Purpose, RowGroup, Section, Token,
};
use crate::format::{Error, Format, Result, Warning};

/// Why a walk ends early.
pub enum Interruption {
    /// The observer has seen enough.
    Enough,
    Error(Error),
}

impl From<Error> for Interruption {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

pub type Walked<T = ()> = std::result::Result<T, Interruption>;

/// Only bits that are known to be in the file are charged, so their total never passes its size.
pub struct Recorder<'a> {
    observer: &'a mut dyn Observer,
    totals: Inspection,
    /// Until a section ends, its `bits` are the totals at its start.
    open: Option<Section>,
    /// While a block with long-range matches is walked.
    merger: Option<LongMatchMerger>,
    bit_position: u64,
}

impl<'a> Recorder<'a> {
    pub fn new(format: Format, observer: &'a mut dyn Observer) -> Self {
        Self {
            observer,
            totals: Inspection {
                format,
                size: 0,
                content_size: 0,
                bits: Bits::default(),
                counts: Counts::default(),
                warning: None,
                fault: None,
            },
            open: None,
            merger: None,
            bit_position: 0,
        }
    }

    /// The position of the next token's text, as if its block had no long-range matches.
    pub fn position(&self) -> u64 {
        self.merger
            .as_ref()
            .map_or(self.totals.content_size, LongMatchMerger::position)
    }

    /// Records what `walk` finds in a block's residual, merged with the block's long-range matches.
    pub fn with_merger(
        &mut self,
        merger: LongMatchMerger,
        walk: impl FnOnce(&mut Self) -> Walked,
    ) -> Walked {
        self.merger = Some(merger);
        let walked = walk(self);
        let mut merger = self.merger.take().expect("it has been set");
        walked?;
        let copies = merger.last_long_matches();
        self.record_placed(copies, &merger.content, &[])
    }

    fn record_placed(
        &mut self,
        tokens: Vec<Placed>,
        content: &[u8],
        costs: &[(Purpose, u32)],
    ) -> Walked {
        for token in tokens {
            let costs = match token.is_first {
                true => costs,
                false => token.cost.as_slice(),
            };
            self.tell(token.kind, &content[token.range], costs, None)?;
        }
        Ok(())
    }

    /// The bits charged so far.
    pub fn bit_position(&self) -> u64 {
        self.bit_position
    }

    pub fn warn(&mut self, warning: Option<Warning>) {
        self.totals.warning = warning;
    }

    pub fn begin(&mut self, part: Part) {
        let counts = &mut self.totals.counts;
        // A raw stream is one member without a header.
        counts.members = (counts.members + u64::from(part == Part::Header)).max(1);
        counts.blocks += u64::from(part == Part::Block);
        self.open = Some(Section {
            part,
            member: counts.members - 1,
            block: counts.blocks.saturating_sub(1),
            bit_position: self.bit_position,
            bits: self.totals.bits,
            content: self.position()..self.position(),
            fields: Vec::new(),
            row_groups: Vec::new(),
            damaged: false,
        });
    }

    pub fn field(&mut self, name: &'static str, value: Field) {
        if let Some(section) = &mut self.open {
            section.fields.push((name, value));
        }
    }

    pub fn row_group(&mut self, mut row_group: RowGroup) {
        if let Some(merger) = &self.merger
            && !row_group.content.is_empty()
        {
            row_group.content =
                merger.place(row_group.content.start)..merger.place(row_group.content.end - 1) + 1;
        }
        if let Some(section) = &mut self.open {
            section.row_groups.push(row_group);
        }
    }

    /// Ends the section at `bit_position`; the bits not charged yet are framing.
    pub fn end_at(&mut self, bit_position: u64) -> Result<()> {
        self.charge_up_to(Purpose::Framing, bit_position);
        self.close(false)
    }

    fn close(&mut self, damaged: bool) -> Result<()> {
        let Some(mut section) = self.open.take() else {
            return Ok(());
        };
        section.bits = self.totals.bits.since(&section.bits);
        section.content.end = self.position();
        section.damaged = damaged;
        self.observer.section(&section).map_err(Error::Write)
    }

    pub fn charge(&mut self, purpose: Purpose, bits: u64) {
        self.totals.bits[purpose] += bits;
        self.bit_position += bits;
    }

    pub fn charge_up_to(&mut self, purpose: Purpose, bit_position: u64) {
        let unpaid = self.merger.as_ref().map_or(0, |merger| merger.unpaid);
        self.charge(purpose, bit_position - unpaid - self.bit_position);
    }

    /// A token whose bits come next in the file.
    pub fn token(&mut self, kind: Kind, text: &[u8], costs: &[(Purpose, u32)]) -> Walked {
        self.record(kind, text, costs, Some(self.bit_position))
    }

    /// A token whose bits lie in several streams.
    pub fn spread_token(&mut self, kind: Kind, text: &[u8], costs: &[(Purpose, u32)]) -> Walked {
        self.record(kind, text, costs, None)
    }

    /// A byte that stands in the file as it is.
    pub fn stored(&mut self, byte: u8) -> Walked {
        self.token(Kind::Literal, &[byte], &[(Purpose::Literals, 8)])
    }

    fn record(
        &mut self,
        kind: Kind,
        text: &[u8],
        costs: &[(Purpose, u32)],
        bit_position: Option<u64>,
    ) -> Walked {
        let Some(mut merger) = self.merger.take_if(|_| !text.is_empty()) else {
            let bit_position = bit_position.filter(|_| self.merger.is_none());
            return self.tell(kind, text, costs, bit_position);
        };
        let placed = merger.pass(kind, text.len());
        let walked = self.record_placed(placed, &merger.content, costs);
        self.merger = Some(merger);
        walked
    }

    fn tell(
        &mut self,
        kind: Kind,
        text: &[u8],
        costs: &[(Purpose, u32)],
        bit_position: Option<u64>,
    ) -> Walked {
        let token = Token {
            kind,
            block: self.totals.counts.blocks - 1,
            position: self.totals.content_size,
            bit_position,
            text,
            costs,
        };
        for &(purpose, bits) in costs {
            self.charge(purpose, bits.into());
        }
        self.totals.content_size = token.end();
        let counts = &mut self.totals.counts;
        counts.tokens += 1;
        match kind {
            Kind::Literal => counts.literals += 1,
            Kind::Copy { .. } => counts.copies += 1,
            Kind::Match { .. } | Kind::Quote { .. } => counts.matches += 1,
            Kind::Code { .. } | Kind::Pair { .. } => counts.codes += 1,
            Kind::Record { .. } => counts.records += 1,
            Kind::Clear | Kind::End => {}
        }
        let flow = self.observer.token(&token).map_err(Error::Write)?;
        flow.continue_value().ok_or(Interruption::Enough)
    }

    /// The totals of a walk that the observer ended.
    pub fn abandon(mut self) -> Inspection {
        self.totals.size = self.bit_position.div_ceil(8);
        self.totals
    }

    /// Accounts for what is left of a file of `size` bytes.
    pub fn finish(mut self, size: u64, fault: Option<Error>) -> Result<Inspection> {
        // A missing dictionary or old version stops the walk too, as does a newer format, but is no damage.
        self.close(fault.as_ref().and_then(Error::damage_offset).is_some())?;
        if self.bit_position < 8 * size {
            let (part, purpose) = match fault {
                Some(_) => (Part::Unread, Purpose::Unread),
                None => (Part::Trailing, Purpose::Trailing),
            };
            self.begin(part);
            self.charge_up_to(purpose, 8 * size);
            self.close(false)?;
        }
        Ok(Inspection {
            size,
            fault,
            ..self.totals
        })
    }
}
