//! The pictures of `--plot`.

pub mod schemes;
pub mod windows;

use plotters::coord::Shift;
use plotters::prelude::*;
use std::io;

const FONT: &str = "sans-serif";
const GRID: RGBColor = RGBColor(228, 228, 228);

// From Okabe and Ito's palette, which colour-blind readers can tell apart.
const BLUE: RGBColor = RGBColor(0, 114, 178);
const VERMILION: RGBColor = RGBColor(213, 94, 0);
const GREEN: RGBColor = RGBColor(0, 158, 115);
const PURPLE: RGBColor = RGBColor(204, 121, 167);

pub type PlotError = DrawingAreaErrorKind<io::Error>;
type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// A white page, with what `draw` puts under its title.
fn page(
    title: &str,
    size: (u32, u32),
    draw: impl FnOnce(&Area) -> Result<(), PlotError>,
) -> Result<String, PlotError> {
    let mut svg = String::new();
    {
        let page = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        page.fill(&WHITE)?;
        draw(&page.margin(14, 0, 0, 0).titled(title, (FONT, 24))?)?;
        page.present()?;
    }
    Ok(svg)
}

/// `2.5`, `40k`, `1.2M`.
fn abbreviated(value: f64) -> String {
    let (scale, suffix) = match value.round() {
        1e6.. => (1e6, "M"),
        1e3.. => (1e3, "k"),
        _ => (1.0, ""),
    };
    format!("{}{suffix}", (value / scale * 100.0).round() / 100.0)
}
