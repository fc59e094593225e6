//! The reports for people at a terminal.

use super::{PICTURE_LIMIT, Report};
use crate::report::line::{Keep, Line, Role};
use crate::report::safe;
use crate::report::screen::Screen;
use std::io;

impl Report<'_> {
    /// The phrases, the codes and the bits before and after.
    pub fn write_summary(&self, screen: &mut Screen) -> io::Result<()> {
        self.write_heading(screen)?;
        self.write_lists(screen)?;
        self.write_totals(screen)
    }

    /// The rule, every step of the encoder and the tree of phrases.
    pub fn write_explanation(&self, screen: &mut Screen) -> io::Result<()> {
        self.write_heading(screen)?;
        screen.paragraph("rule     ", &self.rule())?;
        if self.shown > 0 {
            screen.blank()?;
            self.write_encoder_steps(screen)?;
            screen.blank()?;
            if self.parse.scheme.has_dictionary() {
                self.within(PICTURE_LIMIT).write_tree(screen)?;
                screen.blank()?;
            }
        }
        self.write_lists(screen)?;
        self.write_totals(screen)
    }

    /// The rule, every step of the decoder and the text that those steps make.
    pub fn write_decoding(&self, screen: &mut Screen) -> io::Result<()> {
        self.write_heading(screen)?;
        screen.paragraph("rule     ", &self.decoding_rule())?;
        if self.shown > 0 {
            screen.blank()?;
            self.write_decoder_steps(screen)?;
            screen.blank()?;
            let text = self.run(0..self.covered(), Role::Plain);
            screen.list("text     ", [text])?;
        }
        self.write_notice(screen)
    }

    pub(super) fn write_heading(&self, screen: &mut Screen) -> io::Result<()> {
        screen.paragraph("scheme   ", &self.title())?;
        screen.paragraph("input    ", &self.subject())
    }

    fn write_lists(&self, screen: &mut Screen) -> io::Result<()> {
        if self.shown > 0 {
            screen.list("phrases  ", self.steps().map(|step| self.phrase(step)))?;
            screen.list("codes    ", self.steps().map(|step| self.code(step)))?;
        }
        Ok(())
    }

    fn write_totals(&self, screen: &mut Screen) -> io::Result<()> {
        self.write_notice(screen)?;
        screen.paragraph("bits     ", &self.totals())
    }

    fn write_notice(&self, screen: &mut Screen) -> io::Result<()> {
        (self.notice()).map_or(Ok(()), |notice| screen.paragraph("limit    ", &notice))
    }

    fn write_tree(&self, screen: &mut Screen) -> io::Result<()> {
        let heading = match self.last_restart() {
            0 | 1 => "tree of phrases",
            _ => "tree of phrases since the last clear code",
        };
        screen.line(Line::new(Role::Heading, heading), Keep::Start)?;
        let tree = self.tree(self.last_restart());
        // Each node still to print, with what is drawn before it and before its children.
        let mut pending = vec![(0, String::new(), String::new())];
        while let Some((index, before, below)) = pending.pop() {
            let node = &tree[index];
            let line = Line::new(Role::Faint, before);
            let label = match node.number {
                Some(_) => Line::plain(format!("{} ", node.numeral)).then(&node.text),
                None => Line::plain(safe::EMPTY),
            };
            let room = screen
                .width()
                .saturating_sub(line.width())
                .max(screen.width() / 2);
            screen.line(line.then(&label.clip(room, Keep::Ends)), Keep::End)?;
            for (from_last, &child) in node.children.iter().rev().enumerate() {
                let (branch, trunk) = if from_last == 0 {
                    ("└─ ", "   ")
                } else {
                    ("├─ ", "│  ")
                };
                pending.push((child, format!("{below}{branch}"), format!("{below}{trunk}")));
            }
        }
        (self.size_notice()).map_or(Ok(()), |notice| screen.paragraph("", &notice))
    }
}
