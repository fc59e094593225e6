//! The table of formats. A format is a module, a name in [`Format`], and an entry here.

use super::description::{Description, Reader, TrailingData, Writer};
use super::gzip::{self, Wrapper};
#[cfg(feature = "inspect")]
use super::inspect;
use super::magic::Magic;
use super::{Algorithm, lzc, lzw};
#[cfg(feature = "read-only-formats")]
use super::{magic, read_only};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Lzc,
    Z,
    Gzip,
    /// RFC 1950. Its header is too weak to tell it by.
    Zlib,
    /// The raw LZW stream of a GIF image, without its sub-blocks.
    LzwGif,
    /// The raw LZW stream of a TIFF strip or a PDF stream.
    LzwTiff,
    #[cfg(feature = "read-only-formats")]
    Zstd,
    #[cfg(feature = "read-only-formats")]
    Xz,
    #[cfg(feature = "read-only-formats")]
    Bzip2,
    #[cfg(feature = "read-only-formats")]
    Lz4,
}

impl Format {
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        TABLE.iter().map(|entry| entry.format)
    }

    pub fn description(self) -> &'static Description {
        let entry = TABLE.iter().find(|entry| entry.format == self);
        entry.expect("every format has an entry")
    }

    pub fn name(self) -> &'static str {
        self.description().name
    }

    /// For messages: as its files end, or by its name if it is raw.
    pub fn label(self) -> String {
        match self.is_raw() {
            true => self.name().to_owned(),
            false => format!(".{}", self.description().suffixes[0].0),
        }
    }

    /// Whether the format has no magic bytes.
    pub fn is_raw(self) -> bool {
        self.description().magics.is_empty()
    }

    pub fn is_writable(self) -> bool {
        self.description().writer.is_some()
    }
}

