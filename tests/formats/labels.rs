use boxfilt_gpu::{Result, read_labels};

use crate::{gzip, npy};

fn labels(content: impl AsRef<[u8]>) -> Result<Vec<String>> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("labels.txt");
    std::fs::write(&path, content).unwrap();
    read_labels(path, 3)
}

#[test]
fn numbers() {
    for text in [
        "2\n-1\n2",
        "\u{feff}cluster\r\n2\r\n-1\r\n2\r\n\r\n",
        "# k\n2.000e+00\n-1.000e+00\n2.000e+00\n",
        ",0\n0,2\n1,-1\n2,2\n",
        ",k\n7,2\n3,-1\n9,2\n",
        "0\t2\n1\t-1\n2\t2\n",
        "\"x\"\n\"1\" 2\n\"2\" -1\n\"3\" 2\n",
        "2 -1 2\n",
    ] {
        assert_eq!(labels(text).unwrap(), ["2", "-1", "2"], "{text:?}");
        assert_eq!(labels(gzip(text.as_bytes())).unwrap(), ["2", "-1", "2"]);
    }
    assert_eq!(labels(npy("'|i1'", false, "(3,)", [2, 255, 2])).unwrap(), ["2", "-1", "2"]);
}

#[test]
fn words() {
    assert_eq!(labels("kind\nleft arm\n\"a, b\"\n#ff0000\n").unwrap(), ["left arm", "a, b", "#ff0000"]);
    assert_eq!(labels("group 1\ngroup 2\ngroup 1\n").unwrap(), ["group 1", "group 2", "group 1"]);
    assert!(labels(b"\xe9\nb\nc\n").unwrap_err().to_string().contains("save the file as UTF-8"));
    let data = "a\0béc\0".chars().flat_map(|c| u32::from(c).to_le_bytes());
    assert_eq!(labels(npy("'<U2'", false, "(3,)", data)).unwrap(), ["a", "bé", "c"]);
}

#[test]
fn wrong_lists() {
    for (text, cause) in [
        ("0\n1\n1\n0\n", "4 labels, but the input has 3 rows"),
        ("a\nb\nb\na\n", "4 labels"),
        ("cluster\n0\n1\n", "2 labels"),
        ("", "0 labels"),
        ("0\nnan\n1\n", "row 1"),
        ("1.5,2\n3,4\n5,6\n", "2 columns"),
    ] {
        let message = labels(text).unwrap_err().to_string();
        assert!(message.contains("labels.txt") && message.contains(cause), "{text:?}: {message}");
    }
}
