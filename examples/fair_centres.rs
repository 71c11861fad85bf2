//! Places four clinics so that no district travels far, and compares that with plain k-median.
//!
//! `cargo run --release --example fair_centres`

use rkz::read;
use rkz::solve::{Options, solve};

const HOMES: &[u8] = include_bytes!("homes.csv");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut reading = read::Options::default();
    reading.k = Some(4);
    let everyone = read::from_bytes(HOMES, &reading)?.instance;
    reading.groups = vec!["district".to_owned()];
    let by_district = read::from_bytes(HOMES, &reading)?.instance;

    let blind = solve(&everyone, &Options::default())?;
    let fair = solve(&by_district, &Options::default())?;

    println!("average km   k-median   fair");
    let blind_costs = by_district.group_costs(blind.centers());
    for (position, district) in by_district.groups().iter().enumerate() {
        let (before, after) = (blind_costs[position], fair.group_costs()[position]);
        println!("{:<12} {before:>8.2} {after:>6.2}", district.name());
    }
    println!("clinics at homes {:?}", fair.centers());
    println!(
        "no four keep every district below {:.2} km",
        (100.0 * fair.lower_bound()).floor() / 100.0
    );
    Ok(())
}