/// A name without its suffix is looked up in this order. As a `static` it would be compiled, with every codec behind
/// it, even into the unit tests.
const TABLE: &[Description] = &[
    Description {
        format: Format::Lzc,
        name: "lzc",
        title: ".lzc",
        magics: &[Magic::new(&lzc::MAGIC)],
        suffixes: &[("lzc", "")],
        method: None,
        has_checksum: true,
        can_join: true,
        reader: Reader {
            open: lzc::open,
            memory: |_| lzc::needs_to_decode(1, false),
            trailing_data: TrailingData::Refuse,
            looks_like_member: |sample, _| lzc::looks_like_member(sample),
            resynchronize: None,
            #[cfg(feature = "inspect")]
            inspect: Some(inspect::lzc::walk),
        },
        writer: Some(Writer {
            open: |options, _, references| lzc::encoding(options, references),
            memory: lzc::needs_to_encode,
            algorithm: None,
        }),
    },
    Description {
        format: Format::Gzip,
        name: "gz",
        title: "gzip",
        magics: &[Magic::new(&gzip::MAGIC)],
        suffixes: &[("gz", ""), ("bgz", ""), ("tgz", "tar")],
        method: Some("deflate"),
        has_checksum: true,
        can_join: true,
        reader: Reader {
            open: |_, _| gzip::open(Wrapper::Gzip),
            memory: gzip::needs_to_decode,
            trailing_data: TrailingData::WarnUnlessMemberInside,
            looks_like_member: |sample, is_enough| {
                gzip::looks_like_member(Wrapper::Gzip, sample, is_enough)
            },
            resynchronize: Some(gzip::next_after_damage),
            #[cfg(feature = "inspect")]
            inspect: Some(|input, _, recorder| inspect::gzip::walk(Wrapper::Gzip, input, recorder)),
        },
        writer: Some(Writer {
            open: |options, stamp, _| gzip::encoding(Wrapper::Gzip, options, stamp),
            memory: gzip::needs_to_encode,
            algorithm: Some(Algorithm::Lz77),
        }),
    },
    Z,
    Description {
        format: Format::Zlib,
        name: "zlib",
        title: "zlib",
        magics: &[],
        suffixes: &[("zz", "")],
        method: Some("deflate"),
        has_checksum: true,
        can_join: false,
        reader: Reader {
            open: |_, _| gzip::open(Wrapper::Zlib),
            memory: gzip::needs_to_decode,
            trailing_data: TrailingData::WarnUnlessMemberNext,
            looks_like_member: |sample, is_enough| {
                gzip::looks_like_member(Wrapper::Zlib, sample, is_enough)
            },
            resynchronize: None,
            #[cfg(feature = "inspect")]
            inspect: Some(|input, _, recorder| inspect::gzip::walk(Wrapper::Zlib, input, recorder)),
        },
        writer: Some(Writer {
            open: |options, stamp, _| gzip::encoding(Wrapper::Zlib, options, stamp),
            memory: gzip::needs_to_encode,
            algorithm: Some(Algorithm::Lz77),
        }),
    },
    LZW_GIF,
    Description {
        format: Format::LzwTiff,
        name: "lzw-tiff",
        title: "raw LZW of TIFF",
        ..LZW_GIF
    },
    #[cfg(feature = "read-only-formats")]
    Description {
        format: Format::Zstd,
        name: "zstd",
        title: "zstd",
        magics: &[magic::ZSTD, magic::SKIPPABLE_FRAME],
        suffixes: &[("zst", ""), ("zstd", ""), ("tzst", "tar")],
        method: Some("zstd"),
        has_checksum: true,
        can_join: true,
        reader: read_only::reader(read_only::zstd::open),
        writer: None,
    },
    #[cfg(feature = "read-only-formats")]
    Description {
        format: Format::Xz,
        name: "xz",
        title: "xz",
        magics: &[magic::XZ],
        suffixes: &[("xz", ""), ("txz", "tar")],
        method: Some("lzma2"),
        has_checksum: true,
        can_join: true,
        reader: Reader {
            looks_like_member: |sample, _| read_only::xz::looks_like_stream(sample),
            ..read_only::reader(read_only::xz::open)
        },
        writer: None,
    },
    #[cfg(feature = "read-only-formats")]
    Description {
        format: Format::Bzip2,
        name: "bzip2",
        title: "bzip2",
        magics: read_only::bzip2::MAGICS,
        suffixes: &[("bz2", ""), ("tbz2", "tar"), ("tbz", "tar")],
        method: Some("bwt"),
        has_checksum: true,
        can_join: true,
        reader: Reader {
            trailing_data: TrailingData::WarnUnlessMemberInside,
            looks_like_member: |sample, _| read_only::bzip2::looks_like_stream(sample),
            ..read_only::reader(read_only::bzip2::open)
        },
        writer: None,
    },
    #[cfg(feature = "read-only-formats")]
    Description {
        format: Format::Lz4,
        name: "lz4",
        title: "LZ4",
        magics: read_only::lz4::MAGICS,
        suffixes: &[("lz4", "")],
        method: Some("lz4"),
        has_checksum: true,
        can_join: true,
        reader: read_only::reader(read_only::lz4::open),
        writer: None,
    },
];

const Z: Description = Description {
    format: Format::Z,
    name: "Z",
    title: ".Z (Unix compress)",
    magics: &[Magic::new(&lzw::MAGIC)],
    suffixes: &[("Z", ""), ("taz", "tar")],
    method: Some("lzw"),
    has_checksum: false,
    can_join: false,
    reader: Reader {
        open: lzw::open,
        memory: lzw::needs_to_decode,
        trailing_data: TrailingData::Warn,
        looks_like_member: lzw::looks_like_file,
        resynchronize: None,
        #[cfg(feature = "inspect")]
        inspect: Some(inspect::lzw::walk),
    },
    writer: Some(Writer {
        open: |options, _, _| Ok(lzw::encoding(options)),
        memory: lzw::needs_to_encode,
        algorithm: Some(Algorithm::Lzw),
    }),
};

const LZW_GIF: Description = Description {
    format: Format::LzwGif,
    name: "lzw-gif",
    title: "raw LZW of GIF",
    magics: &[],
    suffixes: &[("lzw", "")],
    reader: Reader {
        looks_like_member: |_, _| Some(false),
        ..Z.reader
    },
    ..Z
};
