//! What a page hands to its scripts.

use super::*;

#[test]
fn the_first_view_suits_the_dimension() {
    let view = |cloud: &Cloud| {
        let graph = Mapper::new().pixel_size(10.0).run(cloud).unwrap();
        let is_flat = graph.labels().iter().any(|label| label.contains("laid out flat"));
        assert_eq!([is_flat, !graph.labels().contains(&cloud.axes()[0])], [cloud.dimension() > 3; 2]);
        BoxFiltration::new().step(10.0).run(cloud).unwrap().shows(&[&cloud.axes()[0]]);
        serde_json::from_value::<Vec<usize>>(graph.data()["space"]["view"].take()).unwrap()
    };
    assert_eq!(view(&Cloud::new(vec![0.0, 1.0, 5.0], 1).unwrap()), [0]);
    assert_eq!(view(&example(Example::Loop10d, 50)), [0, 1]);
    // The animal faces along x with z up; turned, it faces along z with y up.
    let animal = example(Example::Quadruped, 80);
    assert_eq!(view(&animal), [0, 2, 1]);
    let turned = animal.coordinates().chunks(3).flat_map(|p| [p[1], p[2], p[0]]).collect();
    assert_eq!(view(&Cloud::new(turned, 3).unwrap()), [2, 1, 0]);
}

#[test]
fn a_large_graph_says_what_it_leaves_out() {
    let cloud = Cloud::new((0..2100).map(|k| f64::from(k) * 10.0).collect(), 1).unwrap();
    let graph = Mapper::new().labels(0..2100).pixel_size(1.0).run(&cloud).unwrap();
    assert_eq!(graph.data()["graphs"][0]["nodes"].as_array().unwrap().len(), 2000);
    assert!(graph.text(Export::Html).contains("the 2,000 largest of 2,100 nodes"));
    assert!(graph.labels().iter().any(|label| label.starts_with("the 2,000 largest of 2,100 nodes")));
}

#[test]
fn pages_of_large_clouds_are_small_and_say_how_they_were_thinned() {
    let cloud = example(Example::Ring, 200_000);
    let result = BoxFiltration::new().pixel_size(4.0).masses(shares("0.025")).run(&cloud).unwrap();
    let graph = Mapper::new().clusters(40).run(&cloud).unwrap();
    let pages = [result.text(Export::Html), graph.text(Export::Html)];
    for page in &pages {
        assert!(page.len() < 3_000_000, "{} bytes", page.len());
        assert!(page.contains("Drawn: 50,000 of 200,000 points"));
    }
    assert_eq!(graph.data()["graphs"][0]["rows"].as_array().unwrap().len(), 40);
    result.shows(&["12,000 of 200,000 points, 1 loop"]);
}

#[test]
fn a_sweep_s_page_locates_few_bars_of_each_run() {
    let sweep = BoxFiltration::new().masses(shares("0.01,0.015,0.02,0.025,0.03")).pixel_size(4.0);
    for run in sweep.run(&example(Example::Ring, 5000)).unwrap().data()["runs"].as_array().unwrap() {
        let loops = run["bars"].as_array().unwrap().iter().filter(|bar| bar["dimension"] == 1);
        assert!((1..=2).contains(&loops.map(|bar| bar["features"].as_array().unwrap().len()).sum::<usize>()));
    }
}
