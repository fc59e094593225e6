//! Finds the intact blocks and trailers of a damaged file by their marker, and its short members by their magic.

use crate::format::input::Input;
use crate::format::lzc::block::checksum;
use crate::format::lzc::framing::check_version;
use crate::format::lzc::trailer::{self, Trailer};
use crate::format::lzc::{
    Block, BlockDecoder, DictionaryId, Frame, Header, MAGIC, MARKER, MEMBER_HEADER, short,
};
use crate::format::{Damage, Error, References, Result};
use crate::platform::Cpu;
use memchr::memmem::Finder;
use std::io::Read;
use std::ops::Range;

pub struct Fragment {
    pub offset: u64,
    /// The bytes that belong to it.
    pub len: u64,
    /// Whether a member header stands just before it.
    pub opens_member: bool,
    pub kind: Kind,
}

pub enum Kind {
    /// A block whose header is intact, which tells its place and size even if its payload is not.
    Block { frame: Frame, is_intact: bool },
    /// A skippable section. It holds no content, but explains its bytes.
    Section { is_intact: bool },
    /// With its last bytes, which hold the digest of its blocks.
    Trailer(Trailer, [u8; trailer::TAIL_LEN]),
    /// It does not decode, so the sizes that it states cannot be believed either.
    DamagedShortMember,
}

pub struct Scanner {
    marker: Finder<'static>,
    magic: Finder<'static>,
    decoder: BlockDecoder,
    block: Block,
    dictionary: Option<DictionaryId>,
    /// Whether any intact block is meant for the dictionary that was given, or for none if none was.
    is_dictionary_right: bool,
    /// Of the first short member that wants another dictionary.
    dictionary_error: Option<Error>,
    /// Of the first short member that names an unknown transform.
    newer_error: Option<Error>,
    /// From the start of the first fragment to the end of the last, damaged short members aside.
    pub found: Option<Range<u64>>,
}

impl Scanner {
    pub fn new(references: &References) -> Self {
        Self {
            marker: Finder::new(&MARKER),
            magic: Finder::new(&MAGIC),
            decoder: BlockDecoder::new(Cpu::best(), references),
            block: Block::default(),
            dictionary: references.dictionary.as_ref().map(|it| it.id),
            is_dictionary_right: false,
            dictionary_error: None,
            newer_error: None,
            found: None,
        }
    }

    /// Nothing guards the dictionary's name in a short member, so a stray name counts as damage. If no block at all
    /// suits the dictionary that was given, it is the wrong one. Likewise, an unknown transform in a short member
    /// counts as damage unless nothing else was found.
    pub fn check_readable(self) -> Result<()> {
        let newer = self.newer_error.filter(|_| self.found.is_none());
        let dictionary = self.dictionary_error.filter(|_| !self.is_dictionary_right);
        newer.or(dictionary).map_or(Ok(()), Err)
    }

    /// Reads all of the input. No payload holds a marker, so each candidate ends at the next marker at the
    /// latest, and the work is linear whatever headers claim. The same goes for the magic and short members.
    pub fn scan(
        &mut self,
        input: &mut Input<impl Read>,
        mut add: impl FnMut(Fragment),
    ) -> Result<()> {
        const STEP: usize = 1 << 20;
        // Where the next marker is, or how far there is none; and how far a damaged block claims to reach.
        let (mut next_marker, mut is_marker, mut claimed) = (input.offset(), false, 0);
        loop {
            if !is_marker || next_marker < input.offset() {
                let searched = next_marker.saturating_sub(input.offset() + MARKER.len() as u64);
                let found = input.find(&self.marker, searched as usize, STEP)?;
                next_marker = input.offset() + found.unwrap_or(STEP) as u64;
                is_marker = found.is_some();
            }
            let distance = (next_marker - input.offset()) as usize;
            // Version 1 let the magic stand in a payload.
            let skipped = claimed.max(input.offset()) - input.offset();
            let magic = input.find(&self.magic, skipped.min(distance as u64) as usize, distance)?;
            let fragment = match magic {
                Some(magic) if !is_marker || magic + MEMBER_HEADER.len() != distance => {
                    input.consume(magic);
                    self.examine_magic(input)?
                }
                _ if is_marker => self.examine_marker(input, distance)?,
                _ => {
                    let len = input.buffered().len();
                    if len < STEP {
                        input.consume(len);
                        return Ok(());
                    }
                    input.consume(STEP - MEMBER_HEADER.len() - MARKER.len());
                    continue;
                }
            };
            // What a damaged block claims may cover the start of something intact.
            let mut passed = MARKER.len();
            if let Some(fragment) = fragment {
                let end = fragment.offset + fragment.len;
                match &fragment.kind {
                    Kind::Block {
                        frame,
                        is_intact: false,
                    } => claimed = if frame.header.is_unflagged { end } else { 0 },
                    Kind::Block { frame, .. } => {
                        self.is_dictionary_right |= frame.header.dictionary == self.dictionary;
                        passed = fragment.len as usize;
                    }
                    Kind::Section { is_intact: false } => {}
                    _ => passed = fragment.len as usize,
                }
                if !matches!(fragment.kind, Kind::DamagedShortMember) {
                    self.found.get_or_insert(fragment.offset..end).end = end;
                }
                add(fragment);
            }
            input.consume(passed);
        }
    }

