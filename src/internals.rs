//! The private modules, for this package's tests, benchmarks and fuzz targets. Nothing here is promised.

macro_rules! expose {
    ($($module:ident),*) => {
        $(pub mod $module {
            pub use crate::$module::*;
        })*
    };
}

expose!(bits, codec, format, pipeline, platform);
#[cfg(feature = "cli")]
expose!(analysis, readers, report, suffix, textbook);
