//! Determines a text's encoding: from its name, its byte-order mark or its content.

use encoding_rs::{
    BIG5, EUC_KR, GBK, MACINTOSH, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_874, WINDOWS_1250,
    WINDOWS_1251, WINDOWS_1252, WINDOWS_1253, WINDOWS_1254, WINDOWS_1255, WINDOWS_1256,
    WINDOWS_1257, WINDOWS_1258,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    /// One of the WHATWG Encoding Standard, which has no UTF-32.
    Standard(&'static encoding_rs::Encoding),
    Utf32 {
        big_endian: bool,
    },
}

impl Encoding {
    pub const UTF_8: Self = Self::Standard(UTF_8);

    /// Takes the standard's labels, and the spellings of iconv, Python and Windows.
    pub fn named(name: &str) -> Option<Self> {
        let dashed = name.to_ascii_lowercase().replace('_', "-");
        let joined = dashed.replace('-', "");
        let labelled =
            |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        Some(Self::Standard(match joined.as_str() {
            "utf32" | "utf32le" => return Some(Self::Utf32 { big_endian: false }),
            "utf32be" => return Some(Self::Utf32 { big_endian: true }),
            "utf8sig" | "utf8bom" | "cp65001" => UTF_8,
            "utf16le" => UTF_16LE,
            "utf16be" => UTF_16BE,
            "macroman" => MACINTOSH,
            "cp874" => WINDOWS_874,
            "cp932" => SHIFT_JIS,
            "cp936" => GBK,
            "cp949" => EUC_KR,
            "cp950" => BIG5,
            _ => [name, &dashed, &joined].into_iter().find_map(labelled)?,
        }))
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Standard(encoding) => encoding.name(),
            Self::Utf32 { .. } => "UTF-32",
        }
    }

    /// The encoding that a byte-order mark announces, and the mark's length.
    pub(super) fn marked(bytes: &[u8]) -> Option<(Self, usize)> {
        match bytes {
            [0xFF, 0xFE, 0, 0, ..] => Some((Self::Utf32 { big_endian: false }, 4)),
            [0, 0, 0xFE, 0xFF, ..] => Some((Self::Utf32 { big_endian: true }, 4)),
            _ => encoding_rs::Encoding::for_bom(bytes)
                .map(|(encoding, mark)| (Self::Standard(encoding), mark)),
        }
    }

    /// UTF-16 without a mark shows itself by being mostly ASCII and free of control characters.
    /// Such bytes hold NULs, so no UTF-8 text is mistaken for it.
    pub(super) fn unmarked_utf16(bytes: &[u8]) -> Option<Self> {
        memchr::memchr(0, bytes)?;
        let fits = |high: usize| {
            let units = bytes.chunks_exact(2).filter(|unit| unit[high] == 0);
            let mut latin = units.map(|unit| char::from(unit[1 - high]));
            latin.clone().filter(char::is_ascii).count() * 4 > bytes.len()
                && !latin.any(|c| c.is_control() && !c.is_ascii_whitespace())
        };
        let orders = [(UTF_16LE, 1), (UTF_16BE, 0)];
        let (encoding, _) = orders.into_iter().find(|&(_, high)| fits(high))?;
        Some(Self::Standard(encoding))
    }

    /// UTF-8 or a Windows code page for a table or a file of sequences that starts with `head`: the
    /// first in which all of `names` can be found. Their data are ASCII in every one of these, so
    /// a wrong guess can only misspell a name.
    pub(super) fn guessed(head: &[u8], names: &[&str]) -> Self {
        if !str::from_utf8(head).is_err_and(|error| error.error_len().is_some()) {
            return Self::UTF_8;
        }
        // A file that is mostly UTF-8 has merely picked up a stray byte from another encoding.
        let characters = head.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
        let well_formed = characters.filter(|c| !c.is_ascii()).count();
        let malformed = head
            .utf8_chunks()
            .filter(|chunk| !chunk.invalid().is_empty());
        let likeliest = if well_formed >= malformed.count() {
            UTF_8
        } else {
            WINDOWS_1252
        };
        let candidates = [
            likeliest,
            WINDOWS_1252,
            UTF_8,
            WINDOWS_1250,
            WINDOWS_1251,
            WINDOWS_1253,
            WINDOWS_1254,
            WINDOWS_1255,
            WINDOWS_1256,
            WINDOWS_1257,
            WINDOWS_1258,
            WINDOWS_874,
            GBK,
            SHIFT_JIS,
            EUC_KR,
            BIG5,
        ];
        let spells_names = |encoding: &&'static encoding_rs::Encoding| {
            let head = encoding.decode(head).0.to_lowercase();
            names.iter().all(|name| head.contains(&name.to_lowercase()))
        };
        Self::Standard(
            candidates
                .into_iter()
                .find(spells_names)
                .unwrap_or(likeliest),
        )
    }
}
