//! The file of `--plot`.

use crate::cli::explain::input::Source;
use crate::cli::os::FileInfo;
use crate::cli::usage::{UsageError, refuse};
use anyhow::{Context, Result};
use std::path::Path;

/// `lzc stats --plot data.txt`, with the picture's name forgotten, must not destroy the data.
pub(super) fn check_plot_path(path: &Path, source: &Source) -> Result<(), UsageError> {
    let suffix = path.extension().unwrap_or_default();
    refuse(
        !suffix.eq_ignore_ascii_case("svg"),
        "--plot draws SVG; give it a file name that ends in .svg",
    )?;
    let input = source.path().and_then(|input| FileInfo::at(input).ok());
    refuse(
        input.is_some_and(|input| FileInfo::at(path).is_ok_and(|plot| plot.is_same_file(&input))),
        "--plot names the input; give it another file",
    )
}

pub(super) fn write_plot(path: &Path, picture: &str) -> Result<()> {
    std::fs::write(path, picture).with_context(|| Source::File(path.to_owned()).name())
}
