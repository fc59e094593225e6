//! Run-time dispatch among the portable, AVX2 and AVX-512 builds of each hot loop.
#![allow(unsafe_code)]

use std::sync::OnceLock;

/// Proves which instructions may run: only feature detection can make one for AVX2 or AVX-512.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cpu(Build);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
enum Build {
    Portable,
    Avx2,
    Avx512,
}

impl Cpu {
    pub const PORTABLE: Self = Self(Build::Portable);

    /// The fastest build that this processor runs, unless `LZC_PORTABLE` is set.
    pub fn best() -> Self {
        static BEST: OnceLock<Cpu> = OnceLock::new();
        *BEST.get_or_init(|| match std::env::var_os("LZC_PORTABLE") {
            Some(_) => Self::PORTABLE,
            None => Self(detect()),
        })
    }

    /// Every build up to the best.
    #[cfg(feature = "internals")]
    pub fn all() -> impl Iterator<Item = Self> {
        let builds = [Build::Portable, Build::Avx2, Build::Avx512].into_iter();
        builds.filter(|&build| build <= Self::best().0).map(Self)
    }

    /// Whether AVX2 may run, and with it BMI1, BMI2, LZCNT, POPCNT and MOVBE.
    #[inline(always)]
    pub fn has_avx2(self) -> bool {
        self.0 >= Build::Avx2
    }

    /// Whether AVX-512 F, BW, VL and VBMI may run. VBMI rules out the older processors, which slow
    /// their clock for wide vectors.
    #[inline(always)]
    pub fn has_avx512(self) -> bool {
        self.0 >= Build::Avx512
    }

    /// Runs `hot_loop` in the portable or the AVX2 build. Only code that is inlined into it gains
    /// the instructions, so the closure and everything hot below it is marked `#[inline(always)]`.
    #[inline(always)]
    pub fn run<R>(self, hot_loop: impl FnOnce() -> R) -> R {
        self.dispatch(
            hot_loop,
            #[inline(always)]
            |hot_loop, _| hot_loop(),
        )
    }

    /// As [`Self::run`], and passes the build as a constant, so that vector operations need no
    /// run-time test.
    #[inline(always)]
    pub fn run_knowing<R>(self, hot_loop: impl FnOnce(Self) -> R) -> R {
        self.dispatch(
            hot_loop,
            #[inline(always)]
            |hot_loop, cpu| hot_loop(cpu),
        )
    }

    /// As [`Self::run_knowing`], for the few loops that gain from a third build.
    #[inline(always)]
    pub fn run_widest<R>(self, hot_loop: impl FnOnce(Self) -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx512() {
            // SAFETY: the features have been detected.
            return unsafe {
                hot_loop.run_avx512(
                    #[inline(always)]
                    |hot_loop, cpu| hot_loop(cpu),
                )
            };
        }
        self.run_knowing(hot_loop)
    }

    #[inline(always)]
    fn dispatch<F, R>(self, hot_loop: F, call: impl FnOnce(F, Self) -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2() {
            // SAFETY: the features have been detected.
            return unsafe { hot_loop.run_avx2(call) };
        }
        hot_loop.run_portable(call)
    }
}

/// The builds of a loop. They are methods of its closure because rustc compiles a method in the
/// codegen unit of its type. As free functions, all hot loops would share this module's unit, and
/// be optimized on one core.
trait HotLoop: Sized {
    #[inline(never)]
    fn run_portable<R>(self, call: impl FnOnce(Self, Cpu) -> R) -> R {
        call(self, Cpu::PORTABLE)
    }

    /// # Safety
    /// The processor must have the features that are enabled here.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,movbe")]
    unsafe fn run_avx2<R>(self, call: impl FnOnce(Self, Cpu) -> R) -> R {
        call(self, Cpu(Build::Avx2))
    }

    /// # Safety
    /// The processor must have the features that are enabled here.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,movbe")]
    #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi")]
    unsafe fn run_avx512<R>(self, call: impl FnOnce(Self, Cpu) -> R) -> R {
        call(self, Cpu(Build::Avx512))
    }
}

impl<F> HotLoop for F {}

#[cfg(target_arch = "x86_64")]
fn detect() -> Build {
    macro_rules! has {
        ($($feature:tt),*) => { $(is_x86_feature_detected!($feature))&&* };
    }
    if !has!("avx2", "bmi1", "bmi2", "lzcnt", "popcnt", "movbe") {
        Build::Portable
    } else if has!("avx512f", "avx512bw", "avx512vl", "avx512vbmi") {
        Build::Avx512
    } else {
        Build::Avx2
    }
}

#[cfg(not(target_arch = "x86_64"))]
fn detect() -> Build {
    Build::Portable
}
