//! Tables and files of sequences, which may be of any size and in a Windows code page.

use super::{Decoder, Encoding};
use crate::format::{Detected, detect};
use crate::readers::{Content, MAX_SERIES_BYTES, ReadError};
use std::io::{self, BufRead, Read};

/// A text in UTF-8 with `\n` for every line end, decoded as it is read.
pub struct TextStream {
    content: Content,
    decoder: Decoder,
    piece: String,
    /// How much of the piece has been read.
    used: usize,
    after_carriage_return: bool,
    ended: bool,
}

impl TextStream {
    /// Without a mark or a `named` encoding, `names` that the text must hold help to guess one.
    pub fn new(
        mut content: Content,
        named: Option<Encoding>,
        names: &[&str],
    ) -> Result<Self, ReadError> {
        // Zip (and so .xlsx and .ods) and .xls.
        const WORKBOOKS: [&[u8]; 2] = [b"PK\x03\x04", b"\xD0\xCF\x11\xE0"];
        let head = content.head();
        if WORKBOOKS.iter().any(|magic| head.starts_with(magic)) {
            return Err(ReadError::Workbook);
        }
        if let Detected::Foreign { name, tool } = detect(head)
            && str::from_utf8(head).is_err()
        {
            return Err(ReadError::Foreign { name, tool });
        }
        let (decoder, mark) = decoder_for(head, named, names);
        content.consume(mark);
        Ok(Self {
            content,
            decoder,
            piece: String::new(),
            used: 0,
            after_carriage_return: false,
            ended: false,
        })
    }

    /// Adds the next line to `text`, with its end if it has one. False if there is none.
    pub fn append_line(&mut self, text: &mut String) -> Result<bool, ReadError> {
        let start = text.len();
        loop {
            self.refill()?;
            let rest = &self.piece[self.used..];
            let end = memchr::memchr(b'\n', rest.as_bytes());
            let taken = end.map_or(rest.len(), |end| end + 1);
            text.push_str(&rest[..taken]);
            self.used += taken;
            if (text.len() - usize::from(end.is_some())) as u64 > MAX_SERIES_BYTES {
                return Err(ReadError::too_large(MAX_SERIES_BYTES));
            }
            if end.is_some() || taken == 0 {
                return Ok(text.len() > start);
            }
        }
    }

    /// Afterwards the piece is used up only at the end of the text.
    fn refill(&mut self) -> io::Result<()> {
        while self.used == self.piece.len() && !self.ended {
            self.piece.clear();
            let bytes = self.content.fill_buf()?;
            let read = bytes.len();
            self.ended = read == 0;
            (self.decoder.push(bytes, self.ended, &mut self.piece)).map_err(|error| {
                io::Error::other(format!(
                    "{error}; save it as UTF-8, or name its encoding with --encoding"
                ))
            })?;
            self.content.consume(read);
            self.used = usize::from(self.after_carriage_return && self.piece.starts_with('\n'));
            if !self.piece.is_empty() {
                self.after_carriage_return = self.piece.ends_with('\r');
            }
            if self.piece.contains('\r') {
                self.piece = with_newlines(&self.piece);
            }
        }
        Ok(())
    }
}

/// Lines can no longer be taken once this has been used.
impl Read for TextStream {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.refill()?;
        let read = (&self.piece.as_bytes()[self.used..]).read(room)?;
        self.used += read;
        Ok(read)
    }
}

/// The start of the text, or nothing if the content is not text.
pub fn head(content: &Content, named: Option<Encoding>) -> String {
    let (mut decoder, mark) = decoder_for(content.head(), named, &[]);
    let mut text = String::new();
    // A fault ends the head; it is reported when the text is read.
    let _ = decoder.push(&content.head()[mark..], false, &mut text);
    if text.contains('\0') {
        String::new()
    } else {
        with_newlines(&text)
    }
}

/// The decoder for a text that starts with `head`, and the length of its byte-order mark.
fn decoder_for(head: &[u8], named: Option<Encoding>, names: &[&str]) -> (Decoder, usize) {
    match (
        Encoding::marked(head),
        named.or_else(|| Encoding::unmarked_utf16(head)),
    ) {
        (Some((encoding, mark)), _) if encoding == Encoding::UTF_8 => {
            (Decoder::lenient(encoding, mark), mark)
        }
        (Some((encoding, mark)), _) => (Decoder::strict(encoding, mark), mark),
        (None, Some(encoding)) => (Decoder::strict(encoding, 0), 0),
        (None, None) => (Decoder::lenient(Encoding::guessed(head, names), 0), 0),
    }
}

fn with_newlines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
