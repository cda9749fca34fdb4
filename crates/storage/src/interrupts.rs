//! Makes Ctrl-C and termination wait until files that are being replaced are all in place.
//!
//! Signals belong to the program and not to a library in it, so nothing here has any effect until
//! a program that leaves them at their defaults calls [`wait_for_saves`]. In other programs a
//! signal is as a kill, and the [journal](crate::recover) covers it.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Mutex, Once, PoisonError};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

static IS_WANTED: AtomicBool = AtomicBool::new(false);
/// While this is set, a signal ends the process as it always does.
static IS_IDLE: AtomicBool = AtomicBool::new(true);
/// The signal that came during a save, or 0.
static PENDING: AtomicUsize = AtomicUsize::new(0);
static SAVES: Mutex<usize> = Mutex::new(0);

/// From now on, a signal that comes during a save ends the process once the save is whole.
pub fn wait_for_saves() {
    IS_WANTED.store(true, SeqCst);
}

/// Holds signals back for as long as it lives.
pub(crate) struct Hold;

impl Hold {
    pub fn new() -> Self {
        static INSTALL: Once = Once::new();
        let mut saves = SAVES.lock().unwrap_or_else(PoisonError::into_inner);
        *saves += 1;
        IS_IDLE.store(false, SeqCst);
        if IS_WANTED.load(SeqCst) {
            INSTALL.call_once(install);
        }
        Self
    }

    /// Whether a signal waits. A save that has replaced nothing yet then gives up.
    pub fn is_interrupted(&self) -> bool {
        PENDING.load(SeqCst) != 0
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        let mut saves = SAVES.lock().unwrap_or_else(PoisonError::into_inner);
        *saves -= 1;
        if *saves == 0 {
            IS_IDLE.store(true, SeqCst);
            if let signal @ 1.. = PENDING.swap(0, SeqCst) {
                low_level::emulate_default_handler(signal as i32).ok();
            }
        }
    }
}

fn install() {
    // A hang-up comes from a terminal. Under `nohup` there is none, and it must stay ignored.
    #[cfg(unix)]
    let hang_up =
        std::io::IsTerminal::is_terminal(&std::io::stderr()).then_some(signal_hook::consts::SIGHUP);
    #[cfg(not(unix))]
    let hang_up = None;
    for signal in [SIGINT, SIGTERM].into_iter().chain(hang_up) {
        // Where a handler is refused, the journal still covers the save.
        flag::register_usize(signal, &PENDING, signal as usize)
            .and_then(|_| flag::register_conditional_default(signal, &IS_IDLE))
            .ok();
    }
}
