//! The command line: a folder for each of its three jobs, and beside them what they share.

mod compress;
mod explain;
mod measure;
mod references;

mod definition;
mod headings;
mod manual;
mod memory;
mod os;
mod screen;
mod size;
mod streams;
mod usage;
mod values;
#[cfg(windows)]
mod wildcards;

#[cfg(feature = "internals")]
pub use definition::command;
pub use os::Allocator;
#[cfg(unix)]
pub use os::before_runtime;
use std::ffi::OsString;
use std::process::ExitCode;
#[cfg(feature = "internals")]
pub use {
    memory::group_limit,
    os::sync,
    size::{parse_range, parse_size},
};

pub fn main() -> ExitCode {
    os::prepare();
    #[cfg(target_os = "linux")]
    memory::adopt_group_limit();
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    compress::expand_lzccat(&mut arguments);
    let program = arguments
        .first()
        .and_then(|path| compress::Program::named(path));
    #[cfg(windows)]
    let arguments = wildcards::expand(
        || program.map_or_else(definition::command, compress::Program::definition),
        arguments,
    );
    if let Some(program) = program {
        return program.run(&arguments[1..]);
    }
    definition::run(&arguments).unwrap_or_else(|error| {
        streams::report("lzc", &error);
        let is_usage = error.is::<usage::UsageError>();
        ExitCode::from(if is_usage { 2 } else { 1 })
    })
}
