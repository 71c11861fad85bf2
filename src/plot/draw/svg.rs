//! SVG files.

use plotters::prelude::{BLACK, DrawingBackend, RGBColor, SVGBackend};
use quick_xml::escape::escape;

use super::render::{Canvas, failed};
use super::text::{Placed, SIZE};
use super::{Align, Figure};
use crate::plot::PlotError;

/// Units in a point.
const SCALE: f64 = 20.0;
/// Verdana has nearly the widths of DejaVu Sans, and other fallbacks are narrower.
const FONTS: &str = "'DejaVu Sans', Verdana, sans-serif";

/// The shapes come from plotters. The root element and the text are written here, because
/// plotters can state neither a size in points nor two styles in one line.
pub(super) fn encode(figure: &Figure) -> Result<String, PlotError> {
    let [width, height] = figure.size();
    let units = ((width * SCALE) as u32, (height * SCALE) as u32);
    let mut document = String::new();
    {
        let backend = SVGBackend::with_string(&mut document, units);
        let mut canvas = Canvas { backend, scale: SCALE, outline_lines: false };
        canvas.paint(figure)?;
        canvas.backend.present().map_err(failed)?;
    }
    let shapes = document.lines().filter(|line| !line.starts_with("<svg") && *line != "</svg>");
    let shapes: String = shapes.map(|shape| without_defaults(shape) + "\n").collect();
    let texts: String = figure.texts.iter().filter(|it| it.text.width() > 0.0).map(text).collect();
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}pt\" height=\"{height}pt\" \
         viewBox=\"0 0 {} {}\" stroke-linecap=\"round\" stroke-linejoin=\"round\" \
         font-family=\"{FONTS}\" font-size=\"{}\">\n<title>{}</title>\n{shapes}{texts}</svg>\n",
        units.0,
        units.1,
        SIZE * SCALE,
        escape(&figure.title),
    ))
}

fn without_defaults(shape: &str) -> String {
    let defaults = [" opacity=\"1\"", " stroke=\"none\"", " stroke-width=\"1\""];
    defaults.iter().fold(shape.to_owned(), |shape, default| shape.replace(default, ""))
}

fn text(placed: &Placed) -> String {
    let [x, y] = placed.baseline().map(|it| (it * SCALE).round());
    let anchor = match placed.align {
        Align::Left => "start",
        Align::Center => "middle",
        Align::Right => "end",
    };
    let turn = placed.upright.then(|| format!(" transform=\"rotate(-90 {x} {y})\""));
    let RGBColor(red, green, blue) = placed.color;
    let fill =
        (placed.color != BLACK).then(|| format!(" fill=\"#{red:02X}{green:02X}{blue:02X}\""));
    let runs = placed.text.runs().map(|(run, italic)| match italic {
        true => format!("<tspan font-style=\"italic\">{}</tspan>", escape(&run)),
        false => escape(&run).into_owned(),
    });
    format!(
        "<text x=\"{x}\" y=\"{y}\" text-anchor=\"{anchor}\"{}{} xml:space=\"preserve\">{}</text>\n",
        turn.unwrap_or_default(),
        fill.unwrap_or_default(),
        runs.collect::<String>(),
    )
}
