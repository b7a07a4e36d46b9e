//! What SVG and PNG figures show.

use super::*;

#[test]
fn a_figure_does_not_depend_on_the_solver() {
    let cloud = example(Example::NoisyCircle, 30);
    let figure = |solver| BoxFiltration::new().pixel_size(10.0).solver(solver).run(&cloud).unwrap().text(Export::Svg);
    assert_eq!(figure(Solver::Lp), figure(Solver::Direct));
}

#[cfg(feature = "png")]
#[test]
fn a_png_has_a_white_ground_with_colour_and_text() {
    let bytes = run(&example(Example::NoisyCircle, 60)).bytes(Export::Png);
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut pixels).unwrap();
    assert_eq!(frame.width, 2116);
    let (pixels, _) = pixels.as_chunks::<4>();
    assert!(pixels.iter().all(|pixel| pixel[3] == 255));
    assert_eq!(pixels[0], [255; 4]);
    assert!(pixels.contains(&[0x00, 0x72, 0xb2, 255]));
    // Only the headings lie above the plots.
    assert!(pixels[..50 * 2116].iter().filter(|pixel| pixel[0] < 100).count() > 500);
}

#[cfg(not(feature = "png"))]
#[test]
fn a_build_without_png_says_so() {
    let error = run(&example(Example::NoisyCircle, 20)).draw(Export::Png, &mut Vec::new()).unwrap_err();
    assert_eq!(error.kind(), boxfilt_gpu::ErrorKind::Usage);
    assert!(error.to_string().contains("feature `png`"));
}

#[test]
fn repeated_bars_show_their_count_and_endless_ones_sit_on_the_marked_line() {
    let cloud = Cloud::new(vec![0.0, 3.0, 6.0, 9.0], 1).unwrap();
    let result = BoxFiltration::new().cover(Cover::Point).step(1.0).alphas(shares("0.9")).run(&cloud).unwrap();
    assert_eq!(result.labels().iter().filter(|label| *label == "×3").count(), 2);
    result.shows(&["birth", "death", "∞", "H₀: 4", "At 4: H₀ [0, 4) ×3 dead", "4 boxes, with 5 edges"]);

    let svg = result.text(Export::Svg);
    let document = Document::parse(&svg).unwrap();
    let title = document.descendants().find(|node| node.text() == Some("H₀ [0, ∞)")).unwrap();
    let height = title.next_sibling_element().unwrap().attribute("cy").unwrap();
    let line = document.descendants().find(|node| node.has_attribute("stroke-dasharray")).unwrap();
    assert!(line.attribute("d").unwrap().contains(&format!(" {height}H")));
}

#[test]
fn constant_missing_and_countless_colours_have_a_legend() {
    let constant = coloured(Column::from_numbers("c", vec![7.25; 5]), 5);
    constant.shows(&["c", "7.25"]);
    assert_eq!(constant.data()["graphs"][0]["colourings"][0]["colours"], Value::from(vec!["#21918c"; 5]));
    coloured(Column::from_numbers("c", vec![f64::NAN; 3]), 3).shows(&["missing"]);
    coloured(Column::from_numbers("c", vec![-1e308, f64::NAN, 1e308]), 3).shows(&["−1e308", "0", "missing"]);
    coloured(Column::from_texts("c", (10..40).map(|k| format!("k{k}")).collect()), 30).shows(&["k10", "20 others"]);
}

#[test]
fn axes_are_in_the_data_s_units_at_any_magnitude() {
    let moved = |scale: f64, shift: f64| {
        let circle = example(Example::NoisyCircle, 30);
        Cloud::new(circle.coordinates().iter().map(|x| x * scale + shift).collect(), 2).unwrap()
    };
    for (cloud, title) in
        [(moved(1e200, 0.0), "x (×1e201)"), (moved(1e-200, 0.0), "x (×1e-199)"), (moved(1.0, 1e9), "x − 1000000000")]
    {
        comparison(&cloud).shows(&[title]);
        Mapper::new().run(&cloud).unwrap().shows(&[title]);
    }
}

