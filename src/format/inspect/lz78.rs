//! The pairs of an LZ78 block of `.lzc`.

use super::recorder::{Recorder, Walked};
use super::{Kind, Purpose};
use crate::bits::BitReader;
use crate::codec::Fault;
use crate::codec::lz78::{CAPACITY, index_width};
use crate::format::Damage;
use crate::format::lzc::Frame;
use std::ops::Range;

pub fn walk(payload: &[u8], frame: &Frame, recorder: &mut Recorder) -> Walked {
    let damage = |fault| Err(Damage::from(fault).at(frame.offset).into());
    let mut reader: BitReader = BitReader::new(payload);
    let mut text = Vec::new();
    let mut phrases = vec![Range::default()];
    while text.len() < frame.header.content_len {
        let width = index_width(phrases.len());
        let (index, byte) = (reader.read(width) as usize, reader.read(8) as u8);
        if reader.overran() {
            return damage(Fault::StreamEnd);
        }
        if index == phrases.len() {
            phrases.truncate(1);
            recorder.token(Kind::Clear, &[], &[(Purpose::Framing, width + 8)])?;
            continue;
        }
        let Some(prefix) = phrases.get(index).cloned() else {
            return damage(Fault::Code(index as u32));
        };
        let entry = (phrases.len() < CAPACITY).then_some(phrases.len() as u32);
        let kind = Kind::Pair {
            code: index as u32,
            source: (index > 0).then_some(frame.position + prefix.start as u64),
            entry,
        };
        let start = text.len();
        text.extend_from_within(prefix);
        text.push(byte);
        if entry.is_some() {
            phrases.push(start..text.len());
        }
        let costs = [(Purpose::Codes, width), (Purpose::Literals, 8)];
        recorder.token(kind, &text[start..], &costs)?;
    }
    Ok(())
}
