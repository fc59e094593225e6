//! SVG: the frame and the parts that the tree and the arcs share.

use super::Report;
use crate::report::line::{Keep, Line};
use crate::report::{page, safe};
use std::io::{self, Write};

/// Plain colours, since many SVG renderers know no CSS variables; a page overrides them.
pub(super) const STYLE: &str = include_str!("picture.css");

/// The advance of the 15-pixel monospace font, rounded up.
const CHAR_WIDTH: usize = 9;
const LABEL_COLUMNS: usize = 24;
const MARGIN: usize = 20;
const CAPTION_HEIGHT: usize = 22;

/// A label, cut down if it would stretch a picture.
pub(super) fn shortened(line: Line) -> Line {
    line.clip(LABEL_COLUMNS, Keep::Ends)
}

/// Such a label as bare text.
pub(super) fn brief(line: Line) -> String {
    shortened(line).text().to_owned()
}

pub(super) fn label_width(line: &Line) -> usize {
    line.width() * CHAR_WIDTH
}

/// Elements whose top left corner is the origin.
pub(super) struct Drawing {
    pub markup: String,
    pub width: usize,
    pub height: usize,
}

impl Drawing {
    pub fn new(height: usize) -> Self {
        Self {
            markup: String::new(),
            width: 0,
            height,
        }
    }

    pub fn add(&mut self, element: String) {
        self.markup.extend([&element, "\n"]);
    }

    /// Text centred on a point.
    pub fn label(&mut self, class: &str, x: usize, y: usize, line: &Line) {
        let (spans, baseline) = (page::spans("tspan", line), y + 5);
        self.add(format!(
            r#"<text class="{class}" x="{x}" y="{baseline}" text-anchor="middle">{spans}</text>"#
        ));
    }

    /// Text in a box, given its top left corner and its size.
    pub fn boxed(&mut self, class: &str, corner: [usize; 2], size: [usize; 2], line: &Line) {
        let ([x, y], [width, height]) = (corner, size);
        self.add(format!(
            r#"<rect class="{class}" x="{x}" y="{y}" width="{width}" height="{height}" rx="5"/>"#
        ));
        self.label("label", x + width / 2, y + height / 2, line);
        self.width = self.width.max(x + width + 1);
    }
}

impl Report<'_> {
    /// The tree of phrases, or for a window scheme the text with an arc from each match to its
    /// source.
    pub fn write_svg(&self, out: &mut dyn Write) -> io::Result<()> {
        let drawing = match self.parse.scheme.has_dictionary() {
            true => self.draw_tree(self.last_restart()),
            false => self.draw_arcs(),
        };
        let captions = self.captions();
        let caption_widths = captions.iter().map(|text| text.chars().count() * 8);
        let width = caption_widths.fold(drawing.width, usize::max) + 2 * MARGIN;
        let top = MARGIN + captions.len() * CAPTION_HEIGHT + 10;
        let height = top + drawing.height + MARGIN;
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" class="picture" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img">
<title>{}</title>
<style>
{STYLE}</style>
<rect width="100%" height="100%" fill="white"/>"#,
            safe::markup(&self.title())
        )?;
        for (index, caption) in captions.iter().enumerate() {
            let class = if index == 0 { "title" } else { "caption" };
            let (y, text) = (MARGIN + 14 + index * CAPTION_HEIGHT, safe::markup(caption));
            writeln!(
                out,
                r#"<text class="{class}" x="{MARGIN}" y="{y}">{text}</text>"#
            )?;
        }
        let markup = drawing.markup;
        writeln!(
            out,
            "<g transform=\"translate({MARGIN} {top})\">\n{markup}</g>\n</svg>"
        )
    }

    pub(super) fn captions(&self) -> Vec<String> {
        let captions = [self.title(), format!("Bits: {}", self.totals())];
        captions.into_iter().chain(self.notice()).collect()
    }
}
