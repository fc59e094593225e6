//! The command line: a folder for each of its three jobs, and beside them what they share.

mod compress;
mod explain;
mod measure;
mod references;

mod definition;
mod manual;
mod memory;
mod os;
mod screen;
mod size;
mod streams;
mod usage;

pub use os::Allocator;
#[cfg(unix)]
pub use os::before_runtime;
use std::ffi::OsString;
use std::process::ExitCode;

pub fn main() -> ExitCode {
    os::prepare();
    #[cfg(target_os = "linux")]
    memory::adopt_group_limit();
    let arguments: Vec<OsString> = std::env::args_os().collect();
    if let Some(program) = arguments
        .first()
        .and_then(|path| compress::Program::named(path))
    {
        return program.run(&arguments[1..]);
    }
    definition::run(&arguments).unwrap_or_else(|error| {
        if streams::is_worth_reporting(&error) {
            streams::say(&format!("lzc: {}", streams::describe(&error)));
        }
        ExitCode::from(if error.is::<usage::UsageError>() {
            2
        } else {
            1
        })
    })
}
