//! JSON written as it is produced, since a report can have millions of rows.

use super::safe;
use serde::{Serialize, Serializer};
use std::fmt::Display;
use std::io::{self, Write};

/// Writes `value` on one line.
pub(super) fn write(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    write_part(out, value)?;
    writeln!(out)
}

/// Writes `value` as a part of a document.
pub(super) fn write_part(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    let mut serializer = serde_json::Serializer::with_formatter(out, TerminalSafe);
    Ok(value.serialize(&mut serializer)?)
}

/// An array with one value to a line.
pub(super) fn write_rows(
    out: &mut dyn Write,
    rows: impl Iterator<Item = impl Serialize>,
) -> io::Result<()> {
    out.write_all(b"[")?;
    for (index, row) in rows.enumerate() {
        out.write_all(if index == 0 { b"\n" } else { b",\n" })?;
        write_part(out, &row)?;
    }
    out.write_all(b"\n]\n")
}

/// Writes a piece of a string whose quotes are written elsewhere.
pub(super) fn write_unquoted(out: &mut (impl Write + ?Sized), text: &str) -> io::Result<()> {
    let quoted = safe::json_string(text);
    out.write_all(&quoted.as_bytes()[1..quoted.len() - 1])
}

/// An object with spaces, of values that are JSON already.
pub(super) fn object(members: impl IntoIterator<Item = (&'static str, impl Display)>) -> String {
    let member = |(name, value)| format!("\"{name}\": {value}");
    let members: Vec<_> = members.into_iter().map(member).collect();
    format!("{{{}}}", members.join(", "))
}

/// An array with spaces, of values that are JSON already.
pub(super) fn array(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

pub(super) fn or_null(value: Option<impl ToString>) -> String {
    value.map_or_else(|| "null".to_owned(), |value| value.to_string())
}

pub(super) fn string_or_null(text: Option<&str>) -> String {
    or_null(text.map(safe::json_string))
}

/// JSON lets through some characters that a terminal acts on.
struct TerminalSafe;

impl serde_json::ser::Formatter for TerminalSafe {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        fragment: &str,
    ) -> io::Result<()> {
        if !fragment.contains(safe::is_hazard) {
            return out.write_all(fragment.as_bytes());
        }
        write_unquoted(out, fragment)
    }
}

/// An object of an iterator's pairs, in order.
pub(super) struct Object<I>(pub I);

impl<'a, V: Serialize, I: Iterator<Item = (&'a str, V)> + Clone> Serialize for Object<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.clone())
    }
}
