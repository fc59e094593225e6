//! Compressed input as a reader of its content.

use super::{Hint, Remarks};
use crate::format::{self, Unpacked, Warning};
use crate::pipeline::lock;
use std::io::{self, Read};
use std::sync::{Arc, Mutex};

/// Those of all layers of compression, each of which lies inside the reader of the next.
#[derive(Clone, Default)]
pub(super) struct Warnings(Arc<Mutex<Vec<Warning>>>);

impl Warnings {
    /// For when the content has ended.
    pub fn report(&self, remarks: &mut Remarks) {
        for warning in lock(&self.0).drain(..) {
            match warning {
                Warning::TrailingBytes { .. } => {
                    remarks.omit("trailing_data", 1, format_args!("{warning}"));
                }
                _ => remarks.hints.push(Hint::Tolerated(warning.to_string())),
            }
        }
    }
}

pub(super) struct Layer {
    /// `None` once the content is over.
    content: Option<Unpacked<'static>>,
    has_failed: bool,
    warnings: Warnings,
}

impl Layer {
    pub fn new(packed: impl Read + Send + 'static, warnings: Warnings) -> io::Result<Self> {
        let content = Some(Unpacked::new(packed).map_err(explain)?);
        Ok(Self {
            content,
            has_failed: false,
            warnings,
        })
    }
}

impl Read for Layer {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        if self.has_failed {
            return Err(io::Error::other("cannot decompress any further"));
        }
        let Some(content) = self.content.as_mut().filter(|_| !room.is_empty()) else {
            return Ok(0);
        };
        let read = content.read(room).map_err(explain);
        self.has_failed = read.is_err();
        if let Ok(0) = read {
            lock(&self.warnings.0).extend(content.warning());
            self.content = None;
        }
        read
    }
}

fn explain(error: format::Error) -> io::Error {
    match error {
        format::Error::Read(error) => error,
        _ => io::Error::other(format!(
            "cannot decompress: {error}; --unit byte takes the file as it is"
        )),
    }
}
