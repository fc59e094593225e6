//! Writes to an output for the formats, without a buffer.

use super::sparse::Sparse;
use super::{Sink, pipes};
use crate::cli::compress::console::Console;
use crate::cli::streams::Blocking;
use crate::format::SparseWrite;
use std::fs::File;
use std::io::{self, Write};

/// Without a `sink`, everything is dropped. If `may_be_sparse`, a file gets holes for its zeros.
pub fn writer<'a>(
    sink: Option<&'a Sink>,
    console: &'a Console,
    may_be_sparse: bool,
) -> Box<dyn SparseWrite + 'a> {
    let Some(Sink { file, .. }) = sink else {
        return Box::new(io::sink());
    };
    match may_be_sparse.then(|| Sparse::new(file)).flatten() {
        Some(sparse) => Box::new(sparse),
        None => Box::new(Dense {
            file,
            console,
            moved: 0,
        }),
    }
}

struct Dense<'a> {
    file: &'a File,
    console: &'a Console,
    moved: u64,
}

impl Write for Dense<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        pipes::enlarge_if_busy(self.file, self.moved, bytes.len());
        let count = Blocking(self.file).write(bytes)?;
        self.moved += count as u64;
        self.console.advance(0);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl SparseWrite for Dense<'_> {}
