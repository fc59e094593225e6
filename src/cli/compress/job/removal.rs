//! When `--rm` may remove an input: only if the output is known to restore it.

use super::Job;
use crate::cli::compress::files::{Inherited, InputFate, Origin, Sink};
use crate::cli::compress::options::Mode;
use crate::cli::references::ReferenceFile;
use anyhow::{Context, Result};

impl Job<'_> {
    /// Decompressed content has passed its checksums, and depends on no reference.
    fn needed_to_decode_output(&self) -> &[ReferenceFile] {
        match self.options.mode {
            Mode::Compress => self.references,
            _ => &[],
        }
    }

    /// Why an input stays although nothing failed. `is_whole` tells that all of it went into `sink`.
    pub(super) fn reason_to_keep(
        &self,
        input: &Origin,
        sink: &Sink,
        is_whole: bool,
    ) -> Option<String> {
        let reason = if !sink.is_file() {
            "the output is not a file of its own"
        } else if !input.is_named_file() {
            "it is not a regular file"
        } else if !is_whole {
            "the output may not hold all of it"
        } else {
            let mut references = self.needed_to_decode_output().iter();
            let transient = references.find(|file| !file.is_persistent())?;
            return Some(format!(
                "the output needs {transient}, which is not a file that stays"
            ));
        };
        Some(reason.to_owned())
    }

    /// Completes the output. If it `removes` inputs and this succeeds, they may be removed at once.
    pub(super) fn commit(&self, sink: Sink, inherited: Inherited, removes: bool) -> Result<()> {
        let name = sink.name.clone();
        (self.needed_to_decode_output().iter())
            .try_for_each(ReferenceFile::check_if_touched)
            .with_context(|| name.clone())?;
        if !removes {
            return sink.commit(inherited, InputFate::Kept);
        }
        sink.commit(inherited, InputFate::RemovedAfterSync)?;
        // The references are read again whatever their metadata says: a write through a memory map,
        // or on a file system with coarse times, does not show there.
        (self.needed_to_decode_output().iter())
            .try_for_each(ReferenceFile::check_content)
            .with_context(|| format!("{name}: its input is not removed"))
    }
}
