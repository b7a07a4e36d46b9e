//! Objects in images and volumes.

use std::f64::consts::PI;

use boxfilt_gpu::Reader;

use super::*;

/// `brightness` takes the centre of a pixel.
fn image<const N: usize>(side: usize, noise: f64, brightness: impl Fn([f64; N]) -> f64) -> Shape {
    let centre = |i: usize| std::array::from_fn(|axis| (i / side.pow(axis as u32) % side) as f64 + 0.5);
    let values = (0..side.pow(N as u32)).map(|i| brightness(centre(i)) + noise * normal(i, 0)).collect();
    shape(&Reader::new().image(true).read_array(&[side; N], &[], values).unwrap())
}

/// The distance to the middle of the cell of this side that a place lies in.
fn from_middle<const N: usize>(place: [f64; N], cell: f64) -> f64 {
    place.iter().map(|x| (x % cell - cell / 2.0).powi(2)).sum::<f64>().sqrt()
}

#[test]
fn noisy_discs_under_uneven_light_have_their_places_sizes_and_labels() {
    let light = |[x, y]: [f64; 2]| 60.0 + 0.25 * x + 15.0 * (y / 40.0).sin();
    let shape = image(192, 12.0, |at| light(at) + 100.0 * f64::from(from_middle(at, 32.0) < 8.0));
    assert_eq!((shape.betti(), shape.cannot_tell()), (&[36, 0][..], &[][..]));
    let labels = shape.labels().unwrap();
    for (label, disc) in (1..).zip(shape.features()) {
        let ([x, y], size) = ([0, 1].map(|axis| disc.location()[axis]), disc.size().unwrap());
        assert!(from_middle([x, y], 32.0) < 1.0 && is_near(size, 64.0 * PI, 0.15), "{disc:?}");
        assert_eq!(labels[y as usize * 192 + x as usize], label);
        assert_eq!(labels.iter().filter(|&&own| own == label).count() as f64, size);
    }
}

#[test]
fn dark_pores_in_a_volume_are_counted() {
    let shape = image(48, 25.0, |at: [f64; 3]| if from_middle(at, 24.0) < 6.0 { 50.0 } else { 200.0 });
    assert_eq!(shape.betti(), [8, 0, 0]);
    assert!(shape.features().iter().all(|pore| is_near(pore.size().unwrap(), 288.0 * PI, 0.15)));
}

#[test]
fn objects_that_touch_at_less_than_half_their_height_are_two() {
    let spot = |[x, y]: [f64; 2], at: f64| 200.0 * (-((x - at).powi(2) + (y - 32.0).powi(2)) / 32.0).exp();
    let pieces = |apart: f64| image(64, 3.0, |at| spot(at, 24.0) + spot(at, 24.0 + apart)).betti()[0];
    assert_eq!([pieces(10.0), pieces(17.0)], [1, 2]);
}

#[test]
fn a_ring_has_its_loop_and_its_phases_on_a_bright_background() {
    let shape = image(48, 15.0, |at: [f64; 2]| 400.0 + 200.0 * f64::from((from_middle(at, 48.0) - 15.0).abs() < 2.0));
    assert_eq!((shape.betti(), shape.cannot_tell()), (&[1, 1][..], &[][..]));
    assert!(first(&shape, 1).trace().iter().all(|at| (from_middle([at[0], at[1]], 48.0) - 15.0).abs() < 2.5));
    let (pieces, phases) = shape.pieces_and_phases().unwrap();
    assert!(pieces.iter().zip(&phases[0]).all(|(piece, phase)| piece.is_some() == phase.is_some()));
}

#[test]
fn a_shell_has_a_void_and_a_tilted_hoop_a_loop() {
    assert_eq!(
        image(32, 10.0, |at: [f64; 3]| 100.0 * f64::from((from_middle(at, 32.0) - 10.0).abs() < 2.0)).betti(),
        [1, 0, 1]
    );
    let hoop = |at: [f64; 3]| {
        let up = (at.iter().sum::<f64>() - 48.0) / 3f64.sqrt();
        f64::from(up.abs() < 1.0 && (from_middle(at, 32.0) - 12.0).abs() < 1.0)
    };
    assert_eq!(image(32, 0.0, hoop).betti(), [1, 1, 0]);
}

#[test]
fn noise_alone_and_hot_pixels_are_no_objects() {
    assert_eq!(image(128, 10.0, |_: [f64; 2]| 100.0).betti(), [0, 0]);
    let is_hot = |[x, y]: [f64; 2]| uniform((128.0 * y + x) as usize, 5) < 0.02;
    assert_eq!(image(128, 0.0, |at| 255.0 * f64::from(is_hot(at) || from_middle(at, 64.0) < 14.0)).betti(), [4, 0]);
}

#[test]
fn a_picture_of_scattered_points_is_read_as_their_cloud() {
    let is_dot = |at: [f64; 2]| {
        (from_middle(at, 200.0) - 70.0).abs() < 5.0 && uniform((200.0 * at[1] + at[0]) as usize, 5) < 0.1
    };
    assert_eq!(image(200, 0.0, |at| f64::from(is_dot(at))).betti(), [1, 1]);
}
