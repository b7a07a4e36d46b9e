//! One intensity from the channels of a pixel.

use crate::base::message::Notes;

/// Makes intensities, and remembers what they lost.
#[derive(Default)]
pub(super) struct Grey {
    /// Whether the ground behind transparent pixels is white.
    light: bool,
    coloured: bool,
    transparent: bool,
}

impl Grey {
    pub(super) fn new(light: bool) -> Self {
        Self { light, ..Self::default() }
    }

    /// `pixel` is grey or red, green and blue, and then perhaps an opacity of which `opaque` is the most.
    #[inline]
    pub(super) fn of(&mut self, pixel: &[f64], opaque: f64) -> f64 {
        let grey = match *pixel {
            [red, green, blue, ..] if red != green || green != blue => {
                self.coloured = true;
                // The luma of ITU-R BT.601, as Pillow and OpenCV take it.
                0.299 * red + 0.587 * green + 0.114 * blue
            }
            _ => pixel[0],
        };
        match *pixel {
            [_, opacity] | [_, _, _, opacity] if opacity < opaque => {
                self.transparent = true;
                grey * opacity / opaque + if self.light { opaque - opacity } else { 0.0 }
            }
            _ => grey,
        }
    }

    pub(super) fn notes(&self) -> Notes {
        let mut notes = Notes::default();
        notes.extend(self.coloured.then_some("read the colours as grey: 0.299 red + 0.587 green + 0.114 blue"));
        let ground = if self.light { "white" } else { "black" };
        notes.extend(self.transparent.then(|| format!("read the transparent pixels as over {ground}")));
        notes
    }
}
