//! Scales and their ticks.

use itertools::Itertools;

use super::Text;

/// A tick's label has at most this many digits; the rest go into the axis's title.
const MAX_DIGITS: i32 = 6;
/// The least distance between ticks, in points.
const SPACING: f64 = 19.0;
/// The least gap between labels that stand side by side.
const GAP: f64 = 12.0;

/// An axis: a title, and the way its ticks are chosen.
#[derive(Debug, Clone)]
pub(in crate::plot) struct Axis {
    title: Text,
    kind: Kind,
}

#[derive(Debug, Clone)]
enum Kind {
    Linear { least_step: f64 },
    Decades,
    Named(Vec<(f64, Text)>),
}

/// An axis that has been fitted to a range and a length.
pub(super) struct Ticks {
    pub title: Text,
    pub labels: Vec<(f64, Text)>,
}

impl Axis {
    pub fn linear(title: Text) -> Self {
        Self { title, kind: Kind::Linear { least_step: 0.0 } }
    }

    /// Ticks at whole numbers only.
    pub fn counting(title: Text) -> Self {
        Self { title, kind: Kind::Linear { least_step: 1.0 } }
    }

    /// For values that are decimal logarithms: ticks at powers of ten.
    pub fn decades(title: Text) -> Self {
        Self { title, kind: Kind::Decades }
    }

    pub fn named(title: Text, labels: Vec<(f64, Text)>) -> Self {
        Self { title, kind: Kind::Named(labels) }
    }

    /// The ticks of an axis that is `length` points long. On a `level` one, labels stand side by side.
    pub(super) fn fit(self, range: [f64; 2], length: f64, level: bool) -> Ticks {
        let (span, title) = (range[1] - range[0], self.title);
        let ticks = match self.kind {
            Kind::Named(labels) => Ticks { title, labels },
            Kind::Decades => {
                let step = (span * SPACING / length).ceil();
                let power = |index: i64| index * step as i64;
                let label = |index| (power(index) as f64, Text::plain(&power_of_ten(power(index))));
                Ticks { title, labels: multiples(range, step).map(label).collect() }
            }
            Kind::Linear { least_step } => {
                let mut step = Step::at_least((span * SPACING / length).max(least_step));
                loop {
                    let ticks = linear(title.clone(), range, step);
                    let room = step.size() / span * length - GAP;
                    if !level || ticks.labels.iter().all(|(_, label)| label.width() <= room) {
                        break ticks;
                    }
                    step = Step::at_least(1.5 * step.size());
                }
            }
        };
        Ticks { title: ticks.title.shortened(length + 30.0), ..ticks }
    }
}

/// A range that shows the values, with `room` times their spread to spare at each end. `None` if
/// there are none, or if doubles cannot resolve it.
pub(in crate::plot) fn window(
    values: impl IntoIterator<Item = f64>,
    room: f64,
) -> Option<[f64; 2]> {
    let (lo, hi) = values.into_iter().minmax().into_option()?;
    let magnitude = lo.abs().max(hi.abs());
    let spare = match hi - lo > (1e-12 * magnitude).max(1e-280) {
        true => room * (hi - lo),
        false if magnitude > 1e-280 => magnitude / 10.0,
        false => 1.0,
    };
    (magnitude < 1e290).then_some([lo - spare, hi + spare])
}

/// One, two or five times a power of ten.
#[derive(Debug, Clone, Copy)]
pub(super) struct Step {
    digit: i64,
    exponent: i32,
}

impl Step {
    pub fn at_least(size: f64) -> Self {
        let size = size.clamp(1e-305, 1e305);
        let exponent = size.log10().floor() as i32;
        let steps = [1, 2, 5].map(|digit| Self { digit, exponent });
        let enough = steps.into_iter().find(|step| step.size() >= size * (1.0 - 1e-9));
        enough.unwrap_or(Self { digit: 1, exponent: exponent + 1 })
    }

    pub fn size(self) -> f64 {
        self.digit as f64 * 10f64.powi(self.exponent)
    }
}

fn multiples([lo, hi]: [f64; 2], step: f64) -> std::ops::RangeInclusive<i64> {
    (lo / step - 1e-6).ceil() as i64..=(hi / step + 1e-6).floor() as i64
}

/// Labels are worked out in whole units of the step's last place, so they carry no rounding noise.
fn linear(mut title: Text, range: [f64; 2], step: Step) -> Ticks {
    let indices = multiples(range, step.size());
    let units = |index: i64| index.saturating_mul(step.digit);
    let (first, last) = (units(*indices.start()), units(*indices.end()));
    let digits = |units: i64| units.unsigned_abs().checked_ilog10().map_or(1, |log| log as i32 + 1);
    let mut origin = 0;
    // Values such as 0.999998 read better as a distance from an origin than in millionths.
    let room = if step.exponent <= -MAX_DIGITS { MAX_DIGITS - 1 } else { MAX_DIGITS };
    if digits(first).max(digits(last)) > room {
        origin = first - first.rem_euclid(10i64.pow(digits(last - first) as u32));
        let sign = if origin < 0 { '+' } else { '−' };
        title = title.then(Text::plain(&format!(" {sign} {}", long(origin.abs(), step.exponent))));
    }
    let longest = digits(first - origin).max(digits(last - origin));
    let mut exponent = step.exponent;
    if exponent <= -MAX_DIGITS || longest + exponent > MAX_DIGITS {
        title = title.then(Text::plain(&format!(" (×{})", power_of_ten(exponent.into()))));
        exponent = 0;
    }
    let label = |index| Text::plain(&decimal(units(index) - origin, exponent));
    let labels = indices.map(|index| (index as f64 * step.size(), label(index)));
    Ticks { title, labels: labels.collect() }
}

/// `units`·10^`exponent`, written out.
fn decimal(units: i64, exponent: i32) -> String {
    let (sign, places) = (if units < 0 { "−" } else { "" }, exponent.unsigned_abs() as usize);
    if exponent >= 0 {
        let zeros = "0".repeat(if units == 0 { 0 } else { places });
        return format!("{sign}{}{zeros}", units.unsigned_abs());
    }
    let digits = format!("{:01$}", units.unsigned_abs(), places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    format!("{sign}{whole}.{fraction}")
}

/// The same without trailing zeros, and with a power of ten if it would be very long.
fn long(mut units: i64, mut exponent: i32) -> String {
    while units != 0 && units % 10 == 0 {
        (units, exponent) = (units / 10, exponent + 1);
    }
    match exponent {
        -18..=9 => decimal(units, exponent),
        _ => format!("{units}×{}", power_of_ten(exponent.into())),
    }
}

fn power_of_ten(exponent: i64) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raised = |it: char| it.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    format!("10{}", exponent.to_string().chars().map(raised).collect::<String>())
}
