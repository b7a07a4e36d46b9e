use boxfilt_gpu::Reader;

use crate::{assert_refused, gzip};

#[test]
fn faults_name_their_place() {
    for (text, cause) in [
        ("x,y\n1,2\n3,NaN\n", "line 3, column \"y\""),
        ("x,y\r\r1,2\r3,\r", "`skip_invalid"),
        ("1\t2\t3\n4\t\t6\n7\t8\t9\n", "line 2, column 1"),
        ("1,2\n3,4\n5\n6,7\n", "line 3 has 1 value"),
        ("1,2\n3,4\n5,6,7\n", "line 3 has 3 values"),
        ("1,2,a\n3,4,\"b\n5,6,c\n", "line 2 opens a quote"),
        ("x,y\n1,5,2,5\n3,5,4,5\n", "line 1 names 2 columns"),
        ("x\n1,5\n2,25\n", "`decimal"),
        ("1,234\t5\n2,500\t6\n", "`decimal"),
        ("1,5;2,5\n1,234.5;3\n", "line 2"),
        ("1.5 m,2\n2.5 m,3\n", "units"),
        ("(1, 2, 3)\n(4, 5, 6)\n", "brackets"),
        ("x,y\n1,2\nx,y\n3,4\n", "line 3"),
    ] {
        assert_refused("a.csv", text, cause);
    }
}

#[test]
fn a_faulty_first_row_is_not_a_header_or_a_title() {
    for text in [
        "1.o,2\n3,4\n5,6\n",
        "abc,2\n3,4\n",
        "1.o,2.o\n3,4\n",
        "1.o,2\n",
        "1.o\n2\n3\n",
        "O.5\n2\n3\n",
        "NA,NA\n3,4\n",
        "#N/A,2\n3,4\n",
        "1.5\n3,4\n5,6\n",
        "1,2,3\n3,4\n5,6\n",
        "1.5;2\n3,4\n5,6\n",
        "a,1\nb,3,4\nc,5,6\n",
        "a,1..5\nb,3\nc,5\n",
    ] {
        assert_refused("a.csv", text, "line 1");
    }
    assert_refused("a.csv", "x,y\n1,oops\n3,4\n", "line 2");
    assert_refused("a.csv", "x\noops\n3\n4\n", "line 2");
    assert_refused("a.csv", "x,y\noops,again\n3,4\n5,6\n", "line 2");
}

#[test]
fn a_column_that_starts_late_is_not_lost() {
    assert_refused("a.csv", format!("x,y\n{}{}", "1,\n".repeat(60), "1,2\n".repeat(60)), "`columns`");
    assert_refused("a.csv", format!("{}1,2,3\n", "1,,3\n".repeat(60)), "line 61");
}

#[test]
fn files_without_points() {
    for text in ["", " \n", "\u{feff}", "x,y\n", "# only a comment\n", "some\nwords\n"] {
        assert_refused("a.csv", text, "no points");
    }
}

#[test]
fn other_formats_say_how_to_export() {
    let files: [(&str, &[u8]); 5] = [
        ("a.mat", b"MATLAB 5.0 MAT-file"),
        ("-", b"\x89HDF\r\n"),
        ("a.PARQUET", b"PAR1"),
        ("-", b"[[1, 2], [3, 4]]"),
        ("a.bin", &[0, 1, 2, 3, 4, 5]),
    ];
    for (name, bytes) in files {
        assert_refused(name, bytes, "CSV");
    }
}

#[test]
fn distance_matrices() {
    assert_refused("-", "\n1.5,\n2,3,\n4,5,6,\n", "coordinates");
    for text in ["1 2 3\n4 5\n6\n", "0,1.5,2\n1.5,0,3\n2,3,0\n", ",a,b,c\na,0,1.5,2\nb,1.5,0,3\nc,2,3,0\n"] {
        assert_refused("-", text, "distance matrix");
    }
}

#[test]
fn arrays_or_images_in_a_row_are_not_cut_short() {
    assert_refused("-", crate::arrays::plain().repeat(2), "several arrays");
    assert_refused("-", "P2\n2 1 9\n0 9\n".repeat(2), "several images");
}

#[test]
fn an_error_quotes_its_line_and_names_quotes_or_a_footnote() {
    for (text, cause) in [
        ("x,y\n1,2\n3,oops\n5,6\n", "in \"3,oops\""),
        ("x,y\n1,2\n3,4,5\n5,6\n", "in \"3,4,5\""),
        ("x,y\n1,2\n\"3,4\"\n5,6\n", "quotes are the cause"),
        ("x,y\n1,2\n'3','4'\n5,6\n", "quotes are the cause"),
        ("\"1.5,2\"\n\"3,4.5\"\n", "quotes are the cause"),
        ("x,y\n1,2\nSource: a survey\n5,6\n", "footnote"),
    ] {
        assert_refused("a.csv", text, cause);
    }
}

#[test]
fn truncated_gzip() {
    let bytes = gzip("1,2\n".repeat(100).as_bytes());
    assert_refused("a.csv.gz", &bytes[..bytes.len() - 6], "truncated");
}

#[test]
fn paths_that_are_not_files() {
    let folder = tempfile::tempdir().unwrap();
    let message = |path: &std::path::Path| Reader::new().read(path).unwrap_err().to_string();
    assert!(message(folder.path()).contains("is a folder"));
    assert!(message(&folder.path().join("absent.csv")).contains("absent.csv: no such file"));
}
