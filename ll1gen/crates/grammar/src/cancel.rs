//! Lets an editor drop an analysis that a newer edit has made useless.
//!
//! The long loops call [`check`], which unwinds to [`unless_cancelled`]. No pass has to pass it on.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local!(static FLAG: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) });

struct Cancelled;

/// `None` if `flag` was set in time.
pub fn unless_cancelled<T>(flag: &Arc<AtomicBool>, work: impl FnOnce() -> T) -> Option<T> {
    FLAG.set(Some(flag.clone()));
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    FLAG.set(None);
    result.map_err(|it| it.downcast::<Cancelled>().map_err(panic::resume_unwind)).ok()
}

pub fn check() {
    if FLAG.with_borrow(|flag| flag.as_ref().is_some_and(|it| it.load(Ordering::Relaxed))) {
        panic::resume_unwind(Box::new(Cancelled));
    }
}

#[test]
fn work_ends_at_the_first_check_after_the_flag() {
    let (flag, mut rounds) = (Arc::new(AtomicBool::new(false)), 0);
    let result = unless_cancelled(&flag, || {
        while rounds < 10 {
            check();
            rounds += 1;
            flag.store(rounds == 3, Ordering::Relaxed);
        }
    });
    assert_eq!((result, rounds), (None, 3));
    check();
}
