//! Wider vector instructions for passes over whole columns, chosen at run time.
//!
//! Both versions of a pass come from the same source, with the same order of operations, so every
//! processor gives the same result.

/// Runs `pass` as compiled for AVX2 if the processor has that. All that `pass` calls must be inlined.
#[inline(always)]
pub fn vectorised<T>(pass: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(pass: impl FnOnce() -> T) -> T {
            pass()
        }
        // SAFETY: the processor has AVX2.
        return unsafe { with_avx2(pass) };
    }
    pass()
}
