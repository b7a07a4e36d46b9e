use boxfilt_gpu::{ErrorKind, Format, Reader};

use crate::{POINTS, assert_note, assert_points, assert_refused, gzip, read};

const PLAIN: &str = "1.5,-2,0.25\n3,4.5,-1\n0,7,2.5\n";

/// The plain table under a header, with `{}` in `row` standing for its cells and `@` for its number.
fn table(header: &str, row: &str) -> String {
    let rows = PLAIN.lines().enumerate().map(|(at, line)| row.replace("{}", line).replace('@', &at.to_string()) + "\n");
    header.to_owned() + &rows.collect::<String>()
}

#[test]
fn dialects() {
    for text in [
        PLAIN.trim_end().to_owned(),
        PLAIN.replace(',', " ,  "),
        PLAIN.replace(',', "|"),
        PLAIN.replace(',', " \t ").replace('\n', "  \r"),
        PLAIN.replace(',', " ").replace('.', ","),
        PLAIN.replace(',', "\t").replace('.', ","),
        PLAIN.replace('-', "\u{2212}"),
        PLAIN.replace("1.5", "0.15D+01"),
        PLAIN.replace("1.5", "15.*^-1").replace("4.5", "4.5`20."),
        PLAIN.replace("0.25", "2.5e-001"),
        format!("x,y,z\n3\n{PLAIN}"),
        format!("3 3\n{}", PLAIN.replace(',', " ")),
        format!("3 rbox 3 D3\n3\n{}", PLAIN.replace(',', " ")),
        format!("sep=;\n{}", PLAIN.replace(',', ";")),
        format!("{PLAIN},,\n\n\x1a"),
        table("", "{},"),
        table("", ",{}"),
        table("", "{} # remark"),
        table("% a\n// b\n", "{}\n# c\n  "),
        "\"1,5\",-2,\"0,25\"\n3,\"4,5\",-1\n0, \"7\" ,\"2,5\"\n".to_owned(),
    ] {
        assert_points("-", text);
    }
}

#[test]
fn encodings_and_gzip() {
    let text = table("é,y,z\n", "{}");
    let utf16 =
        |mark: &str, bytes: fn(u16) -> [u8; 2]| format!("{mark}{text}").encode_utf16().flat_map(bytes).collect();
    let files: [Vec<u8>; 3] =
        [format!("\u{feff}{text}").into(), utf16("\u{feff}", u16::to_le_bytes), utf16("\u{feff}", u16::to_be_bytes)];
    for bytes in files {
        assert_eq!(assert_points("a.CSV", &bytes).axes()[0], "é");
        assert_points("a.csv.GZ", gzip(&bytes));
        assert_points("-", [gzip(&bytes[..10]), gzip(&bytes[10..]), vec![0; 512]].concat());
    }
    assert_refused("a.csv", utf16("", u16::to_le_bytes), "UTF-8");
    let single_byte = [b"\xe9,y,z\n", PLAIN.as_bytes()].concat();
    assert_note(&assert_points("a.csv", &single_byte), "UTF-8");
    let named = Reader::new().columns(["é"]).read_from(&single_byte[..], "-");
    assert!(named.unwrap_err().to_string().contains("save the file as UTF-8"));
}

#[test]
fn headers_name_the_axes() {
    for header in [
        "a,b,c\n",
        "# a,b,c\n",
        "//a b c\n",
        "Scan 2, second pass\n\na, b, c\n",
        "Report,,\n,,\na,b,c\n",
        "Samples,3\na,b,c\n",
        "Place,,Height\na,b,c\n",
        "a,b,c\nmm,mm,(s)\n",
    ] {
        assert_eq!(assert_points("-", table(header, "{}")).axes(), ["a", "b", "c"], "{header:?}");
    }
}

