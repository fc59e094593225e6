//! Expands `*` and `?` in the names of inputs, which the shells of Windows leave to each program.
//!
//! No Windows file name can hold either character, so no valid name changes its meaning. Brackets are
//! ordinary characters, and the values of other options, such as `--text`, are left alone.

use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};

/// The arguments, in any command, that name inputs.
const INPUT_ARGUMENTS: [&str; 5] = ["files", "file", "score", "dictionary", "patch_from"];

/// Returns `arguments` with each pattern replaced by its matches. One without a match stays as it is.
pub fn expand(definition: impl Fn() -> clap::Command, arguments: Vec<OsString>) -> Vec<OsString> {
    if !arguments.iter().any(|argument| is_pattern(argument)) {
        return arguments;
    }
    let mut definition = definition();
    let Ok(matches) = definition.try_get_matches_from_mut(&arguments) else {
        return arguments;
    };
    let matches = matches.subcommand().map_or(&matches, |(_, inner)| inner);
    let inputs: Vec<&PathBuf> = (INPUT_ARGUMENTS.iter())
        .filter_map(|id| matches.try_get_many(id).ok().flatten())
        .flatten()
        .collect();
    // A match must not be taken for an option, for standard input or for a command.
    let as_operand = |path: PathBuf| {
        let is_ambiguous = path.to_string_lossy().starts_with('-')
            || path == Path::new("help")
            || definition.find_subcommand(&path).is_some();
        let prefix = if is_ambiguous { "." } else { "" };
        Path::new(prefix).join(path).into_os_string()
    };
    let mut expanded = Vec::new();
    for argument in arguments {
        let is_input = || inputs.iter().any(|input| input.as_os_str() == argument);
        match (is_pattern(&argument) && is_input())
            .then(|| find_matches(&argument))
            .flatten()
        {
            Some(paths) => expanded.extend(paths.into_iter().map(as_operand)),
            None => expanded.push(argument),
        }
    }
    expanded
}

/// The `?` of the prefix `\\?\` is no wildcard.
fn is_pattern(argument: &OsStr) -> bool {
    Path::new(argument).components().any(
        |part| matches!(part, Component::Normal(name) if name.to_string_lossy().contains(['*', '?'])),
    )
}

fn find_matches(argument: &OsStr) -> Option<Vec<PathBuf>> {
    let mut pattern = String::new();
    for letter in argument.to_str()?.chars() {
        match letter {
            '[' | ']' => pattern.extend(['[', letter, ']']),
            '*' if pattern.ends_with('*') => {}
            _ => pattern.push(letter),
        }
    }
    // On Windows, `*.*` also matches names without a dot.
    if pattern.ends_with("*.*") {
        pattern.truncate(pattern.len() - ".*".len());
    }
    let options = glob::MatchOptions {
        case_sensitive: false,
        ..glob::MatchOptions::new()
    };
    // A directory that cannot be read is passed on, so that the command reports it.
    let paths = (glob::glob_with(&pattern, options).ok()?)
        .map(|found| found.unwrap_or_else(|error| error.path().to_owned()));
    Some(paths.collect::<Vec<_>>()).filter(|paths| !paths.is_empty())
}
