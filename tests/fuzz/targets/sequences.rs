//! FASTA, FASTQ and plain text, in every encoding. The first byte chooses the options and the name.
#![no_main]

mod series;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [choice, file @ ..] = data else { return };
    series::check(["a.fq", "a.fa", "a"][usize::from(choice % 3)], file, &series::options(*choice, false));
});
