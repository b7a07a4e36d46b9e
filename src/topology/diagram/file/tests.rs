use super::*;
use crate::base::random::Random;
use crate::output::export::{write_csv, write_pers};
use crate::topology::diagram::Bar;

fn diagram(bars: &[&[(f64, f64)]]) -> Diagram {
    Diagram::new(bars.iter().map(|bars| bars.iter().map(|&(b, d)| Bar::new(b, d).unwrap()).collect()).collect())
}

fn sample() -> Diagram {
    diagram(&[&[(0.0, f64::INFINITY)], &[(1.5, 20.0)]])
}

fn written(runs: &[(String, Diagram)]) -> [(String, &'static str); 2] {
    let runs: Vec<(String, &Diagram)> = runs.iter().map(|(label, diagram)| (label.clone(), diagram)).collect();
    let (mut csv, mut pers) = (Vec::new(), Vec::new());
    write_csv(&mut csv, &runs).unwrap();
    write_pers(&mut pers, &runs).unwrap();
    [(String::from_utf8(csv).unwrap(), "csv"), (String::from_utf8(pers).unwrap(), "pers")]
}

#[test]
fn writes_the_documented_text() {
    let [csv, pers] = written(&[("alpha=0.2".into(), sample()), ("=1".into(), diagram(&[&[], &[]]))]);
    assert_eq!(csv.0, "run,dim,birth,death\nalpha=0.2,0,0,inf\nalpha=0.2,1,1.5,20\n'=1,1,,\n");
    assert_eq!(pers.0, "# run: alpha=0.2\n0 0 inf\n1 1.5 20\n# run: =1\n");
}

#[test]
fn labels_numbers_and_empty_runs_survive_a_round_trip() {
    let mut random = Random::new(0);
    let mut value = || random.uniform(0.1, 1.0) * libm::exp10(random.uniform(-320.0, 308.0));
    let bars: Vec<_> = (0..200).map(|_| (-value(), value())).collect();
    let runs = [
        (String::new(), diagram(&[])),
        ("a, \"b\"; #c".into(), diagram(&[&[], &bars])),
        ("'-x".into(), diagram(&[])),
        ("#rips".into(), sample()),
    ];
    for runs in [&runs[..], &runs[..1], &runs[2..3]] {
        for (text, extension) in written(runs) {
            let read = parse(&text, extension).unwrap();
            assert_eq!(read.len(), runs.len());
            for (read, run) in read.iter().zip(runs) {
                assert_eq!((&read.0, read.1.bars(0), read.1.bars(1)), (&run.0, run.1.bars(0), run.1.bars(1)));
            }
        }
    }
}

#[test]
fn runs_with_one_label_stay_apart() {
    for (text, extension) in written(&[("rips".into(), sample()), ("rips".into(), sample())]) {
        assert_eq!(parse(&text, extension).unwrap(), [("rips".into(), sample()), ("rips (2)".into(), sample())]);
    }
}

#[test]
fn reads_every_spelling_of_one_diagram() {
    for text in [
        "1 1.5 20\n0 0 inf",
        "# dim birth death\n2  0 0 inf \r\n\n2\t1 1.5e0 20 # a loop\r\n",
        "death,Dimension,birth\nInf,0,0\n20,1.0,1.5\n",
        "\u{feff}sep=;\r\nrun;dim;birth;death\r\n;0;0;inf\r\n;1;1,500;20\r\n;;;\r\n",
        "Bars\r\"dim\",\"birth\",\"death\",note\r0,0,∞\r1,\"1,5\",20,\"a, b\"\r",
        "dim  birth  death\n0 0 inf\n1  1.5  20\n",
        r#"{"runs": [{"x": 1, "diagrams": [[[0, null]], [[1.5, 20]]]}], "format": "boxfilt.run/1"}"#,
    ] {
        assert_eq!(parse(text, "").unwrap(), [(String::new(), sample())], "{text}");
    }
}

#[test]
fn json_runs_are_labelled_by_their_parameter() {
    let text = r#"{"format": "boxfilt.compare/1", "runs": [
        {"alpha": 1, "mass": null, "diagrams": []}, {"filtration": "box", "mass": 0.01, "diagrams": []},
        {"filtration": "rips", "diagrams": []}, {"filtration": "dtm", "dtm_mass": 0.2, "diagrams": []}]}"#;
    let labels: Vec<String> = parse(text, "json").unwrap().into_iter().map(|run| run.0).collect();
    assert_eq!(labels, ["alpha=1", "mass=0.01", "rips", "dtm-mass=0.2"]);
}

#[test]
fn errors_name_the_file_the_line_and_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text, expected) in [
        ("a.pers", "# bars\n1 2\n", "line 2: `birth death` gives no dimension"),
        ("a.pers", "0 0 1\n1 5 2\n", "line 2: (5, 2) is not a bar"),
        ("a.pers", "0 0 1\n1 0 1 2\n", "line 2: 4 values"),
        ("a.pers", "1e18 0 1\n", "line 1: \"1e18\" is not a dimension"),
        ("a.pers", "0 0 nan\n", "line 1: \"nan\" is not a number"),
        ("a.csv", "birth,death\n1,2\n", "line 1: there is no dim column"),
        ("a.csv", "0,1,2\n", "no header"),
        ("a.csv", "dim,birth,death\n0,1,\n", "line 2: \"\" is not a number"),
        ("a.csv", "dim,birth,death\n0,1,5,2,5\n", "line 2: 5 cells"),
        ("a.csv", "dim,birth,death\n0,1,\"1,234\"\n", "line 2: the comma"),
        ("a.csv", "dim;birth;death\n0;0,5;1.234\n", "line 2: the comma"),
        ("a.json", "", "no \"format\""),
        ("a.json", r#"{"format": "boxfilt.run/2", "runs": 3}"#, "upgrade"),
        ("a.json", r#"{"format": "boxfilt.mapper/1"}"#, "holds no diagrams"),
        ("a.json", "{\"format\": \"boxfilt.run/1\",\n\"runs\": [{\"diagrams\": [[[3, 1]]]}]}", "line 2"),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
        let message = Diagram::load(folder.path().join(name)).unwrap_err().to_string();
        assert!(message.contains(name) && message.contains(expected), "{message}");
    }
    assert!(Diagram::load(folder.path().join("absent.pers")).unwrap_err().to_string().contains("absent.pers"));
}
