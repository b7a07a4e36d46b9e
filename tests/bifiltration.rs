//! The bifiltration against single runs, and its exported complex against a plain reduction of the whole nerves.

use std::collections::{BTreeMap, BTreeSet};

use boxfilt_gpu::{Bifiltration, BoxFiltration, Cloud, Cover, ErrorKind, Example, Export, Share};

/// A simplex's vertices, and the grades at which it enters.
type Complex = Vec<(Vec<usize>, Vec<[f64; 2]>)>;
/// A dimension, a birth and a death.
type Bars = Vec<(usize, f64, f64)>;

fn shares(texts: &str) -> Vec<Share> {
    texts.split(',').map(|text| text.parse().unwrap()).collect()
}

fn text(result: &Bifiltration, format: Export) -> String {
    let mut bytes = Vec::new();
    result.write(format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn numbers<T: std::str::FromStr<Err: std::fmt::Debug>>(text: &str) -> Vec<T> {
    text.split_whitespace().map(|word| word.parse().unwrap()).collect()
}

fn grades(text: &str) -> Vec<[f64; 2]> {
    numbers(text).as_chunks().0.to_vec()
}

fn read_rivet(text: &str) -> Complex {
    let lines = text.lines().filter(|line| !line.starts_with("--")).map(|line| line.split_once(" ; ").unwrap());
    lines.map(|(vertices, entries)| (numbers(vertices), grades(entries))).collect()
}

fn read_scc(text: &str) -> Complex {
    let lines: Vec<&str> = text.lines().collect();
    assert_eq!(lines[..2], ["scc2020", "2"]);
    let (mut complex, mut below, mut end) = (Complex::new(), 0, lines.len());
    for size in numbers::<usize>(lines[2]).into_iter().rev() {
        let start = complex.len();
        for (index, line) in lines[end - size..end].iter().enumerate() {
            let (entries, facets) = line.split_once(';').unwrap();
            let facets: Vec<usize> = numbers(facets);
            let vertices: BTreeSet<usize> = facets.iter().flat_map(|facet| complex[below + facet].0.clone()).collect();
            assert_eq!(vertices.len(), facets.len());
            complex.push((if facets.is_empty() { vec![index] } else { Vec::from_iter(vertices) }, grades(entries)));
        }
        (below, end) = (start, end - size);
    }
    assert_eq!(end, 3);
    complex
}

/// The textbook reduction, along a line on which a grade is passed at `entry(grade)`.
fn barcode(complex: &Complex, dimensions: usize, entry: impl Fn([f64; 2]) -> Option<f64>) -> Bars {
    let first = |grades: &[[f64; 2]]| grades.iter().filter_map(|&grade| entry(grade)).min_by(f64::total_cmp);
    let mut cells: Vec<_> = complex.iter().filter_map(|(vertices, grades)| Some((first(grades)?, vertices))).collect();
    cells.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.len().cmp(&b.1.len())));
    let (mut ranks, mut reduced) = (BTreeMap::new(), BTreeMap::<usize, BTreeSet<usize>>::new());
    let mut deaths = BTreeMap::new();
    for (rank, &(value, vertices)) in cells.iter().enumerate() {
        ranks.insert(vertices.clone(), rank);
        let facet = |left_out: usize| ranks[&[&vertices[..left_out], &vertices[left_out + 1..]].concat()];
        let mut column: BTreeSet<usize> = (0..vertices.len()).filter(|_| vertices.len() > 1).map(facet).collect();
        while let Some(other) = column.last().and_then(|pivot| reduced.get(pivot)) {
            column = &column ^ other;
        }
        deaths.insert(column.last().copied().unwrap_or(rank), if column.is_empty() { f64::INFINITY } else { value });
        reduced.extend(column.last().copied().map(|pivot| (pivot, column)));
    }
    let bars = deaths.into_iter().map(|(rank, death)| (cells[rank].1.len() - 1, cells[rank].0, death));
    let mut bars: Bars = bars.filter(|bar| bar.0 < dimensions && bar.1 < bar.2).collect();
    bars.sort_by(|a, b| a.partial_cmp(b).unwrap());
    bars
}

/// At each mass, the exported complex has the run's own diagram.
fn assert_rows_match(result: &Bifiltration) {
    let complex = read_scc(&text(result, Export::Scc));
    assert_eq!(complex, read_rivet(&text(result, Export::Rivet)));
    for (run, &mass) in result.sweep().runs().iter().zip(result.masses()) {
        let of = |k: usize| run.diagram().bars(k).iter().map(move |bar| (k, bar.birth(), bar.death()));
        let row = barcode(&complex, result.dimensions(), |[value, negated]| (negated <= -mass).then_some(value));
        assert_eq!(row, (0..result.dimensions()).flat_map(of).collect::<Bars>(), "mass {mass}");
    }
}

