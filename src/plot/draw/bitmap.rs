//! PNG files.

use ab_glyph::Font;
use plotters::prelude::{BitMapBackend, Color, DrawingBackend};

use super::Figure;
use super::render::{Canvas, failed};
use super::text::{Placed, SIZE, units_per_em};
use crate::plot::PlotError;

/// Plotters draws at whole pixels, so it is given at least this many an inch, which are then averaged.
const DRAWING_DPI: u32 = 900;
const POINTS_PER_INCH: f64 = 72.0;
const METRES_PER_INCH: f64 = 0.0254;

pub(super) fn encode(figure: &Figure, dpi: u32) -> Result<Vec<u8>, PlotError> {
    let factor = DRAWING_DPI.div_ceil(dpi);
    let [width, height] = figure.size().map(|it| (it * f64::from(dpi) / POINTS_PER_INCH) as u32);
    let mut fine = vec![0; (3 * width * factor) as usize * (height * factor) as usize];
    {
        let backend = BitMapBackend::with_buffer(&mut fine, (width * factor, height * factor));
        let scale = f64::from(dpi * factor) / POINTS_PER_INCH;
        let mut canvas = Canvas { backend, scale, outline_lines: true };
        canvas.paint(figure)?;
        figure.texts.iter().try_for_each(|placed| write(&mut canvas, placed))?;
        canvas.backend.present().map_err(failed)?;
    }
    let pixels = shrink(&fine, width as usize, factor as usize);

    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    let per_metre = (f64::from(dpi) / METRES_PER_INCH).round() as u32;
    let unit = png::Unit::Meter;
    encoder.set_color(png::ColorType::Rgb);
    // Flat colours compress best as they are.
    encoder.set_filter(png::Filter::NoFilter);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit }));
    let mut writer = encoder.write_header().map_err(failed)?;
    writer.write_image_data(&pixels).and_then(|()| writer.finish()).map_err(failed)?;
    Ok(file)
}

/// Glyphs are placed here because plotters drops their side bearings, which spaces them unevenly.
fn write(canvas: &mut Canvas<BitMapBackend<'_>>, placed: &Placed) -> Result<(), PlotError> {
    let ((x, y), start) = (canvas.at(placed.baseline()), placed.start());
    let mut ink = Vec::new();
    for glyph in placed.text.glyphs() {
        let em = SIZE * canvas.scale / units_per_em(glyph.font);
        let position = (((start + glyph.start) * canvas.scale) as f32, 0.0);
        let sized =
            glyph.id.with_scale_and_position(em as f32 * glyph.font.height_unscaled(), position);
        let Some(outline) = glyph.font.outline_glyph(sized) else { continue };
        let corner = outline.px_bounds().min;
        outline.draw(|column, row, coverage| {
            let (along, below) = (corner.x as i32 + column as i32, corner.y as i32 + row as i32);
            let at = if placed.upright { (x + below, y - along) } else { (x + along, y + below) };
            ink.push((at, placed.color.mix(coverage.min(1.0).into()).to_backend_color()));
        });
    }
    ink.into_iter().try_for_each(|(at, color)| canvas.backend.draw_pixel(at, color).map_err(failed))
}

/// Averages squares of `factor` by `factor` RGB pixels, into rows of `width`.
fn shrink(fine: &[u8], width: usize, factor: usize) -> Vec<u8> {
    let (row_bytes, count) = (3 * width * factor, (factor * factor) as u32);
    let rows = fine.chunks_exact(row_bytes * factor).flat_map(|strip| {
        let mut sums = vec![[count / 2; 3]; width];
        for row in strip.chunks_exact(row_bytes) {
            for (sum, run) in sums.iter_mut().zip(row.chunks_exact(3 * factor)) {
                for pixel in run.chunks_exact(3) {
                    (0..3).for_each(|channel| sum[channel] += u32::from(pixel[channel]));
                }
            }
        }
        sums.into_iter().flatten().map(move |sum| (sum / count) as u8)
    });
    rows.collect()
}
