//! The commonest command lines, read without clap.
//!
//! Building even one command's definition touches so many pages that it takes longer than compressing
//! a small file. Whatever is rare, wrong or in doubt is left to clap, and a test holds the two together.

use super::args::{CommonArgs, FORMATS};
use super::options::{Mode, Request};
use crate::format::Algorithm;
use std::ffi::OsString;

/// `arguments` is without the program's name, and `is_command` tells the names of all commands.
pub fn parse(arguments: &[OsString], is_command: impl Fn(&str) -> bool) -> Option<Request> {
    const BARE: &str = "cdfkqtTo0123456789";
    let command = arguments
        .first()
        .and_then(|first| first.to_str())
        .filter(|name| is_command(name));
    let (mode, algorithm, letters) = match command {
        None => (Mode::Compress, None, BARE),
        Some("lz77") => (Mode::Compress, Some(Algorithm::Lz77), BARE),
        Some("lz78") => (Mode::Compress, Some(Algorithm::Lz78), BARE),
        Some("lzw") => (Mode::Compress, Some(Algorithm::Lzw), BARE),
        Some("compress") => (Mode::Compress, None, "cfkqTo0123456789"),
        Some("decompress") => (Mode::Decompress, None, "cdfkqTo"),
        Some("test") => (Mode::Test, None, "fqT"),
        Some(_) => return None,
    };
    let mut request = Request::new(mode, CommonArgs::default());
    request.encode.algorithm = algorithm;
    let mut rest = arguments[usize::from(command.is_some())..].iter();
    while let Some(argument) = rest.next() {
        match argument.as_encoded_bytes() {
            b"--" => request.common.files.extend(rest.by_ref().map(Into::into)),
            b"--rm" if mode != Mode::Test => {
                (request.output.rm, request.output.keep) = (true, false)
            }
            b"--format" => {
                let name = rest.next()?;
                request.common.format =
                    Some(FORMATS.into_iter().find(|format| name == format.name())?);
            }
            [b'-', _, ..] => {
                read_flags(&argument.to_str()?[1..], letters, &mut rest, &mut request)?
            }
            [] => return None,
            _ => request.common.files.push(argument.into()),
        }
    }
    (!request.output.stdout || request.output.output.is_none()).then_some(request)
}

fn read_flags<'a>(
    flags: &'a str,
    allowed: &str,
    rest: &mut impl Iterator<Item = &'a OsString>,
    request: &mut Request,
) -> Option<()> {
    for (index, flag) in flags.char_indices() {
        match flag {
            _ if !allowed.contains(flag) => return None,
            'c' => request.output.stdout = true,
            'd' if request.mode == Mode::Test => {}
            'd' => request.mode = Mode::Decompress,
            't' => request.mode = Mode::Test,
            'f' => request.common.force = true,
            'k' => (request.output.keep, request.output.rm) = (true, false),
            'q' => request.common.quiet = true,
            'T' | 'o' => {
                let value = match &flags[index + 1..] {
                    "" => rest.next()?.to_str()?,
                    attached => attached,
                };
                if value.is_empty() || value.starts_with(['-', '=']) {
                    return None;
                }
                match flag {
                    'T' => request.common.threads = Some(value.parse::<u8>().ok()?.into()),
                    _ => request.output.output = Some(value.into()),
                }
                break;
            }
            _ => request.encode.level.0 = Some(flag.to_digit(10)? as u8),
        }
    }
    Some(())
}
