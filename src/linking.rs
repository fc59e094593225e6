//! Leaves the C library as the only shared one. Loading libm and libgcc_s takes longer than compressing a
//! small file. This belongs to the binary, so that users of the library link as they please.
#![allow(unsafe_code)]

// The unwinder, which the standard library refers to for backtraces.
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}

/// Defines those functions of libm that the program uses. One that is missing here is no fault: libm
/// is then loaded after all.
macro_rules! provide {
    ($float:ty: $($name:ident($($argument:ident),+)),+) => {$(
        // SAFETY: the signature and the meaning are those of the C function of this name.
        #[unsafe(no_mangle)]
        extern "C" fn $name($($argument: $float),+) -> $float {
            libm::$name($($argument),+)
        }
    )+};
}

provide!(f64: log(x), log2(x), log10(x), pow(x, y));
provide!(f32: hypotf(x, y));
