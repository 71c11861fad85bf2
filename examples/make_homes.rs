//! Generates `examples/homes.csv`: an invented town with a dense core, suburbs and a few farms.
//!
//! `cargo run --release --example make_homes > examples/homes.csv`

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal};

/// Each settlement's district, number of homes, middle and spread in kilometres.
const SETTLEMENTS: [(&str, usize, [f64; 2], f64); 6] = [
    ("town", 80, [0.0, 0.0], 0.9),
    ("town", 50, [3.0, 1.0], 0.8),
    ("suburbs", 35, [-4.0, 3.0], 1.0),
    ("suburbs", 35, [6.0, -3.0], 1.0),
    ("farms", 10, [2.0, 9.0], 1.8),
    ("farms", 10, [-6.0, -6.0], 1.8),
];

fn main() {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    println!("east_km,north_km,district");
    for (district, homes, middle, spread) in SETTLEMENTS {
        for _ in 0..homes {
            let [east, north] = middle.map(|middle| {
                let offset: f64 = StandardNormal.sample(&mut random);
                middle + spread * offset
            });
            println!("{east:.2},{north:.2},{district}");
        }
    }
}
