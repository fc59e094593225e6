//! Removes the unfinished files when the process ends without returning from `main`.
//!
//! The signal handler removes them itself. A thread that waits for signals would need no `unsafe`, but
//! it would miss an abort, slow down every start, and add a second thread to `-T1`.

use crate::pipeline::lock;
use libc::{SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP, c_int};
use std::ffi::CString;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::SeqCst, fence};
use std::sync::{Mutex, Once};
use std::time::Duration;
use std::{mem, ptr, thread};

/// A thread cannot go on after it has caused one of these.
const FAULTS: [c_int; 7] = [SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP];
/// Two for each of the 1,024 threads that `-T` allows.
const MOST_UNFINISHED: usize = 2048;

/// Nothing is allocated while this is locked, so a thread that runs out of memory can still lock it.
static UNFINISHED: Mutex<Vec<CString>> = Mutex::new(Vec::new());
static FATAL_SIGNAL: AtomicI32 = AtomicI32::new(0);
static INHERITED_IGNORED_SIGPIPE: AtomicBool = AtomicBool::new(false);

/// Rust's runtime ignores SIGPIPE from the start, so this must run before it does.
pub(super) fn note_inherited_sigpipe() {
    // SAFETY: no handler is installed.
    let inherited = unsafe { libc::signal(libc::SIGPIPE, libc::SIG_IGN) };
    INHERITED_IGNORED_SIGPIPE.store(inherited == libc::SIG_IGN, SeqCst);
}

/// Lets a closed pipe end the program as it ends other filters, unless the parent ignored SIGPIPE.
/// Makes a write past the limit on file sizes an ordinary error.
pub(super) fn prepare() {
    // SAFETY: neither call installs a handler.
    unsafe {
        if !INHERITED_IGNORED_SIGPIPE.load(SeqCst) {
            libc::signal(libc::SIGPIPE, libc::SIG_DFL);
        }
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
}

/// Makes a write to a closed pipe an ordinary error.
pub fn ignore_sigpipe() {
    // SAFETY: no handler is installed.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_IGN) };
}

/// Runs `create`, which makes the file at `path`. From then on, a sudden end removes it.
pub fn begin_file<T>(path: &Path, create: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    static FIRST: Once = Once::new();
    FIRST.call_once(|| {
        let room = Vec::with_capacity(MOST_UNFINISHED);
        *lock(&UNFINISHED) = room;
        fatal_signals().for_each(catch);
    });
    let path = CString::new(path.as_os_str().as_bytes())?;
    with_unfinished(|unfinished| create().inspect(|_| unfinished.push(path)))
}

/// Runs `dispose`, which renames or removes the file of [`begin_file`].
pub fn end_file<T>(path: &Path, dispose: impl FnOnce() -> T) -> T {
    with_unfinished(|unfinished| {
        unfinished.retain(|known| known.as_bytes() != path.as_os_str().as_bytes());
        dispose()
    })
}

/// Exits with status 1, and allocates nothing on the way.
pub(super) fn fail_at_once(message: &str) -> ! {
    remove_unfinished(true);
    let _ = rustix::io::write(io::stderr(), message.as_bytes());
    // SAFETY: it runs no code of the program.
    unsafe { libc::_exit(1) }
}

/// Runs `change` to its end even if a fatal signal comes, so that the list and the disk agree.
fn with_unfinished<T>(change: impl FnOnce(&mut Vec<CString>) -> T) -> T {
    let result = change(&mut lock(&UNFINISHED));
    die_if_signalled(false);
    result
}

/// All that end a process and can be caught, but for `SIGXFSZ`.
fn fatal_signals() -> impl Iterator<Item = c_int> {
    use libc::{
        SIGALRM, SIGHUP, SIGINT, SIGPIPE, SIGPROF, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGVTALRM,
        SIGXCPU,
    };
    let requests = [
        SIGALRM, SIGHUP, SIGINT, SIGPIPE, SIGPROF, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGVTALRM,
        SIGXCPU,
    ];
    let signals = FAULTS.into_iter().chain(requests);
    #[cfg(target_os = "linux")]
    let signals = signals
        .chain([libc::SIGIO, libc::SIGPWR, libc::SIGSTKFLT])
        .chain(libc::SIGRTMIN()..=libc::SIGRTMAX());
    signals
}

fn catch(signal: c_int) {
    extern "C" fn handle(signal: c_int) {
        FATAL_SIGNAL.store(signal, SeqCst);
        die_if_signalled(FAULTS.contains(&signal));
    }
    // SAFETY: all zeros are a valid `sigaction`. The handler does not allocate: it uses atomics, tries
    // a lock, sleeps, and calls `unlink`, `signal` and `raise`, which are async-signal-safe.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action);
        // An ignored signal (`nohup`) and a foreign handler (a profiler) are left alone. For faults, the
        // runtime's handler is replaced, since all it does is report a stack overflow.
        let is_ours = action.sa_sigaction == libc::SIG_DFL
            || (FAULTS.contains(&signal) && action.sa_sigaction != libc::SIG_IGN);
        if is_ours {
            action.sa_sigaction = handle as extern "C" fn(c_int) as libc::sighandler_t;
            action.sa_flags = libc::SA_RESTART | libc::SA_ONSTACK | libc::SA_NODEFER;
            libc::sigemptyset(&mut action.sa_mask);
            libc::sigaction(signal, &action, ptr::null_mut());
        }
    }
}

/// If another thread holds the list, this returns, and that thread calls it again after unlocking.
fn die_if_signalled(wait: bool) {
    fence(SeqCst);
    let signal = FATAL_SIGNAL.load(SeqCst);
    if signal != 0 && remove_unfinished(wait) {
        // SAFETY: none of the calls runs code of the program.
        unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
            // The first process of a container is immune to its own signals.
            libc::_exit(128 + signal);
        }
    }
}

/// Returns whether it could lock the list, which then stays locked so that no further file is created. The
/// wait is bounded, because the handler may have interrupted the very thread that holds the lock.
fn remove_unfinished(wait: bool) -> bool {
    for _ in 0..1000 {
        if let Ok(unfinished) = UNFINISHED.try_lock() {
            for path in unfinished.iter() {
                let _ = rustix::fs::unlink(path.as_c_str());
            }
            mem::forget(unfinished);
            return true;
        }
        if !wait {
            break;
        }
        thread::sleep(Duration::from_millis(1));
    }
    false
}