#[test]
fn indexes_and_text_are_set_aside() {
    for (text, name) in [
        (table(",x,y,z\n", "@,{}"), "index"),
        (table(",0,1,2\n", "@,{}"), "index"),
        (table("x,y,z,\n", "{},@"), "index"),
        (table("Unnamed: 0,x,y,z\n", "1@,{}"), "Unnamed: 0"),
        (table("id,x,y,z\n", "@,{}"), "id"),
        (table("#,x,y,z\n", "@,{}"), "#"),
        (table("name,x,y,z\n", "#@,{}"), "name"),
        (table("name,x,y,z\n", "p@,{}").replace("p1", "#1"), "name"),
        (table("\"x\",\"y\",\"z\"\n", "\"@\",{}").replace(',', " "), "index"),
        (table("x,y,z\n", "row@,{}"), "index"),
        ("x y z\n7 1.5 -2 0.25\n2 3 4.5 -1\n5 0 7 2.5\n".to_owned(), "index"),
        (table("\"\",\"1\",\"2\",\"3\"\n", "\"@\",{}"), "index"),
        (table("Comp.1,Comp.2,Comp.3,code\n", "{},1@b").replace("11b", "7"), "code"),
        (table(" 0 1 2\n", "@,{}").replace(',', " "), "index"),
        (table("0,1,2,kind\n", "{},a"), "kind"),
        (table("when,x,y,z\n", "2024-01-0@ 10:00,{}"), "when"),
        (table("", "Sample @,{}").replace(',', "\t"), "0"),
        (table("x,y,z,r,g,b\n", "{},255,0,@"), "r"),
    ] {
        let cloud = assert_points("-", &text);
        assert_eq!(cloud.attributes()[0].name(), name, "{text:?}");
        assert_note(&cloud, "set aside");
    }
}

#[test]
fn quoted_text_is_kept() {
    let cloud = read("-", "x,label\n1,\"b, c\"\n2,\"say \"\"hi\"\"\"\n3,\"two\nlines\"\n4,5\" disk\n").unwrap();
    assert_eq!(cloud.attributes()[0].texts().unwrap(), ["b, c", "say \"hi\"", "two\nlines", "5\" disk"]);
    assert_note(&cloud, "line break");
}

#[test]
fn a_stray_quote_swallows_no_rows() {
    assert_points("-", "\"a,1.5,-2,0.25\n\"b\",3,4.5,-1\nc,0,7,2.5\n");
}

#[test]
fn column_numbers_are_a_header_only_above_decimals() {
    assert_note(&assert_points("-", table("0,1,2\n", "{}")), "`header = false`");
    let whole = read("-", "0,1,2\n5,3,4\n").unwrap();
    assert_eq!(whole.len(), 2);
    assert_note(&whole, "`header = true`");
    assert_eq!(read("-", table("0.0,1.0,2.0\n", "{}")).unwrap().len(), 4);
}

#[test]
fn smallest_tables() {
    for (text, dimension, values) in
        [("0\n3\n", 1, &[0.0, 3.0][..]), ("0\n1.5", 1, &[0.0, 1.5]), ("0,1", 2, &[0.0, 1.0]), ("x\n7", 1, &[7.0])]
    {
        let cloud = read("-", text).unwrap();
        assert_eq!((cloud.dimension(), cloud.coordinates()), (dimension, values));
    }
}

#[test]
fn each_decision_gets_a_note() {
    for (text, words) in [
        ("x,y,cluster\n1.5,2,0\n3,4,1\n", "\"cluster\" (labels)"),
        ("name,x\na,1\nb,2\nTotal,3\n", "summary"),
        ("1,2,\n3,4,\n", "without a name or values"),
        ("Two words\n5 2 3\n7 5 6\n", "skipped 1 line"),
    ] {
        assert_note(&read("-", text).unwrap(), words);
    }
    assert_eq!(assert_points("-", PLAIN).messages(), []);
}

#[test]
fn options_override_guesses() {
    let with = |reader: Reader, text: &str| reader.read_from(text.as_bytes(), "a.ply").unwrap();
    let reader = || Reader::new().format(Format::Table);
    assert_eq!(with(reader().header(true), &table("7,8,9\n", "{}")).axes(), ["7", "8", "9"]);
    assert_eq!(with(reader().header(false), &table("0,1,2\n", "{}")).len(), 4);
    assert_eq!(with(reader().delimiter(':'), &PLAIN.replace(',', ":")).coordinates(), POINTS);
    assert_eq!(with(reader().decimal(','), "1,5\n2\n").coordinates(), [1.5, 2.0]);
    let chosen = with(reader().columns(["2", "0"]), ",0,1\n0,1.5,2.5\n1,3.5,4.5\n");
    assert_eq!(chosen.coordinates(), [2.5, 1.5, 4.5, 3.5], "the name 0 wins over the position");
    assert_eq!(chosen.attributes()[0].numbers().unwrap(), [0.0, 1.0]);
    let mixed = with(reader().columns(["x"]), "x,k\n1,1\n2,2\n3,other\n");
    assert_eq!(mixed.attributes()[0].texts().unwrap(), ["1", "2", "other"]);
}

