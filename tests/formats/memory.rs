//! Whatever would not fit is refused, however small its file.

use std::io::{self, Read};

use boxfilt_gpu::{ErrorKind, Reader, Resources, Stage};

use crate::{arrays, gzip, npy};

const ALLOWED: u64 = 4_000_000;

/// A text over and over, which fails the test if it is read far beyond the memory allowed.
struct Endless(&'static [u8], usize);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        assert!(self.1 < 4 * ALLOWED as usize, "the reader did not stop");
        buffer.iter_mut().zip(self.1..).for_each(|(byte, at)| *byte = self.0[at % self.0.len()]);
        self.1 += buffer.len();
        Ok(buffer.len())
    }
}

#[track_caller]
fn assert_too_large(reader: Reader, source: impl Read) {
    let error = reader.max_memory(ALLOWED).read_from(source, "-").unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("`max_memory`"), "{error}");
}

#[test]
fn an_endless_stream_is_refused() {
    let texts: [&[u8]; 5] = [b"1.5,2.5,3.5\n", b"name,2\n", b"1,", b"v 1 2 3\n", b"ply\n"];
    texts.into_iter().for_each(|text| assert_too_large(Reader::new(), Endless(text, 0)));
    assert_too_large(Reader::new().distances(true), Endless(b"1\n", 0));
}

#[test]
fn a_small_file_that_expands_is_refused() {
    let zeros = npy("'|u1'", false, "(1000, 1000)", vec![0; 1_000_000]);
    for file in [gzip(&zeros), arrays::zip(&[("a.npy", &zeros)]), gzip("0,0\n".repeat(500_000).as_bytes())] {
        assert!(file.len() < 50_000);
        assert_too_large(Reader::new(), &file[..]);
    }
}

/// A workbook of one OpenDocument row, repeated.
#[cfg(feature = "formats")]
fn repeated(rows: usize, columns: usize) -> Vec<u8> {
    let content = format!(
        r#"<table:table table:name="S"><table:table-row table:number-rows-repeated="{rows}"><table:table-cell \
        table:number-columns-repeated="{columns}" office:value-type="float" office:value="1.5"/></table:table-row>\
        </table:table>"#
    );
    let (kind, content) = (b"application/vnd.oasis.opendocument.spreadsheet", content.replace("\\\n", ""));
    arrays::zip(&[("mimetype", kind), ("META-INF/manifest.xml", b""), ("content.xml", content.as_bytes())])
}

#[cfg(feature = "formats")]
#[test]
fn a_sheet_s_repeats_are_counted() {
    assert_eq!(Reader::new().read_from(&repeated(3, 2)[..], "-").unwrap().coordinates(), [1.5; 6]);
    assert_too_large(Reader::new(), &repeated(100_000, 900)[..]);
}

#[test]
fn what_fits_is_read() {
    let text = "1.5,2.5\n".repeat(200_000);
    assert_eq!(Reader::new().max_memory(ALLOWED).read_from(text.as_bytes(), "-").unwrap().len(), 200_000);
}

#[test]
fn a_reading_reports_its_progress_and_can_be_cancelled() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "1.5,2.5\n".repeat(10_000)).unwrap();
    let (sender, reports) = std::sync::mpsc::channel();
    let resources = Resources::new().on_progress(move |stage, done| sender.send((stage, done)).unwrap());
    assert_eq!(Reader::new().resources(resources).read(&file).unwrap().len(), 10_000);
    assert_eq!(reports.iter().last(), Some((Stage::Reading, 1.0)));
    let cancelled = Reader::new().resources(Resources::new().cancel_when(|| true)).read(&file);
    assert_eq!(cancelled.unwrap_err().kind(), ErrorKind::Cancelled);
}

#[cfg(feature = "formats")]
#[test]
fn a_workbook_with_one_huge_cell_is_refused() {
    let sheet = format!("<worksheet><sheetData><row><c t=\"str\"><v>{}", "a".repeat(ALLOWED as usize));
    let file = arrays::zip(&[("xl/workbook.xml", b""), ("xl/worksheets/sheet1.xml", sheet.as_bytes())]);
    assert_too_large(Reader::new(), &file[..]);
}

#[cfg(feature = "formats")]
#[test]
fn a_png_too_short_for_its_size_is_refused() {
    let chunk = |content: &[u8]| {
        let mut sum = flate2::Crc::new();
        sum.update(content);
        [&(content.len() as u32 - 4).to_be_bytes(), content, &sum.sum().to_be_bytes()].concat()
    };
    let header = chunk(b"IHDR\0\0\x08\0\0\0\x08\0\x08\0\0\0\0");
    let file = [b"\x89PNG\r\n\x1a\n".into(), header, chunk(b"IDAT\x78\x9c\x03\0\0\0\0\x01"), chunk(b"IEND")].concat();
    assert_too_large(Reader::new(), &file[..]);
    crate::assert_refused("-", file, "too short for 2048 × 2048 pixels");
}

/// The pages have no pixels, so decoding any would give another error.
#[cfg(feature = "formats")]
#[test]
fn a_tiff_of_many_pages_is_refused_before_any_is_decoded() {
    let mut file = b"II*\0\x08\0\0\0".to_vec();
    for page in 1..=20_000 {
        file.extend(b"\x02\0\0\x01\x03\0\x01\0\0\0\x40\0\0\0\x01\x01\x03\0\x01\0\0\0\x40\0\0\0");
        file.extend(if page < 20_000 { file.len() as u32 + 4 } else { 0 }.to_le_bytes());
    }
    assert_too_large(Reader::new(), &file[..]);
}
