//! Colours that stay apart under colour blindness.

use plotters::style::RGBColor;
pub use plotters::style::{BLACK, WHITE};

// Okabe and Ito's palette.
pub const BLUE: RGBColor = RGBColor(0, 114, 178);
pub const ORANGE: RGBColor = RGBColor(230, 159, 0);
pub const GREEN: RGBColor = RGBColor(0, 158, 115);
pub const PURPLE: RGBColor = RGBColor(204, 121, 167);
pub const SKY: RGBColor = RGBColor(86, 180, 233);
pub const VERMILION: RGBColor = RGBColor(213, 94, 0);
pub const YELLOW: RGBColor = RGBColor(240, 228, 66);

pub const GREY: RGBColor = RGBColor(105, 105, 105);
pub const SILVER: RGBColor = RGBColor(185, 185, 185);
pub const GRID: RGBColor = RGBColor(228, 228, 228);

/// The colours of series. Each goes with a shape of its own, so that none rests on hue alone.
pub const SERIES: [RGBColor; 6] = [BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION];

/// Evenly spaced colours of the viridis map by van der Walt and Smith.
const VIRIDIS: [RGBColor; 8] = [
    RGBColor(68, 1, 84),
    RGBColor(70, 50, 127),
    RGBColor(54, 92, 141),
    RGBColor(39, 127, 143),
    RGBColor(31, 162, 136),
    RGBColor(74, 194, 110),
    RGBColor(160, 219, 57),
    RGBColor(254, 232, 37),
];

/// A colour that grows lighter as `fraction` goes from 0 to 1.
pub fn viridis(fraction: f64) -> RGBColor {
    let position = fraction.clamp(0.0, 1.0) * (VIRIDIS.len() - 1) as f64;
    let below = (position as usize).min(VIRIDIS.len() - 2);
    mix(VIRIDIS[below], VIRIDIS[below + 1], position - below as f64)
}

/// The colour that is `fraction` of the way from one to the other.
pub fn mix(from: RGBColor, to: RGBColor, fraction: f64) -> RGBColor {
    let channel =
        |a: u8, b: u8| (f64::from(a) + fraction * (f64::from(b) - f64::from(a))).round() as u8;
    RGBColor(channel(from.0, to.0), channel(from.1, to.1), channel(from.2, to.2))
}
