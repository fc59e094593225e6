//! EDF and BDF recordings. The first byte chooses the options.
#![no_main]

mod series;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [choice, file @ ..] = data else { return };
    series::check("a.edf", file, &series::options(*choice, true));
});
