//! Tables. The first byte chooses the options.
#![no_main]

mod series;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [choice, file @ ..] = data else { return };
    let mut options = series::options(*choice, true);
    if let Some(table) = &mut options.table {
        table.first_row = Some(usize::from(choice >> 4 & 3)).filter(|&row| row > 0);
    }
    series::check("a.csv", file, &options);
});