/// Every vertex, edge and triangle of every run's nerve at one step, each graded by the mass of its run.
fn whole_nerves(result: &Bifiltration, step: u32) -> Complex {
    let mut complex = BTreeMap::<Vec<usize>, Vec<[f64; 2]>>::new();
    for (run, mass) in result.sweep().runs().iter().zip(result.masses()) {
        let nerve = run.boxes().unwrap().nerve(step).unwrap();
        let edges: BTreeSet<(usize, usize)> = nerve.edges().iter().map(|&(u, v, _)| (u, v)).collect();
        let mut add = |simplex: Vec<usize>| complex.entry(simplex).or_default().push([0.0, -mass]);
        (0..nerve.births().len()).filter(|&v| nerve.births()[v].is_some()).for_each(|v| add(vec![v]));
        for &(u, v) in &edges {
            add(vec![u, v]);
            edges.range((v, 0)..(v + 1, 0)).filter(|e| edges.contains(&(u, e.1))).for_each(|e| add(vec![u, v, e.1]));
        }
    }
    complex.into_iter().collect()
}

#[test]
fn the_table_counts_the_living_bars_of_single_runs() {
    let (cloud, builder) = (Example::Ring.generate(Some(3000), None, 1).unwrap(), BoxFiltration::new().pixel_size(5.0));
    let result = builder.clone().masses(shares("0.01,0.9,0.03")).bifiltration(&cloud).unwrap();
    assert_eq!(result.masses(), [0.01, 0.9, 0.03]);
    for (row, mass) in ["0.01", "0.9", "0.03"].into_iter().enumerate() {
        let single = builder.clone().masses(shares(mass)).run(&cloud).unwrap();
        for k in 0..2 {
            let bars = single.runs()[0].diagram().bars(k);
            let living = |&value: &f64| bars.iter().filter(|bar| bar.birth() <= value && value < bar.death()).count();
            assert_eq!(result.hilbert(k)[row], result.values().iter().map(living).collect::<Vec<_>>());
            assert!(bars.iter().all(|bar| bar.death().is_infinite() || result.values().contains(&bar.death())));
        }
    }
    assert!(result.hilbert(1)[2].iter().filter(|&&betti| betti == 1).count() >= 4);
}

#[test]
fn the_ladder_stops_below_one_point() {
    let masses = |points| {
        let cloud = Example::NoisyCircle.generate(Some(points), None, 0).unwrap();
        BoxFiltration::new().bifiltration(&cloud).unwrap().masses().to_vec()
    };
    assert_eq!((masses(1), masses(50), masses(2000).len()), (vec![0.1], vec![0.1, 0.05, 0.025, 0.01], 7));
}

#[test]
fn a_collapsed_nerve_keeps_the_diagrams_and_the_maps_between_masses() {
    let mut lasting = 0;
    for seed in 0..6 {
        let cloud = Example::Ring.generate(Some(36), None, seed).unwrap();
        let builder = BoxFiltration::new().cover(if seed % 2 == 0 { Cover::Point } else { Cover::Pixel }).step(12.0);
        let builder = match seed {
            0..4 => builder.masses(shares("0.02,0.15,0.1,0.06,0.1,0.9")),
            4 => builder.masses(shares("0.1,0.05")).steps(6),
            _ => builder.alphas(shares("0.5,0.2,0.3")),
        };
        let result = builder.bifiltration(&cloud).unwrap();
        assert_rows_match(&result);
        let complex = read_rivet(&text(&result, Export::Rivet));
        for (step, &at) in (0..).zip(result.values()) {
            let column = barcode(&complex, 2, |[value, negated]| (value <= at).then_some(negated));
            assert_eq!(column, barcode(&whole_nerves(&result, step), 2, |grade| Some(grade[1])), "{seed} {step}");
            lasting += column.iter().filter(|bar| bar.0 == 1).count();
        }
    }
    assert!(lasting > 5, "{lasting}");
}

#[test]
fn a_triangulated_union_keeps_the_diagrams() {
    let ring = Example::Ring.generate(Some(3000), None, 2).unwrap();
    // A second ring far away leaves most of one axis empty.
    let moved = ring.coordinates().as_chunks().0.iter().flat_map(|&[x, y]| [x + 4000.0, y]);
    let apart = Cloud::new(ring.coordinates().iter().copied().chain(moved).collect(), 2).unwrap();
    let sphere = Example::Sphere.generate(Some(4000), None, 0).unwrap();
    let side = 2.0 * sphere.coordinates().iter().fold(0.0, |most: f64, x| most.max(x.abs())) / 14.0;
    for (cloud, size, top) in [(ring, 7.0, 1), (apart, 10.0, 1), (sphere, side, 2)] {
        let builder = BoxFiltration::new().pixel_size(size).max_dimension(top).masses(shares("0.2,0.02,0.002"));
        let result = builder.bifiltration(&cloud).unwrap();
        assert!(result.sweep().runs()[0].boxes().unwrap().pivots() > 500, "the nerve would be used");
        assert!(result.hilbert(top).iter().flatten().any(|&betti| betti > 0));
        assert_rows_match(&result);
    }
}

#[test]
fn what_cannot_be_used_is_refused() {
    let cloud = Example::Ring.generate(Some(20_000), None, 0).unwrap();
    for builder in [BoxFiltration::new().pixel_size(0.05), BoxFiltration::new().cover(Cover::Point)] {
        let error = builder.check_complex(&cloud).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("`pixel_size`"), "{error}");
    }
    assert_eq!(BoxFiltration::new().k_optimal(1).bifiltration(&cloud).unwrap_err().kind(), ErrorKind::Usage);
}
