//! Signals, and the other system calls that the standard library does not offer.
//!
//! A fatal signal removes the unfinished files from its handler. A thread that waited for signals
//! would need no `unsafe`, but would cost every small file its start, and `-T1` its meaning.
#![allow(unsafe_code)]

#[cfg(not(unix))]
pub use portable::*;
#[cfg(unix)]
pub use unix::*;

#[derive(Clone, Copy)]
pub enum Readiness {
    Readable,
    Writable,
}

#[cfg(unix)]
mod unix {
    use super::Readiness;
    use libc::{SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ, c_int};
    use signal_hook::low_level;
    use std::ffi::CString;
    use std::fs::File;
    use std::io;
    pub use std::os::fd::AsFd as Descriptor;
    use std::os::fd::{AsRawFd, IntoRawFd};
    use std::os::unix::ffi::OsStrExt;
    use std::path::Path;
    use std::sync::atomic::{AtomicI32, Ordering::SeqCst, fence};
    use std::sync::{Mutex, Once, PoisonError};
    use std::time::Duration;

    static UNFINISHED: Mutex<Unfinished> = Mutex::new(Unfinished(Vec::new()));
    static FATAL_SIGNAL: AtomicI32 = AtomicI32::new(0);

    /// The files that a fatal signal removes.
    pub struct Unfinished(Vec<CString>);

    impl Unfinished {
        pub fn add(&mut self, path: &Path) {
            self.0.extend(CString::new(path.as_os_str().as_bytes()));
        }

        pub fn forget(&mut self, path: &Path) {
            self.0
                .retain(|known| known.as_bytes() != path.as_os_str().as_bytes());
        }
    }

    /// Lets a closed pipe end the program, as it ends other filters, and makes a write past the limit
    /// on file sizes an ordinary error.
    pub fn prepare() {
        // SAFETY: neither call installs a handler.
        unsafe {
            libc::signal(SIGPIPE, libc::SIG_DFL);
            libc::signal(SIGXFSZ, libc::SIG_IGN);
        }
    }

    /// Fills the place of each closed standard stream with one that faces the wrong way. No file can
    /// then take its number, and using it is still an error.
    pub extern "C" fn keep_closed_streams_unusable() {
        for (stream, wrong_way) in [
            (0, libc::O_WRONLY),
            (1, libc::O_RDONLY),
            (2, libc::O_RDONLY),
        ] {
            // SAFETY: the path is a C string. `open` returns the lowest free number, which is `stream`.
            unsafe {
                if libc::fcntl(stream, libc::F_GETFD) == -1 {
                    libc::open(c"/dev/null".as_ptr(), wrong_way);
                }
            }
        }
    }

    /// Whether the stream got ready in time. An error counts as ready: the next transfer reports it.
    pub fn wait_until(
        stream: &impl Descriptor,
        readiness: Readiness,
        timeout: Option<Duration>,
    ) -> bool {
        let mut request = libc::pollfd {
            fd: stream.as_fd().as_raw_fd(),
            events: match readiness {
                Readiness::Readable => libc::POLLIN,
                Readiness::Writable => libc::POLLOUT,
            },
            revents: 0,
        };
        let milliseconds = timeout.map_or(-1, |timeout| {
            c_int::try_from(timeout.as_micros().div_ceil(1000)).unwrap_or(c_int::MAX)
        });
        // SAFETY: the pointer is to one request, which outlives the call.
        unsafe { libc::poll(&mut request, 1, milliseconds) != 0 }
    }

    /// Runs `change` to its end even if a fatal signal comes, so that the list and the disk agree.
    pub fn with_unfinished<T>(change: impl FnOnce(&mut Unfinished) -> T) -> T {
        static HANDLERS: Once = Once::new();
        HANDLERS.call_once(|| {
            [SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM, SIGXCPU]
                .into_iter()
                .for_each(catch)
        });
        let result = change(&mut UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner));
        die_if_signalled();
        result
    }

    fn catch(signal: c_int) {
        // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only fills it in.
        let ignored = unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action);
            action.sa_sigaction == libc::SIG_IGN
        };
        // `nohup` and background jobs rely on an ignored signal staying so.
        if ignored {
            return;
        }
        let handler = move || {
            FATAL_SIGNAL.store(signal, SeqCst);
            die_if_signalled();
        };
        // SAFETY: the handler neither allocates nor waits: it uses atomics, tries a lock, and calls
        // `unlink`, `sigaction` and `raise`, which are async-signal-safe.
        let _ = unsafe { low_level::register(signal, handler) };
    }

    /// If the list is locked, this is left to its holder, who calls it on letting go.
    fn die_if_signalled() {
        fence(SeqCst);
        let signal = FATAL_SIGNAL.load(SeqCst);
        if signal != 0
            && let Ok(unfinished) = UNFINISHED.try_lock()
        {
            for path in &unfinished.0 {
                let _ = rustix::fs::unlink(path.as_c_str());
            }
            let _ = low_level::emulate_default_handler(signal);
        }
    }

    /// Network file systems report a failed write only now, and dropping a `File` would hide it.
    pub fn close(file: File) -> io::Result<()> {
        // SAFETY: the descriptor was the file's own, and is not used again.
        match unsafe { libc::close(file.into_raw_fd()) } {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        }
    }

    /// Whether reading the terminal would stop the process.
    pub fn is_in_background() -> bool {
        // SAFETY: both calls only return a number.
        let (foreground, ours) = unsafe { (libc::tcgetpgrp(libc::STDIN_FILENO), libc::getpgrp()) };
        foreground > 0 && foreground != ours
    }
}

#[cfg(not(unix))]
mod portable {
    pub use std::os::windows::io::AsHandle as Descriptor;
    use std::{fs::File, io, path::Path, time::Duration};

    /// There is no way to ask here, so the next transfer has to find out.
    pub fn wait_until(_: &impl Descriptor, _: super::Readiness, _: Option<Duration>) -> bool {
        std::thread::yield_now();
        true
    }

    /// No signal is caught here, so there is no list to keep.
    pub struct Unfinished;

    impl Unfinished {
        pub fn add(&mut self, _: &Path) {}
        pub fn forget(&mut self, _: &Path) {}
    }

    pub fn prepare() {}

    pub fn with_unfinished<T>(change: impl FnOnce(&mut Unfinished) -> T) -> T {
        change(&mut Unfinished)
    }

    pub fn close(file: File) -> io::Result<()> {
        drop(file);
        Ok(())
    }

    pub fn is_in_background() -> bool {
        false
    }
}
