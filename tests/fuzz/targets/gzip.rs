//! Headers, members and parallel pieces; and the inflater of `inspect` against that of zlib-rs.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| lzc_fuzz::check_file(data, lzc_fuzz::limited()));
