//! A list that shaders append to. Only the entries that they made are read back.

use bytemuck::cast_slice;
use wgpu::Buffer;

use super::records::{Atomic, ListHeader, words};
use crate::base::error::Result;
use crate::base::resources::gpu::{Read, Recorder, Session};

pub(super) struct List {
    pub buffer: Buffer,
    capacity: usize,
    /// The words of an entry.
    width: usize,
}

impl List {
    /// The most entries of a list.
    pub fn room(session: &Session, width: usize) -> usize {
        (session.limits().words - words::<ListHeader>()) / width
    }

    pub fn new(session: &Session, wanted: usize, width: usize) -> Result<Self> {
        let capacity = wanted.clamp(1, Self::room(session, width));
        let list = Self { buffer: session.zeros(words::<ListHeader>() + capacity * width)?, capacity, width };
        list.clear(session).map(|()| list)
    }

    /// For the changes of some boxes: each is a pivot's number, a level and the faces.
    pub fn of_links(session: &Session, pivots: usize, levels: usize, faces: usize) -> Result<Self> {
        Self::new(session, (pivots * levels).min((1 << 23) / (faces + 2)), faces + 2)
    }

    fn clear(&self, session: &Session) -> Result<()> {
        session.write(&self.buffer, &[ListHeader { count: Atomic(0), capacity: self.capacity as i32 }])
    }

    /// The read that `drain` needs.
    pub fn header(&self) -> Read<'_> {
        (&self.buffer, 0..words::<ListHeader>())
    }

    /// Hands over the entries in the order of their appending, and empties the list.
    pub fn drain(&self, session: &Session, header: &[i32], each: impl FnMut(&[i32])) -> Result<()> {
        let count = self.capacity.min(cast_slice::<_, ListHeader>(header)[0].count.0 as usize);
        if count == 0 {
            return Ok(());
        }
        let reads =
            Recorder::new(session).submit(&[(&self.buffer, header.len()..header.len() + count * self.width)])?;
        reads[0].chunks_exact(self.width).for_each(each);
        self.clear(session)
    }
}
