//! The command line.

mod args;
mod bare;
mod compress;
mod console;
mod decompress;
mod definition;
mod explain;
mod files;
mod inspect;
mod job;
mod list;
mod manual;
mod measure;
mod ncompress;
mod options;
mod os;
mod shortcut;
mod size;
mod test;
pub mod usage;

use std::ffi::OsString;
use std::io;
use std::process::ExitCode;

pub fn main() -> ExitCode {
    os::prepare();
    let arguments: Vec<OsString> = std::env::args_os().collect();
    if let Some(program) = arguments
        .first()
        .and_then(|path| ncompress::Program::named(path))
    {
        return program.run(&arguments);
    }
    definition::run(&arguments).unwrap_or_else(|error| {
        if !is_closed_pipe(&error) {
            console::print_line(&format!("lzc: {}", console::describe(&error)));
        }
        ExitCode::from(if error.is::<usage::UsageError>() {
            2
        } else {
            1
        })
    })
}

/// Only where no SIGPIPE has ended the program already.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.chain().any(|cause| {
        let cause = match cause.downcast_ref() {
            Some(crate::format::Error::Write(cause)) => Some(cause),
            _ => cause.downcast_ref::<io::Error>(),
        };
        cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
    })
}
