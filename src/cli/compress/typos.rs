//! Command lines that parse, but cannot be what was meant.

use super::files::names;
use crate::cli::usage::UsageError;
use std::ffi::OsStr;
use std::path::Path;

/// `-10` would be read as `-1 -0`, the opposite of what was meant; and so would `-c10`.
pub fn refuse_long_level(argument: &OsStr, definition: &clap::Command) -> Result<(), UsageError> {
    let [b'-', cluster @ ..] = argument.as_encoded_bytes() else {
        return Ok(());
    };
    let is_flag = |&letter: &u8| {
        (definition.get_arguments()).any(|known| {
            known.get_short() == Some(letter.into()) && !known.get_action().takes_values()
        })
    };
    let flags = &cluster[..cluster.iter().take_while(|letter| is_flag(letter)).count()];
    match flags
        .windows(2)
        .any(|pair| pair.iter().all(u8::is_ascii_digit))
    {
        true => Err(UsageError(format!(
            "{}: the levels are -0 to -9",
            argument.display()
        ))),
        false => Ok(()),
    }
}

/// Without this, `lzc decompres x.lzc` would report a missing file `decompres`, and compress `x.lzc`.
pub fn refuse_mistyped_command(
    file: &Path,
    suffix: Option<&OsStr>,
    definition: &clap::Command,
) -> Result<(), UsageError> {
    let is_word = |name: &&str| name.len() > 1 && name.bytes().all(|c| c.is_ascii_alphanumeric());
    let Some(word) = file.to_str().filter(is_word) else {
        return Ok(());
    };
    if file.symlink_metadata().is_ok() || names::find_compressed(file, suffix).is_some() {
        return Ok(());
    }
    let lower = word.to_ascii_lowercase();
    let names = definition.get_subcommands().map(clap::Command::get_name);
    let nearest = names
        .map(|name| (strsim::damerau_levenshtein(&lower, name), name))
        .filter(|&(distance, name)| {
            distance <= name.len().div_ceil(4) || (lower.len() > 3 && name.starts_with(&lower))
        })
        .min_by_key(|&(distance, name)| (distance, !name.ends_with(&lower[lower.len() / 2..])));
    match nearest {
        Some((_, name)) if name == word => Err(UsageError(format!(
            "{word}: no such file; a command comes before its options, as in `lzc {name} ...`"
        ))),
        Some((_, name)) => {
            let name = if lower == "uncompress" {
                "decompress"
            } else {
                name
            };
            Err(UsageError(format!(
                "{word}: no such file or command; did you mean `lzc {name}`?"
            )))
        }
        None => Ok(()),
    }
}
