//! Running out of memory as an error. A failed allocation aborts a Rust process, so a job asks
//! ahead for the most that it may allocate before it asks again, and gives that back.

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::error::{Error, Result};

/// A smaller job is not worth the system call that would find out whether memory is capped.
const SMALL: usize = 1 << 17;
/// Without a cap, only a request this large is likely to be refused.
const LARGE: usize = 1 << 26;
/// For what any job may allocate between two checks, whatever its size.
const MARGIN: usize = 1 << 22;

/// The headroom of all running jobs, which may all use theirs at once.
static CLAIMED: AtomicUsize = AtomicUsize::new(0);

/// Fails unless `bytes` more can be had.
pub fn check_memory(bytes: usize) -> Result<()> {
    if bytes > LARGE || (bytes > SMALL && is_capped()) { probe(bytes) } else { Ok(()) }
}

fn probe(bytes: usize) -> Result<()> {
    let bytes = bytes.saturating_add(MARGIN + CLAIMED.load(Ordering::Relaxed));
    let mut block = Vec::<u8>::new();
    block.try_reserve_exact(bytes).map_err(|_| Error::OutOfMemory(bytes))?;
    std::hint::black_box(block);
    Ok(())
}

/// Whether the process has a limit such as that of `ulimit -v`.
#[cfg(unix)]
pub fn is_capped() -> bool {
    [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().any(|resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: the call only writes to `limit`.
        unsafe { libc::getrlimit(resource, &mut limit) };
        limit.rlim_cur != libc::RLIM_INFINITY
    })
}

#[cfg(not(unix))]
pub fn is_capped() -> bool {
    false
}

/// The most that a job allocates between two polls. Under a cap, each poll checks that it is there.
#[derive(Debug)]
pub struct Headroom(Option<usize>);

impl Headroom {
    pub fn claim(bytes: usize) -> Self {
        let claimed = is_capped().then_some(bytes);
        CLAIMED.fetch_add(claimed.unwrap_or(0), Ordering::Relaxed);
        Self(claimed)
    }

    pub fn check(&self) -> Result<()> {
        if self.0.is_some() { probe(0) } else { Ok(()) }
    }
}

impl Drop for Headroom {
    fn drop(&mut self) {
        CLAIMED.fetch_sub(self.0.unwrap_or(0), Ordering::Relaxed);
    }
}

/// Asks the processor to fetch an item that will soon be needed, if there is one.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: u32) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing and cannot fault, wherever it points.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(index as usize).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    std::hint::black_box(items.get(index as usize).map(|item| std::hint::black_box(item)));
}
