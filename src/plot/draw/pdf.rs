//! PDF files: one page of the figure's size, with vectors and with the fonts embedded.

use std::io::Write;

use ab_glyph::Font;
use flate2::Compression;
use flate2::write::ZlibEncoder;
use itertools::Itertools;
use pdf_writer::types::{
    CidFontType, FontFlags, LineCapStyle, LineJoinStyle, SystemInfo, UnicodeCmap,
};
use pdf_writer::{Content, Filter, Name, Pdf, Rect, Ref, Str, TextStr};
use plotters::style::{RGBColor, WHITE};
use sha2::{Digest, Sha256};
use subsetter::GlyphRemapper;

use super::render::failed;
use super::text::{FACES, Face, Placed, SIZE, units_per_em};
use super::{Figure, Item, Point};
use crate::plot::PlotError;

/// Older versions of pdfTeX warn about anything later than 1.5.
const VERSION: (u8, u8) = (1, 4);
/// PDF measures glyphs in thousandths of the size.
const PER_EM: f64 = 1000.0;
const IDENTITY: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

pub(super) fn encode(figure: &Figure) -> Result<Vec<u8>, PlotError> {
    let mut document = Document { pdf: Pdf::new(), next: Ref::new(1) };
    let mut fonts = FACES.each_ref().map(|face| Subset { face, characters: Vec::new() });
    let [width, height] = figure.size().map(|it| it as f32);
    let mut content = Content::new();
    content.transform([1.0, 0.0, 0.0, -1.0, 0.0, height]);
    content.set_line_cap(LineCapStyle::RoundCap).set_line_join(LineJoinStyle::RoundJoin);
    fill_color(&mut content, WHITE).rect(0.0, 0.0, width, height).fill_nonzero();
    figure.items.iter().for_each(|item| paint(&mut content, item));
    figure.texts.iter().for_each(|placed| write(&mut content, placed, &mut fonts));

    let contents = document.stream(&content.finish(), false)?;
    let used = fonts.iter().filter(|font| !font.characters.is_empty());
    let embedded =
        used.map(|font| Ok((Name(font.face.name.as_bytes()), font.embed(&mut document)?)));
    let embedded = embedded.collect::<Result<Vec<_>, PlotError>>()?;
    let [catalog, pages, page, info] = document.reserve();
    let mut pdf = document.pdf;
    pdf.set_version(VERSION.0, VERSION.1);
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([page]).count(1);
    pdf.page(page)
        .parent(pages)
        .media_box(Rect::new(0.0, 0.0, width, height))
        .contents(contents)
        .resources()
        .fonts()
        .pairs(embedded);
    pdf.document_info(info).title(TextStr(&figure.title)).creator(TextStr("rkz"));
    Ok(pdf.finish())
}

struct Document {
    pdf: Pdf,
    next: Ref,
}

impl Document {
    fn reserve<const N: usize>(&mut self) -> [Ref; N] {
        std::array::from_fn(|_| self.next.bump())
    }

    fn stream(&mut self, bytes: &[u8], is_font: bool) -> Result<Ref, PlotError> {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
        let packed = encoder.write_all(bytes).and_then(|()| encoder.finish()).map_err(failed)?;
        let [id] = self.reserve();
        let mut stream = self.pdf.stream(id, &packed);
        stream.filter(Filter::FlateDecode);
        if is_font {
            stream.pair(Name(b"Length1"), bytes.len() as i32);
        }
        Ok(id)
    }
}

/// Hundredths of a point keep the file short.
fn short(length: f64) -> f32 {
    ((length * 100.0).round() / 100.0) as f32
}

fn channels(RGBColor(red, green, blue): RGBColor) -> [f32; 3] {
    [red, green, blue].map(|it| (f32::from(it) / 0.0255).round() / 1e4)
}

fn fill_color(content: &mut Content, color: RGBColor) -> &mut Content {
    let [red, green, blue] = channels(color);
    content.set_fill_rgb(red, green, blue)
}

fn trace<'a>(content: &'a mut Content, path: &[Point]) -> &'a mut Content {
    for (index, [x, y]) in path.iter().map(|point| point.map(short)).enumerate() {
        if index == 0 {
            content.move_to(x, y)
        } else {
            content.line_to(x, y)
        };
    }
    content
}

/// Four Bézier arcs.
fn disc(content: &mut Content, [x, y]: Point, radius: f64) {
    const HANDLE: f64 = 0.5523;
    content.move_to(short(x + radius), short(y));
    for [cos, sin] in [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]] {
        let turned = |[a, b]: Point| {
            [x + radius * (a * cos - b * sin), y + radius * (a * sin + b * cos)].map(short)
        };
        let [[a, b], [c, d], [e, f]] = [[1.0, HANDLE], [HANDLE, 1.0], [0.0, 1.0]].map(turned);
        content.cubic_to(a, b, c, d, e, f);
    }
    content.fill_nonzero();
}

