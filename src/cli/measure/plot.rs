//! The file of `--plot`.

use crate::cli::explain::input::Source;
use crate::cli::os::FileInfo;
use crate::cli::usage::UsageError;
use anyhow::{Context, Result, bail};
use std::path::Path;

/// `lzc stats --plot data.txt`, with the picture's name forgotten, must not destroy the data.
pub(super) fn check_plot_path(path: &Path, source: &Source) -> Result<()> {
    if !path
        .extension()
        .is_some_and(|suffix| suffix.eq_ignore_ascii_case("svg"))
    {
        bail!(UsageError(
            "--plot draws SVG; give it a file name that ends in .svg".into()
        ));
    }
    let input = source.path().and_then(|input| FileInfo::at(input).ok());
    if input.is_some_and(|input| FileInfo::at(path).is_ok_and(|plot| plot.is_same_file(&input))) {
        bail!(UsageError(
            "--plot names the input; give it another file".into()
        ));
    }
    Ok(())
}

pub(super) fn write_plot(path: &Path, picture: &str) -> Result<()> {
    std::fs::write(path, picture).with_context(|| Source::File(path.to_owned()).name())
}
