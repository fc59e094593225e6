//! Testing and listing, which write nothing.

use super::{Job, Task};
use crate::cli::compress::coding::{self, Outcome};
use crate::cli::compress::console::Verbosity;
use crate::cli::compress::files::Reader;
use crate::cli::compress::options::Mode;
use crate::format::input::Input;
use crate::format::lzc;
use crate::format::{self, DecodeOptions, Detected, Format};
use crate::report::listing::{Blocks, Entry, Layout, Sizes};
use std::io::{self, Read};

impl Job<'_> {
    pub(super) fn test_or_list(&self, task: &mut Task) -> anyhow::Result<()> {
        let source = self.open(task.operand)?;
        let reader = &mut Reader::new(&source, self.console);
        let decode = task.share.fit_decoding(self.options.decode.clone());
        let with_blocks = self.options.verbosity == Verbosity::Verbose;
        let outcome = match self.options.mode {
            Mode::List => list(reader, &decode, with_blocks, task.entry),
            _ => coding::decompress(reader, &mut io::sink(), &decode, self.options.extraction),
        };
        let outcome = outcome.map_err(|error| self.blame(error, reader, ""))?;
        if self.options.mode == Mode::Test
            && !outcome.sizes.has_checksum
            && let Some(format) = outcome.sizes.format
        {
            let label = match format.description().has_checksum {
                true => format!("this {} file", format.label()),
                false => format.label(),
            };
            task.entry.warnings.push(format!(
                "{label} has no checksum: it decodes, but damage can go unnoticed"
            ));
        }
        outcome.record_in(task.entry);
        Ok(())
    }
}

/// Only `.lzc` records its sizes, so other formats are decoded. The size in a gzip trailer covers only
/// its own member, and wraps at 4 GiB.
fn list(
    reader: &mut Reader,
    options: &DecodeOptions,
    with_blocks: bool,
    entry: &mut Entry,
) -> format::Result<Outcome> {
    let mut input = Input::new(reader);
    let start = input.peek_sparingly(Detected::BYTES)?.to_vec();
    if !start.starts_with(&lzc::MAGIC) || options.format.is_some_and(Format::is_raw) {
        let mut rest = input.into_inner();
        let mut summary = format::decompress(start.chain(&mut rest), io::sink(), options)?;
        // The size of the file includes whatever follows its last code or member.
        io::copy(&mut rest, &mut io::sink()).map_err(format::Error::Read)?;
        summary.read = rest.moved();
        let method = summary
            .format
            .and_then(|format| format.description().method);
        entry.layout = method.map(Layout::Stream);
        return Ok(Outcome::decoded(summary));
    }
    let mut blocks = Blocks::new(with_blocks);
    let totals = format::list(&mut input, options, |block| blocks.add(block))?;
    (blocks.member_count, blocks.unchecked_count) = (totals.members, totals.unchecked);
    entry.layout = Some(Layout::Blocks(blocks));
    let sizes = Sizes {
        format: Some(Format::Lzc),
        has_checksum: true,
        compressed: totals.stored_len,
        uncompressed: totals.content_len,
    };
    Ok(Outcome {
        sizes,
        ..Outcome::default()
    })
}
