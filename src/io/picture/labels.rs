//! Writing a label for each pixel, as a TIFF.

use std::io::{self, Write};

/// `shape` is the columns, the rows and any slices, and the labels run along a row first. Each slice is a page.
#[cfg(feature = "formats")]
#[allow(dead_code)]
pub(crate) fn write_label_image(out: &mut dyn Write, shape: &[usize], labels: &[u32]) -> io::Result<()> {
    use tiff::encoder::TiffEncoder;
    use tiff::encoder::colortype::Gray32;

    // The encoder goes back to link the pages, which a stream does not allow.
    let mut file = io::Cursor::new(Vec::with_capacity(size_of_val(labels) + (1 << 16)));
    let mut pages = TiffEncoder::new(&mut file).map_err(io::Error::other)?;
    for slice in labels.chunks_exact(shape[0] * shape[1]) {
        pages.write_image::<Gray32>(shape[0] as u32, shape[1] as u32, slice).map_err(io::Error::other)?;
    }
    out.write_all(file.get_ref())
}

#[cfg(not(feature = "formats"))]
#[allow(dead_code)]
pub(crate) fn write_label_image(_: &mut dyn Write, _: &[usize], _: &[u32]) -> io::Result<()> {
    Err(io::Error::other("this build lacks the TIFF format; build with the feature formats"))
}

#[cfg(all(test, feature = "formats"))]
mod tests {
    use super::*;

    #[test]
    fn labels_read_back_as_they_were() {
        for shape in [&[4, 6][..], &[4, 3, 2]] {
            let (labels, mut file): (Vec<u32>, _) = ((0..24).map(|at| at * 70_000).collect(), Vec::new());
            write_label_image(&mut file, shape, &labels).unwrap();
            let cloud = crate::io::Reader::new().read_from(&file[..], "-").unwrap();
            let (sides, values) = cloud.pixels().unwrap();
            assert!(sides.iter().rev().eq(shape) && values.iter().map(|&value| value as u32).eq(labels));
        }
    }
}