#[test]
fn bars_that_are_cut_short_and_stand_out_have_a_dashed_ring() {
    let cloud = Cloud::new(vec![0.0, 1.0, 100.0, 101.0, 200.0, 201.0], 1).unwrap();
    let result = BoxFiltration::new().cover(Cover::Point).step(1.0).alphas(shares("0.9")).steps(4).run(&cloud).unwrap();
    result.shows(&["At 0: H₀ [0, ∞) ×3 alive"]);
    assert!(result.text(Export::Svg).contains("stroke-dasharray='3 2'"));
}

#[test]
fn a_skeleton_s_figure_names_its_lens_and_lists_each_colour_once() {
    let rods = (0..1200)
        .flat_map(|at| [at / 100 % 4 * 200 + at % 100, [0, 200, 470][at as usize / 400]].map(f64::from))
        .collect();
    let graph = Mapper::new().lens("pca").run(&Cloud::new(rods, 2).unwrap()).unwrap();
    graph.shows(&["0, 10", "1, 11", "2 (piece)"]);
    assert!(graph.labels().iter().any(|label| label.starts_with("Skeleton along pca: 12 components")));
}

#[cfg(feature = "png")]
#[test]
fn a_png_takes_glyphs_from_the_system_and_warns_of_those_that_no_font_has() {
    use boxfilt_gpu::front_end::Drawn;

    let drawn = |name: &str, format| {
        let cloud = example(Example::NoisyCircle, 20).with_axes(vec![name.into(), "y".into()]).unwrap();
        Drawn::draw(&Mapper::new().run(&cloud).unwrap(), format, ToString::to_string).unwrap()
    };
    // Unicode assigns no character here.
    assert!(drawn("é\u{50000}", Export::Png).notes[0].to_string().contains("has empty boxes for"));
    assert_eq!([drawn("é\u{50000}", Export::Svg).notes, drawn("éλж", Export::Png).notes], [[], []]);
    // Empty boxes would all look the same.
    let (cat, dog) = (drawn("猫", Export::Png), drawn("狗", Export::Png));
    assert_eq!(cat.notes.is_empty(), cat.bytes != dog.bytes);
}

/// The least and greatest x and y of each rectangle of the union, in each panel.
fn unions(svg: &str) -> Vec<Vec<[f64; 4]>> {
    let rectangle = |path: &str| {
        let numbers: Vec<f64> = path.split([' ', 'H', 'V', 'z']).filter_map(|number| number.parse().ok()).collect();
        let [left, y0, right, y1, _] = numbers[..] else { return None };
        Some([left, right, y0.min(y1), y0.max(y1)])
    };
    let document = Document::parse(svg).unwrap();
    let paths = document.descendants().filter(|node| node.attribute("class") == Some("cells"));
    paths.map(|path| path.attribute("d").unwrap().split('M').filter_map(rectangle).collect()).collect()
}

#[test]
fn a_ring_in_a_solid_is_shown_closed_round_its_hole_and_then_filled() {
    for tilt in [0.0, 0.6] {
        let point = |at: i32| {
            let (turn, wobble) = (f64::from(at), |prime: i32| f64::from(at * prime % 97) / 97.0 - 0.5);
            let radius = 10.0 + wobble(31);
            [radius * turn.cos(), radius * turn.sin(), 3.0 * wobble(17).powi(3) / 0.125 + tilt * radius * turn.cos()]
        };
        let cloud = Cloud::new((0..600).flat_map(point).collect(), 3).unwrap();
        let result = BoxFiltration::new().alphas(shares("0.2")).pixel_size(0.5).run(&cloud).unwrap();
        let [_, alive, dead] = &unions(&result.text(Export::Svg))[..] else { panic!("three panels") };
        let covers = |cells: &[[f64; 4]], turn: f64, radius: f64| {
            let (x, y) = (202.0 + radius * turn.cos(), 168.0 + radius * turn.sin());
            cells.iter().any(|cell| (cell[0]..=cell[1]).contains(&x) && (cell[2]..=cell[3]).contains(&y))
        };
        for turn in (0..60).map(f64::from) {
            assert!((60..135).any(|radius| covers(alive, turn, radius.into())), "a gap at {turn}, tilted {tilt}");
            assert!(!covers(alive, turn, 30.0) && covers(dead, turn, 30.0), "at {turn}, tilted {tilt}");
        }
    }
}

