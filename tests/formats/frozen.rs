//! Files of format version 1, which every later release must decode. Never change or remove one.
//! Each is named after the size and the CRC-32 of its content.

use crate::plain::{self, Seen};
use crate::support::assert_decodes;
use std::fs;

const FEATURES: &str = "codec 0, codec 1, codec 2, codec 3, no blocks, single blocks, several blocks, joined members, \
    mask, chunk flags 0, chunk flags 1, chunk flags 2, overflow, recent offset 0, recent offset 1, recent offset 2, \
    stream mode 0, stream mode 1, stream mode 2, stream mode 3, 1 parts, 8 parts, predictor 0, predictor 1, \
    predictor 2, predictor 3, k 0, k 1, filter 0, filter 1, filter 2, lz78 clear, lzw clear";

#[test]
fn version_1_decodes_for_ever() {
    let (mut seen, mut count) = (Seen::new(), 0);
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/version-1")).unwrap() {
        let path = entry.unwrap().path();
        let (file, name) = (
            fs::read(&path).unwrap(),
            path.file_name().unwrap().to_str().unwrap(),
        );
        let content = plain::decode_file(&file, &mut seen).expect(name);
        let ending = format!(".{}.{:08x}.lzc", content.len(), crc32fast::hash(&content));
        assert!(name.ends_with(&ending), "{name} decodes to {ending}");
        assert_decodes(&file, &content);
        count += 1;
    }
    assert_eq!(count, 26);
    assert_eq!(seen, FEATURES.split(", ").map(String::from).collect());
}
