//! The frame that is chosen with no flags.

use std::f64::consts::TAU;

use serde_json::{Value, json};

use super::{jitter, loops, table};
use crate::sandbox::*;

fn on_circle(point: usize, axis: usize) -> f64 {
    (TAU * (point as f64 / 300.0 - axis as f64 / 4.0)).cos() + 0.05 * jitter(2 * point + axis)
}

fn place_of(shape: &Value, dimension: usize) -> Vec<f64> {
    let mut features = shape["features"].as_array().unwrap().iter();
    let feature = features.find(|feature| feature["dim"] == dimension).unwrap();
    serde_json::from_value(feature["location"].clone()).unwrap()
}

#[test]
fn every_command_evens_out_units_and_says_so() {
    let sandbox = Sandbox::with(&[("units.csv", &table(300, 2, |i, j| (3.0 + on_circle(i, j)) * [1.0, 500.0][j]))]);
    for command in ["shape", "run", "mapper"] {
        let Printed { out, err } = sandbox.succeeds(&format!("{command} units.csv"));
        has(&(out + &err), &["took z-scores", "--normalize none"]);
    }
    assert_eq!(loops(&sandbox.json("run units.csv")), 1);
    let place = place_of(&sandbox.json("shape units.csv"), 1);
    assert!((place[0] - 3.0).abs() < 0.1 && (place[1] - 1500.0).abs() < 50.0, "{place:?}");
    for given in ["--normalize none", "--pixel-size 20"] {
        assert_eq!(sandbox.json(&format!("run units.csv {given}"))["parameters"]["normalize"], "none");
    }
}

#[test]
fn a_droplet_over_the_corner_of_a_periodic_box_is_one_piece() {
    let place = |atom: usize| [2f64, 3.0, 5.0].map(|root| 8.0 * (root.sqrt() * (atom * atom) as f64).fract() - 4.0);
    let inside = (0..1200).map(place).filter(|place| place.iter().map(|x| x * x).sum::<f64>() < 16.0);
    let line = |place: [f64; 3]| format!("Ar {}\n", place.map(|x| (x + 1.0).rem_euclid(20.0).to_string()).join(" "));
    let atoms: Vec<String> = inside.map(line).collect();
    let cell = r#"Lattice="20 0 0 0 20 0 0 0 20" Properties=species:S:1:pos:R:3 pbc="T T T""#;
    let sandbox = Sandbox::with(&[("droplet.xyz", &format!("{}\n{cell}\n{}", atoms.len(), atoms.concat()))]);
    let shape = sandbox.json("shape droplet.xyz");
    assert_eq!(shape["betti"], json!([1, 0, 0]));
    assert!(place_of(&shape, 0).iter().all(|x| (0.0..20.0).contains(x) && (x + 3.0) % 20.0 < 8.0));
    assert_ne!(sandbox.json("shape droplet.xyz --period none")["betti"][0], 1);
}

#[test]
fn a_ring_across_longitude_180_is_one_loop() {
    let rows = table(300, 2, |i, j| (10.0 * on_circle(i, j) + [365.0, 180.0][j]) % 360.0 - 180.0);
    let sandbox = Sandbox::with(&[("named.csv", &format!("lon,lat\n{rows}")), ("bare.csv", &rows)]);
    for input in ["named.csv", "bare.csv --period 360,0"] {
        let shape = sandbox.json(&format!("shape {input}"));
        assert_eq!(shape["betti"], json!([1, 1]));
        assert!((place_of(&shape, 1)[0] + 175.0).abs() < 1.0);
        assert_eq!(loops(&sandbox.json(&format!("run {input}"))), 1);
    }
    sandbox.refuses("shape bare.csv --period 1,2,3", &["3 lengths for 2 columns"]);
}

#[test]
fn a_series_is_found_beside_its_times_under_a_trend_and_a_code() {
    let value =
        |t: usize| if t % 41 == 7 { -999.0 } else { (t as f64 / 5.3).sin() + t as f64 / 50.0 + 0.1 * jitter(t) };
    let rows = table(700, 2, |t, j| [0.25 * t as f64, value(t)][j]);
    let sandbox = Sandbox::with(&[("series.csv", &format!("time,value\n{rows}"))]);
    for delay in ["2", "auto"] {
        let line = format!("shape series.csv --delay {delay}");
        assert_eq!(sandbox.json(&line)["betti"].as_array().unwrap()[..2], [1, 1]);
        has(&sandbox.succeeds(&line).err, &["took -999 in 17 rows", "linear trend", "--raw-series"]);
    }
}