#[test]
fn an_image_stays_below_its_cloud_when_that_is_scaled_or_normalised() {
    let text: String = (0..12)
        .map(|y| (0..20).map(|x| format!("{} ", 9 * u8::from(x * y % 3 == 1))).collect::<String>() + "\n")
        .collect();
    let image = boxfilt_gpu::Reader::new().image(true).read_from(std::io::Cursor::new(text), "a.txt").unwrap();
    for frame in [Frame::new().scale(0.5), Frame::new().normalize(Normalization::Standard)] {
        let result = run(&frame.apply(image.clone(), &Resources::new()).unwrap());
        assert!(result.text(Export::Svg).contains("class='image'"));
    }
}

#[test]
fn a_far_row_does_not_shrink_the_cloud_and_heavy_points_are_larger() {
    let mut coordinates = example(Example::NoisyCircle, 60).coordinates().to_vec();
    coordinates[0] = -99_999.0;
    let far = Cloud::new(coordinates, 2).unwrap();
    Baseline::rips().run(&far).unwrap().shows(&["150", "Beyond the axes: 1 far point."]);

    let weights: Vec<f64> = (0..60).map(|row| if row < 6 { 50.0 } else { 1.0 }).collect();
    let weighted = Mapper::new().run(&example(Example::NoisyCircle, 60).with_weights(&weights).unwrap()).unwrap();
    let svg = weighted.text(Export::Svg);
    let document = Document::parse(&svg).unwrap();
    let dots = |wide: bool| {
        let is_wide = |node: &roxmltree::Node| node.attribute("stroke-width").map(|w| w.parse::<f64>().unwrap() > 5.0);
        let paths = document.descendants().filter(|node| is_wide(node) == Some(wide));
        paths.filter_map(|node| node.attribute("d")).map(|d| d.matches("h.01").count()).sum::<usize>()
    };
    assert_eq!([dots(true), dots(false)], [6, 54]);
}

#[test]
fn a_shape_s_figure_names_its_pieces_and_loops() {
    let ring = example(Example::Ring, 900);
    let beside = ring.coordinates().chunks(2).flat_map(|point| [point[0], point[1], point[0] + 400.0, point[1]]);
    let shape = ShapeSearch::new().run(&Cloud::new(beside.collect(), 2).unwrap()).unwrap();
    shape.shows(&[&shape.summary()[0], "piece 0", "piece 1", "loop 0", "loop 1", "birth"]);
}

#[test]
fn a_loop_s_number_lies_in_its_own_hole() {
    let on = |at: i32, radius: f64| {
        [f64::from(at).cos(), f64::from(at).sin()].map(|x| x * (radius + f64::from(at % 7) / 7.0))
    };
    let rings = (0..3000).flat_map(|at| on(at, if at < 1000 { 10.0 } else { 25.0 })).collect();
    let svg = ShapeSearch::new().run(&Cloud::new(rings, 2).unwrap()).unwrap().text(Export::Svg);
    let document = Document::parse(&svg).unwrap();
    let badges: Vec<_> = document.descendants().filter(|node| node.attribute("rx") == Some("5")).collect();
    let [first, second] = badges[..] else { panic!("{} numbers", badges.len()) };
    assert_ne!(first.attribute("stroke"), second.attribute("stroke"));
    let apart = |axis| [first, second].map(|badge| badge.attribute(axis).unwrap().parse::<f64>().unwrap());
    let ([x0, x1], [y0, y1]) = (apart("x"), apart("y"));
    // On the figure, the rings have radii of about 53 and 130.
    assert!((60.0..120.0).contains(&(x0 - x1).hypot(y0 - y1)), "{x0} {y0} {x1} {y1}");
}