    /// The short member at this magic, if one starts here and is all there.
    fn examine_magic(&mut self, input: &mut Input<impl Read>) -> Result<Option<Fragment>> {
        let (offset, start) = (input.offset(), input.peek(Header::MAX_LEN)?);
        let Some(Ok(parsed)) = short::starts(start).then(|| short::parse(start, offset)) else {
            return Ok(None);
        };
        let frame = Frame::new(parsed, offset, 0);
        let (start, len) = (frame.header_len, frame.stored_len());
        if input.find(&self.magic, start, len)?.is_some()
            || input.find(&self.marker, start, len)?.is_some()
            || input.peek(len)?.len() < len
        {
            return Ok(None);
        }
        self.block.frame = frame;
        self.block.payload.clear();
        self.block
            .payload
            .extend_from_slice(&input.buffered()[start..len]);
        let block = |is_intact| (Kind::Block { frame, is_intact }, len);
        let (kind, len) = match self.decoder.decode(&mut self.block) {
            Ok(()) => block(true),
            Err(error) if error.lacks_dictionary() => {
                self.dictionary_error.get_or_insert(error);
                (Kind::DamagedShortMember, MAGIC.len())
            }
            Err(newer @ Error::Newer { .. }) => {
                self.is_dictionary_right = true;
                self.newer_error.get_or_insert(newer);
                (Kind::DamagedShortMember, MAGIC.len())
            }
            Err(error) => {
                self.is_dictionary_right = true;
                // Both sizes are confirmed if the payload yields as much as is stated, and the next member follows at once.
                let next = &input.peek(len + MAGIC.len())?[len..];
                let is_adjacent = next.is_empty() || next.starts_with(&MAGIC);
                match error {
                    Error::Damaged {
                        cause: Damage::Checksum,
                        ..
                    } if is_adjacent => block(false),
                    _ => (Kind::DamagedShortMember, MAGIC.len()),
                }
            }
        };
        Ok(Some(Fragment {
            offset,
            len: len as u64,
            opens_member: true,
            kind,
        }))
    }

    /// Goes on by `distance` to a marker, and tells what starts there.
    fn examine_marker(
        &self,
        input: &mut Input<impl Read>,
        distance: usize,
    ) -> Result<Option<Fragment>> {
        let before = input.buffered()[..distance].last_chunk();
        let opens_member = before.is_some_and(|&header| {
            header[..MAGIC.len()] == MAGIC && check_version(header, 0).is_ok()
        });
        input.consume(distance);
        let (offset, start) = (input.offset(), input.peek(Header::MAX_LEN)?);
        let fragment = |kind, len: usize| Fragment {
            offset,
            len: len as u64,
            opens_member,
            kind,
        };
        if start.starts_with(&trailer::START) {
            let next = input.find(&self.marker, MARKER.len(), trailer::MAX_LOADED)?;
            let bytes = input.buffered();
            let trailer = Trailer::parse(&bytes[..next.unwrap_or(bytes.len())]);
            return Ok(trailer.and_then(|trailer| {
                let (len, tail) = (trailer.len, *bytes[..trailer.len].last_chunk()?);
                Some(fragment(Kind::Trailer(trailer, tail), len))
            }));
        }
        let frame = match Header::parse(start, offset) {
            Ok(parsed) => Frame::new(parsed, offset, 0),
            // Its checksum is right, so this is no damage, and zeros would be the wrong answer.
            Err(newer @ Error::Newer { .. }) => return Err(newer),
            Err(_) => return Ok(None),
        };
        let (start, len) = (frame.header_len, frame.stored_len());
        let is_intact = input.find(&self.marker, start, len)?.is_none()
            && (input.peek(len)?.get(start..len))
                .is_some_and(|payload| checksum(payload) == frame.header.payload_check);
        let kind = match frame.header.section {
            Some(_) => Kind::Section { is_intact },
            None => Kind::Block { frame, is_intact },
        };
        Ok(Some(fragment(kind, len)))
    }
}
