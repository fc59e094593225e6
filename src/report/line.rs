//! A line of text whose parts have roles, for a terminal or a page to colour.

use anstyle::{AnsiColor, Style};
use std::io::{self, Write};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

pub const ELLIPSIS: &str = "…";

/// What a piece of text is to the reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plain,
    Heading,
    /// Context and separators.
    Faint,
    /// Text that the decoder already has.
    Known,
    /// The place that known text is copied from.
    Source,
    /// A symbol that is written out.
    New,
}

impl Role {
    /// Blue against yellow, which most colour-blind readers tell apart too.
    fn style(self) -> Style {
        match self {
            Self::Plain => Style::new(),
            Self::Heading => Style::new().bold(),
            Self::Faint => Style::new().dimmed(),
            Self::Known => AnsiColor::Cyan.on_default(),
            Self::Source => AnsiColor::Cyan.on_default().underline(),
            Self::New => AnsiColor::Yellow.on_default().bold(),
        }
    }

    /// The role's class in a page or a picture.
    pub fn class(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Heading => "heading",
            Self::Faint => "faint",
            Self::Known => "known",
            Self::Source => "source",
            Self::New => "new",
        }
    }
}

/// What to keep of a line that is too wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    /// The start, or what follows it if the start is faint.
    Start,
    /// The end, and a source that lies before it.
    End,
    Ends,
}

/// Text that is already safe to print (see [`super::safe`]), in parts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Line {
    text: String,
    /// Each part's role and where it ends. Neighbours differ in role.
    parts: Vec<(Role, usize)>,
}

impl Line {
    pub fn new(role: Role, text: impl AsRef<str>) -> Self {
        Self::default().with(role, text)
    }

    pub fn plain(text: impl ToString) -> Self {
        Self::new(Role::Plain, text.to_string())
    }

    /// The mark for what is left out, or nothing.
    pub fn ellipsis_if(condition: bool) -> Self {
        Self::new(Role::Faint, if condition { ELLIPSIS } else { "" })
    }

    pub fn push(&mut self, role: Role, text: &str) {
        if text.is_empty() {
            return;
        }
        self.text.push_str(text);
        self.parts.pop_if(|(last, _)| *last == role);
        self.parts.push((role, self.text.len()));
    }

    pub fn with(mut self, role: Role, text: impl AsRef<str>) -> Self {
        self.push(role, text.as_ref());
        self
    }

    pub fn append(&mut self, other: &Self) {
        other.parts().for_each(|(role, text)| self.push(role, text));
    }

    pub fn then(mut self, other: &Self) -> Self {
        self.append(other);
        self
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn parts(&self) -> impl Iterator<Item = (Role, &str)> {
        let mut start = 0;
        let parts = self.parts.iter();
        parts.map(move |&(role, end)| (role, &self.text[std::mem::replace(&mut start, end)..end]))
    }

    /// The columns that the line takes in a terminal.
    pub fn width(&self) -> usize {
        columns(&self.text)
    }

    /// The smallest pieces that a line may be cut into.
    fn atoms(&self) -> impl Iterator<Item = (Role, &str)> {
        self.parts().flat_map(|(role, mut text)| {
            std::iter::from_fn(move || {
                let atom;
                (atom, text) = text.split_at(first_atom(text)?);
                Some((role, atom))
            })
        })
    }

    /// The line in at most `width` columns, with an ellipsis for what is left out.
    pub fn clip(self, width: usize, keep: Keep) -> Self {
        if self.width() <= width {
            return self;
        }
        let all: Vec<_> = self.atoms().collect();
        let head = |from: usize, room| &all[from..from + fitting(all[from..].iter(), room)];
        let tail = |room| &all[all.len() - fitting(all.iter().rev(), room)..];
        let room = width.saturating_sub(1);
        let faint = all.iter().take_while(|(role, _)| *role == Role::Faint);
        let focus = faint.count().saturating_sub(width / 5);
        let is_cut_off = |index: usize| index + tail(room).len() < all.len();
        let source = all.iter().position(|(role, _)| *role == Role::Source);
        let kept = match (keep, source) {
            (Keep::Start, _) if focus < 2 || width < 3 => vec![head(0, room), &[]],
            (Keep::Start, _) if is_cut_off(focus) => vec![&[], head(focus, room - 1), &[]],
            (Keep::End, Some(start)) if is_cut_off(start) && width >= 8 => {
                let most = head(start, room / 2);
                let length = most.iter().take_while(|atom| atom.0 == Role::Source);
                let source = &most[..length.count()];
                let used: usize = source.iter().map(|(_, text)| columns(text)).sum();
                let before = (start > 0).then_some(&all[..0]);
                let end = tail(room - used - usize::from(start > 0));
                before.into_iter().chain([source, end]).collect()
            }
            (Keep::Start | Keep::End, _) => vec![&[], tail(room)],
            (Keep::Ends, _) => vec![head(0, room.div_ceil(2)), tail(room / 2)],
        };
        let mut line = Self::default();
        let gap = (Role::Faint, ELLIPSIS);
        let mut atoms = kept.join(&gap);
        atoms.dedup_by(|next, previous| *next == gap && *previous == gap);
        atoms.iter().for_each(|&(role, text)| line.push(role, text));
        line
    }

    /// The line cut into pieces of at most `width` columns.
    pub fn pieces(&self, width: usize) -> Vec<Self> {
        let (mut pieces, mut piece, mut used) = (Vec::new(), Self::default(), 0);
        for (role, atom) in self.atoms() {
            if used > 0 && used + columns(atom) > width {
                pieces.push(std::mem::take(&mut piece));
                used = 0;
            }
            piece.push(role, atom);
            used += columns(atom);
        }
        pieces.push(piece);
        pieces
    }

    pub fn write(&self, out: &mut dyn Write, colour: bool) -> io::Result<()> {
        if !colour {
            return out.write_all(self.text.as_bytes());
        }
        self.parts().try_for_each(|(role, text)| {
            let style = role.style();
            write!(out, "{style}{text}{style:#}")
        })
    }
}

/// The length of the grapheme or the escape that a text starts with.
fn first_atom(text: &str) -> Option<usize> {
    let escape = match text.as_bytes() {
        [b'\\', b'x', _, _, ..] => 4,
        [b'\\', b'u', rest @ ..] => {
            (rest.iter().take(8).position(|&byte| byte == b'}')).map_or(0, |end| end + 3)
        }
        [b'\\', _, ..] => 2,
        _ => 0,
    };
    match escape > 0 && text.is_char_boundary(escape) {
        true => Some(escape),
        false => text.graphemes(true).next().map(str::len),
    }
}

/// Terminals place graphemes one by one, whatever ligatures a font would make of several.
fn columns(text: &str) -> usize {
    let is_simple = |c: char| c < '\u{300}' || ('\u{2010}'..'\u{2028}').contains(&c) || c == '␣';
    match text.chars().all(is_simple) {
        true => text.chars().count(),
        false => text.graphemes(true).map(UnicodeWidthStr::width).sum(),
    }
}

fn fitting<'a>(atoms: impl Iterator<Item = &'a (Role, &'a str)>, room: usize) -> usize {
    let mut used = 0;
    let fits = |(_, atom): &&(Role, &str)| {
        used += columns(atom);
        used <= room
    };
    atoms.take_while(fits).count()
}
