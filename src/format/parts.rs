//! Compression in any format: cut the input into equal parts, encode them apart, join them in order.

use super::input::Stream;
use super::{Error, Result};
use crate::pipeline::{self, Flow, Spill, Supply};
use crate::platform::Buffer;
use std::io;

#[derive(Default)]
pub struct Part<Note> {
    pub content: Buffer,
    pub position: u64,
    /// An empty input has one part; otherwise no part is empty.
    pub last: bool,
    pub packed: Buffer,
    /// What the encoder has to tell the joiner.
    pub note: Note,
}

pub fn compress<Note, Encode>(
    input: &mut Stream,
    part_size: usize,
    threads: usize,
    new_encoder: impl Fn() -> Encode + Sync,
    mut join: impl FnMut(&mut Part<Note>) -> io::Result<()> + Send,
) -> Result<()>
where
    Note: Default + Send,
    Encode: FnMut(&mut Part<Note>) -> Result<()>,
{
    pipeline::run(
        threads,
        |part: &mut Part<Note>| {
            part.position = input.offset();
            input.read_into(&mut part.content, part_size)?;
            part.last = input.is_at_end()?;
            Ok(Supply::filled(part.last))
        },
        || {
            let mut encode = new_encoder();
            move |part: &mut Part<Note>, _: Spill<_>| {
                part.packed.clear();
                encode(part)
            }
        },
        |part| join(part).map(Flow::Continue).map_err(Error::Write),
    )
}
