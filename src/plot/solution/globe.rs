//! A map of places on the globe: the azimuthal equidistant projection about their middle.
//!
//! Both axes are in km, and nothing happens at the date line or at a pole.

use crate::instance::{EARTH_RADIUS, Points};

pub(super) struct Globe {
    /// In radians.
    latitude: f64,
    longitude: f64,
}

impl Globe {
    /// About the mean of the places' unit vectors, to a tenth of a degree.
    pub fn around(units: &Points) -> Self {
        let [x, y, z] = [0, 1, 2].map(|axis| units.iter().map(|unit| unit[axis]).sum::<f64>());
        let rounded = |angle: f64| ((angle.to_degrees() * 10.0).round() / 10.0).to_radians();
        Self { latitude: rounded(z.atan2(x.hypot(y))), longitude: rounded(y.atan2(x)) }
    }

    /// The km east and north of the middle, for a latitude and a longitude in degrees.
    pub fn place(&self, point: &[f64]) -> [f64; 2] {
        let (sin_middle, cos_middle) = self.latitude.sin_cos();
        let (sin, cos) = point[0].to_radians().sin_cos();
        let (sin_turn, cos_turn) = (point[1].to_radians() - self.longitude).sin_cos();
        let (east, north) = (cos * sin_turn, cos_middle * sin - sin_middle * cos * cos_turn);
        let angle = east.hypot(north).atan2(sin_middle * sin + cos_middle * cos * cos_turn);
        let (across, up) = east.atan2(north).sin_cos();
        [across, up].map(|share| EARTH_RADIUS * angle * share)
    }

    pub fn titles(&self) -> [String; 2] {
        let degrees = |angle: f64, sides: [char; 2]| {
            format!("{:.1}°{}", angle.to_degrees().abs(), sides[usize::from(angle < 0.0)])
        };
        [
            format!("km east of {}", degrees(self.longitude, ['E', 'W'])),
            format!("km north of {}", degrees(self.latitude, ['N', 'S'])),
        ]
    }

    /// Whether distances between some of the places look more than 5% too long.
    pub fn stretches(&self, points: &Points) -> bool {
        points
            .iter()
            .map(|point| self.place(point))
            .any(|[east, north]| east.hypot(north) > 0.54 * EARTH_RADIUS)
    }
}
