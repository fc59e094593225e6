//! NumPy arrays. The first byte chooses the options.
#![no_main]

mod series;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [choice, file @ ..] = data else { return };
    let mut options = series::options(*choice, true);
    options.transpose = choice & 16 > 0;
    series::check("a.npy", file, &options);
});
