//! Size against speed, in both directions.

use crate::race::Figures;
use anyhow::Result;
use plotters::prelude::*;

pub struct Point {
    pub program: &'static str,
    pub level: u8,
    pub figures: Figures,
}

const COLOURS: [(&str, RGBColor); 3] = [
    ("lzc", RGBColor(0, 114, 178)),
    ("zstd", RGBColor(213, 94, 0)),
    ("xz", RGBColor(100, 100, 100)),
];

pub fn draw(path: &str, mut points: Vec<Point>) -> Result<()> {
    points.sort_by_key(|point| point.level);
    let page = SVGBackend::new(path, (900, 380)).into_drawing_area();
    page.fill(&WHITE)?;
    for (panel, title) in page
        .split_evenly((1, 2))
        .iter()
        .zip(["compressing", "decompressing"])
    {
        let place = |&Point { figures, .. }: &Point| {
            let speed = if title == "compressing" {
                figures.compress
            } else {
                figures.decompress
            };
            (speed, 100.0 / figures.ratio)
        };
        let extent = |of: fn((f64, f64)) -> f64| {
            let values = points.iter().map(place).map(of);
            (
                values.clone().fold(f64::MAX, f64::min),
                values.fold(0.0, f64::max),
            )
        };
        let ((slowest, fastest), (least, most)) = (extent(|it| it.0), extent(|it| it.1));
        let mut chart = ChartBuilder::on(panel)
            .caption(title, ("sans-serif", 20))
            .margin(12)
            .x_label_area_size(42)
            .y_label_area_size(48)
            .build_cartesian_2d(
                (slowest / 1.5..fastest * 2.8).log_scale(),
                least * 0.93..most * 1.05,
            )?;
        chart
            .configure_mesh()
            .light_line_style(TRANSPARENT)
            .bold_line_style(BLACK.mix(0.1))
            .label_style(("sans-serif", 15))
            .x_label_formatter(&|speed| {
                // The others would overlap.
                Some(format!("{speed:.0}"))
                    .filter(|label| label.starts_with(['1', '2', '5']))
                    .unwrap_or_default()
            })
            .y_label_formatter(&|size| format!("{size:.0}"))
            .x_desc("MB/s on one thread; right is better")
            .y_desc("size in % of the input; low is better")
            .draw()?;
        for (program, colour) in COLOURS {
            let own = || points.iter().filter(|point| point.program == program);
            chart.draw_series(LineSeries::new(own().map(place), colour.stroke_width(2)))?;
            chart.draw_series(own().map(|point| {
                let label = format!("{program} -{}", point.level);
                EmptyElement::at(place(point))
                    + Circle::new((0, 0), 4, colour.filled())
                    + Text::new(label, (7, 1), ("sans-serif", 15).into_font().color(&colour))
            }))?;
        }
    }
    Ok(page.present()?)
}
