//! The three byte streams that hold a series of integers.

use crate::seeded;
use lzc::internals::codec::stages::series::{BATCH, Reader, Writer};
use lzc::internals::platform::Cpu;
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(256))]
    #[test]
    fn codes_of_every_size_come_back(raw in prop::collection::vec((any::<u64>(), 0..64u32), 0..=BATCH), least in 0..64u32) {
        let codes: Vec<u64> = raw.iter().map(|&(code, shift)| code >> shift.max(least)).collect();
        let mut writer = Writer::default();
        codes.chunks(3).for_each(|batch| writer.write(batch));
        let [firsts, seconds, rest] = writer.streams();
        let (text, middle) = ([firsts, seconds, rest].concat(), firsts.len() + seconds.len());
        for cpu in Cpu::all() {
            let mut reader = Reader::new([0..firsts.len(), firsts.len()..middle, middle..text.len()]);
            let mut joined = vec![0; codes.len()];
            prop_assert_eq!(reader.read(cpu, &text, &mut joined), Some(firsts));
            prop_assert!(reader.streams.iter().all(|stream| stream.is_empty()));
            prop_assert_eq!(&joined, &codes);
        }
    }
}