fn paint(content: &mut Content, item: &Item) {
    match *item {
        Item::Polygon(ref outline, color) => {
            trace(fill_color(content, color), outline).fill_nonzero();
        }
        Item::Rect(rect, color) => {
            trace(fill_color(content, color), &rect.outline()).fill_nonzero();
        }
        Item::Disc(center, radius, color) => disc(fill_color(content, color), center, radius),
        Item::Line(ref path, color, width) if path.len() > 1 => {
            let [red, green, blue] = channels(color);
            content.set_stroke_rgb(red, green, blue).set_line_width(short(width));
            trace(content, path).stroke();
        }
        Item::Line(..) => {}
    }
}

fn write(content: &mut Content, placed: &Placed, fonts: &mut [Subset; 2]) {
    fill_color(content, placed.color).begin_text();
    for run in placed.text.glyphs().chunk_by(|a, b| a.italic == b.italic) {
        let font = &mut fonts[usize::from(run[0].italic)];
        let [x, y] = placed.on_baseline(run[0].start).map(short);
        let [a, b, c, d] =
            if placed.upright { [0, -1, -1, 0] } else { [1, 0, 0, -1] }.map(|it| it as f32);
        content.set_font(Name(font.face.name.as_bytes()), SIZE as f32);
        let mut line = content.set_text_matrix([a, b, c, d, x, y]).show_positioned();
        let (mut items, mut pen) = (line.items(), run[0].start);
        for glyph in run {
            let kerning = short((pen - glyph.start) / SIZE * PER_EM);
            if kerning != 0.0 {
                items.adjust(kerning);
            }
            items.show(Str(&font.code(glyph.character).to_be_bytes()));
            pen = glyph.end;
        }
    }
    content.end_text();
}

/// The characters of one face that the figure uses. Each has a code of its own, so that even one
/// with no glyph can be searched for and copied.
struct Subset {
    face: &'static Face,
    characters: Vec<char>,
}

impl Subset {
    /// Code 0 is reserved.
    fn code(&mut self, character: char) -> u16 {
        let known = self.characters.iter().position(|&it| it == character);
        known.map_or_else(
            || {
                self.characters.push(character);
                self.characters.len()
            },
            |index| index + 1,
        ) as u16
    }

    fn embed(&self, document: &mut Document) -> Result<Ref, PlotError> {
        let Face { name, bytes, font, slant } = self.face;
        let (mut kept, mut glyphs) = (GlyphRemapper::new(), vec![0, 0]);
        let mut meanings = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        for (&character, code) in self.characters.iter().zip(1u16..) {
            glyphs.extend(kept.remap(font.glyph_id(character).0).to_be_bytes());
            meanings.pair(code, character);
        }
        let program = subsetter::subset(bytes, 0, &kept).map_err(failed)?;
        // Six letters tell this subset from those of other figures in one paper.
        let digest = Sha256::digest([&program[..], &glyphs].concat());
        let tag = digest.iter().take(6).map(|byte| char::from(b'A' + byte % 26)).join("");
        let name = format!("{tag}+{name}");
        let name = Name(name.as_bytes());

        let program = document.stream(&program, true)?;
        let glyphs = document.stream(&glyphs, false)?;
        let meanings = document.stream(&meanings.finish(), false)?;
        let [outer, inner, descriptor] = document.reserve();
        let pdf = &mut document.pdf;
        pdf.type0_font(outer)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(inner)
            .to_unicode(meanings);
        let widths = self.characters.iter().map(|&it| short(self.face.advance(it) / SIZE * PER_EM));
        pdf.cid_font(inner)
            .subtype(CidFontType::Type2)
            .base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(descriptor)
            .cid_to_gid_map_stream(glyphs)
            .widths()
            .consecutive(1, widths);
        let [ascent, descent] = [font.ascent_unscaled(), font.descent_unscaled()]
            .map(|it| short(f64::from(it) / units_per_em(font) * PER_EM));
        // Viewers need the last three only to stand in for a font that is not embedded.
        pdf.font_descriptor(descriptor)
            .name(name)
            .font_file2(program)
            .flags(FontFlags::SYMBOLIC)
            .italic_angle(*slant)
            .ascent(ascent)
            .descent(descent)
            .bbox(Rect::new(-1021.0, -463.0, 1794.0, 1233.0))
            .cap_height(729.0)
            .stem_v(90.0);
        Ok(outer)
    }
}
