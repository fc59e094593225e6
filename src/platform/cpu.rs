//! The choice, at run time, between the two builds of each hot loop.
#![allow(unsafe_code)]

use super::simd;
use std::sync::OnceLock;

/// Proof of which instructions may run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cpu {
    avx2: bool,
}

impl Cpu {
    pub const PORTABLE: Self = Self { avx2: false };

    /// The fastest build that this processor runs, unless `LZC_PORTABLE` is set.
    pub fn best() -> Self {
        static BEST: OnceLock<Cpu> = OnceLock::new();
        *BEST.get_or_init(|| Self {
            avx2: std::env::var_os("LZC_PORTABLE").is_none() && detect_avx2(),
        })
    }

    /// Runs `hot_loop` in this build. Only what is inlined into it gains the instructions, so the
    /// closure and everything hot below it is marked `#[inline(always)]`.
    #[inline(always)]
    pub fn run<R>(self, hot_loop: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            // SAFETY: `avx2` is only set after the features were detected.
            return unsafe { run_avx2(hot_loop) };
        }
        run_portable(hot_loop)
    }

    /// The byte of `table` at each index, which is below 16; or 0 for [`simd::NO_BYTE`]. For use inside [`Self::run`].
    #[inline(always)]
    pub fn shuffle(self, table: [u8; 16], indices: [u8; 16]) -> [u8; 16] {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            // SAFETY: every processor with AVX2 has SSSE3.
            return unsafe { simd::shuffle_ssse3(table, indices) };
        }
        simd::shuffle(table, indices)
    }
}

#[inline(never)]
fn run_portable<R>(hot_loop: impl FnOnce() -> R) -> R {
    hot_loop()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn run_avx2<R>(hot_loop: impl FnOnce() -> R) -> R {
    hot_loop()
}

#[cfg(target_arch = "x86_64")]
fn detect_avx2() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

#[cfg(not(target_arch = "x86_64"))]
fn detect_avx2() -> bool {
    false
}
