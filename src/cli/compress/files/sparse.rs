//! Holes: skipped in an input, and left in an output where zeros would go.

use crate::cli::os::FileInfo;
use crate::format::{SparseWrite, is_zeros};
use std::fs::{File, Metadata};
use std::io::{self, Seek, SeekFrom, Write};

/// The smallest hole that most file systems can keep.
const PAGE: usize = 4096;

/// Skips the next `len` bytes, if they all exist and lie in a hole. `opened` is the file as it was at first.
#[cfg(any(target_os = "linux", target_os = "macos", target_os = "freebsd"))]
pub fn skip_hole(mut file: &File, opened: &Metadata, len: u64) -> io::Result<bool> {
    use std::os::unix::fs::MetadataExt;
    if opened.blocks() * 512 >= opened.len() {
        return Ok(false);
    }
    let start = file.stream_position()?;
    // Taken before the search, so that what is appended meanwhile cannot pass for a hole.
    let size = file.metadata()?.len();
    let end = match rustix::fs::seek(file, rustix::fs::SeekFrom::Data(start)) {
        Ok(data) => data,
        Err(rustix::io::Errno::NXIO) => size,
        Err(_) => start,
    };
    let is_hole = end >= start + len;
    file.seek(SeekFrom::Start(if is_hole { start + len } else { start }))?;
    Ok(is_hole)
}

#[cfg(not(any(target_os = "linux", target_os = "macos", target_os = "freebsd")))]
pub fn skip_hole(_: &File, _: &Metadata, _: u64) -> io::Result<bool> {
    Ok(false)
}

pub struct Sparse<'a> {
    file: &'a File,
    /// Where the next byte belongs.
    position: u64,
    /// The zeros before `position` that the file's own position has not passed yet.
    gap: u64,
}

impl<'a> Sparse<'a> {
    /// `None` unless seeking forward leaves zeros. Inside a file it would leave the old data, and in append
    /// mode it has no effect.
    pub fn new(mut file: &'a File) -> Option<Self> {
        let len = FileInfo::of(file).ok()?.len()?;
        let position = file.stream_position().ok()?;
        (position >= len && follows_seeks(file)).then_some(Self {
            file,
            position,
            gap: 0,
        })
    }

    /// Returns the file's position, if there was a gap to pass.
    fn pass_gap(&mut self) -> io::Result<Option<u64>> {
        match i64::try_from(std::mem::take(&mut self.gap)) {
            Ok(0) => Ok(None),
            Ok(gap) => self.file.seek(SeekFrom::Current(gap)).map(Some),
            Err(_) => Err(io::ErrorKind::FileTooLarge.into()),
        }
    }
}

#[cfg(unix)]
fn follows_seeks(file: &File) -> bool {
    rustix::fs::fcntl_getfl(file).is_ok_and(|flags| !flags.contains(rustix::fs::OFlags::APPEND))
}

#[cfg(not(unix))]
fn follows_seeks(_: &File) -> bool {
    false
}

impl SparseWrite for Sparse<'_> {
    fn write_zeros(&mut self, len: u64) -> io::Result<()> {
        self.gap = self.gap.saturating_add(len);
        self.position = self.position.saturating_add(len);
        Ok(())
    }
}

impl Write for Sparse<'_> {
    /// Handles the leading run of pages that are either all zeros or all data.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let to_boundary = PAGE - (self.position % PAGE as u64) as usize;
        let (first, rest) = bytes.split_at(to_boundary.min(bytes.len()));
        let is_hole = is_zeros(first);
        let alike = rest
            .chunks(PAGE)
            .take_while(|page| is_zeros(page) == is_hole);
        let len = first.len() + alike.map(<[u8]>::len).sum::<usize>();
        if is_hole {
            return self.write_zeros(len as u64).map(|()| len);
        }
        self.pass_gap()?;
        let count = self.file.write(&bytes[..len])?;
        self.position += count as u64;
        Ok(count)
    }

    /// A seek alone does not make a file longer.
    fn flush(&mut self) -> io::Result<()> {
        match self.pass_gap()? {
            Some(end) if end > self.file.metadata()?.len() => self.file.set_len(end),
            _ => Ok(()),
        }
    }
}

/// After an error, the zeros that came before it must still be in the file.
impl Drop for Sparse<'_> {
    fn drop(&mut self) {
        let _ = self.flush();
    }
}