#[test]
fn bad_options_are_usage_errors() {
    let reader = Reader::new;
    for (reader, flag) in [
        (reader().columns(["3"]), "`columns`"),
        (reader().columns(["0", "0"]), "`columns`"),
        (reader().columns([""; 0]), "`columns`"),
        (reader().delimiter('é'), "`delimiter`"),
        (reader().decimal(';'), "`decimal"),
        (reader().array("a"), "`array`"),
    ] {
        let error = reader.read_from(PLAIN.as_bytes(), "-").unwrap_err();
        assert!(error.kind() == ErrorKind::Usage && error.to_string().contains(flag), "{error}");
    }
}

#[test]
fn invalid_rows_can_be_skipped() {
    let reader = Reader::new().skip_invalid(true);
    let cloud = reader.read_from(&b"x,y,k\n#N/A,1,a\n1,2,b\n3,,c\n1e999,4,d\n5,6,e\n"[..], "-").unwrap();
    assert_eq!((cloud.coordinates(), cloud.skipped_rows()), (&[1.0, 2.0, 5.0, 6.0][..], &[0, 2, 3][..]));
    assert_eq!(cloud.attributes()[0].texts().unwrap(), ["b", "e"]);
    assert_note(&cloud, "skipped 3 rows");
    assert!(reader.read_from(&b"1,2\n3,4.o\n"[..], "-").is_err());
}

#[test]
fn any_number_of_columns_is_read() {
    assert_eq!(read("a.csv", ("1.5,".repeat(9999) + "2\n").repeat(20)).unwrap().dimension(), 10_000);
}

#[test]
fn a_column_that_starts_blank_is_still_numbers() {
    let cloud = read("-", format!("x,y,age\n{}3,4,7.5\n5,6,1.#QNAN\n", "1,2,\n".repeat(45))).unwrap();
    let ages = cloud.attributes()[0].numbers().unwrap();
    assert_eq!(ages.iter().filter(|age| !age.is_nan()).collect::<Vec<_>>(), [&7.5]);
}

#[test]
fn a_column_gives_weights() {
    let weighted =
        |name: &str, text: &str| Reader::new().weights("w").skip_invalid(true).read_from(text.as_bytes(), name);
    let cloud = weighted("-", "x,w,y\n1,2,3\n4,0,5\n,1,1\n6,0.5,7\n").unwrap();
    assert_eq!((cloud.coordinates(), cloud.weights()), (&[1.0, 3.0, 6.0, 7.0][..], Some(vec![2.0, 0.5])));
    assert_eq!(cloud.row(1), 3);
    let ply = "ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nproperty float w\nend_header\n1 1\n2 ";
    for bad in ["-1", "NaN", "inf", "heavy"] {
        for (text, line) in [(format!("x,w\n1,1\n2,{bad}\n3,1\n"), "line 3"), (format!("{ply}{bad}\n"), "line 8")] {
            let message = weighted("-", &text).unwrap_err().to_string();
            assert!(message.contains(&format!("{line}, column \"w\"")), "{message}");
        }
    }
    assert!(weighted("-", "x,w\n1,1\n2,\n").unwrap_err().to_string().contains("line 3"));
    assert_eq!(weighted("-", "x,y\n1,1\n").unwrap_err().kind(), ErrorKind::Usage);
}

/// Long enough for several batches, with cuts inside quotes and between CR and LF.
#[test]
fn long_tables_are_the_same_on_any_thread_count() {
    const ROWS: usize = 150_000;
    let value = |row: usize| if row % 1000 == 999 { f64::NAN } else { row as f64 / 7.0 };
    let label = |row: usize| if row % 50_000 < 9000 { "\"a\r\n1,2,b\"" } else { "c" };
    let text: String = (0..ROWS).map(|row| format!("{},{row}.5,{}\r\n", value(row), label(row))).collect();
    let kept = (0..ROWS).filter(|&row| !value(row).is_nan());
    let expected: Vec<f64> = kept.flat_map(|row| [value(row), row as f64 + 0.5]).collect();
    let reader = Reader::new().skip_invalid(true);
    for threads in [1, 3] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let cloud = pool.install(|| reader.read_from(text.as_bytes(), "-")).unwrap();
        assert!(cloud.coordinates() == expected);
        assert!(cloud.skipped_rows().iter().copied().eq((999..ROWS).step_by(1000)));
    }
    let error = reader.read_from(format!("{text}1,x,c\r\n").as_bytes(), "-").unwrap_err();
    assert!(error.to_string().contains(&format!("line {},", text.lines().count() + 1)), "{error}");
}
