//! The diagram that is read from the boxes, without their nerve, is that of the nerve.

use boxfilt_gpu::{Birth, BoxFiltration, Cloud, Complex, Cover, Example};

#[test]
fn the_union_in_the_plane_and_the_nerve_agree() {
    let mut loops = 0;
    for seed in 0..30 {
        let ring = Example::Ring.generate(Some(450 + 5 * seed as usize), None, seed).unwrap();
        // On a coarse lattice, boxes are flat, and touch at edges and corners.
        let unit = [1e-3, 2.0, 5.0][seed as usize % 3];
        let cloud = Cloud::new(ring.coordinates().iter().map(|x| (x / unit).round() * unit).collect(), 2).unwrap();
        let builder = BoxFiltration::new().cover(Cover::Point).step(7.0);
        let builder = builder.alphas(["0.1", "0.3", "0.9"].map(|alpha| alpha.parse().unwrap()));
        let builder = builder.birth(if seed % 2 == 0 { Birth::Pivot } else { Birth::Grown });
        let builder = if seed % 5 == 0 { builder.steps(4) } else { builder };
        let (union, nerve) = (builder.run(&cloud).unwrap(), builder.complex(Complex::Flag).run(&cloud).unwrap());
        for (union, nerve) in union.runs().iter().zip(nerve.runs()) {
            assert_eq!((union.diagram(), union.is_complete()), (nerve.diagram(), nerve.is_complete()), "{seed}");
            loops += nerve.diagram().bars(1).len();
        }
    }
    assert!(loops > 100, "{loops}");
}

#[test]
fn the_strong_collapse_in_space_and_the_nerve_agree() {
    let torus = Example::Torus.generate(Some(1600), Some(2.0), 0).unwrap();
    let builder = BoxFiltration::new().cover(Cover::Point).step(6.0);
    for builder in [builder.clone(), builder.clone().birth(Birth::Grown), builder.steps(5)] {
        let (collapsed, nerve) = (builder.run(&torus).unwrap(), builder.complex(Complex::Flag).run(&torus).unwrap());
        let (collapsed, nerve) = (&collapsed.runs()[0], &nerve.runs()[0]);
        assert_eq!((collapsed.diagram(), collapsed.is_complete()), (nerve.diagram(), nerve.is_complete()));
        assert!(nerve.diagram().bars(1).len() >= 2);
    }
}
