//! Signals that arrive while a file is being written.
//!
//! Where the file system has no unnamed files (macOS, Windows, NFS), a file is written under a temporary name, which
//! an abrupt end would leave behind. So a signal first fails the write, and ends the process after the clean-up.
//!
//! This calls `libc` directly, since signal-hook can neither leave an ignored signal ignored nor restore a default.

use std::ffi::c_int;
use std::io::{self, Write};
use std::sync::atomic::{AtomicI32, Ordering::SeqCst};

use libc::{SIG_DFL, SIG_IGN, SIGINT, SIGTERM, sighandler_t, signal};

static PENDING: AtomicI32 = AtomicI32::new(0);

extern "C" fn remember(number: c_int) {
    PENDING.store(number, SeqCst);
    // A second Ctrl-C ends the process at once.
    // SAFETY: `signal` may be called in a handler.
    unsafe { signal(number, SIG_DFL) };
}

/// Holds Ctrl-C and `kill` back until `work` returns. Its [`Interruptible`] writers fail as soon as one arrives.
pub fn deferred<T>(work: impl FnOnce() -> T) -> T {
    let defer = |number| {
        // SAFETY: the handler only stores an atomic and calls `signal`.
        let before = unsafe { signal(number, remember as extern "C" fn(c_int) as sighandler_t) };
        if before == SIG_IGN {
            // SAFETY: ignoring a signal runs no code.
            unsafe { signal(number, SIG_IGN) };
        }
        (number, before)
    };
    let handlers = [SIGINT, SIGTERM].map(defer);
    let result = work();
    for (number, before) in handlers {
        // SAFETY: this puts back what was there.
        unsafe { signal(number, before) };
    }
    if let number @ 1.. = PENDING.swap(0, SeqCst) {
        // Dying of the signal, and not with an exit code, is what stops a shell's loop.
        // SAFETY: no handler of ours is left.
        unsafe { libc::raise(number) };
    }
    result
}

/// Whether a signal is being held back, so that the work in hand should stop.
pub fn is_pending() -> bool {
    PENDING.load(SeqCst) != 0
}

pub struct Interruptible<'a>(pub &'a mut dyn Write);

impl Write for Interruptible<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if is_pending() { Err(io::Error::other("interrupted")) } else { self.0.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Makes a write past `ulimit -f` an error like a full disk, in place of a crash.
pub fn survive_file_size_limit() {
    #[cfg(unix)]
    // SAFETY: ignoring a signal runs no code.
    unsafe {
        signal(libc::SIGXFSZ, SIG_IGN);
    }
}
