//! An allocator for the front ends that asks Linux for huge pages. Taking memory 4 kB at a time is about half the work
//! on an image. Other systems get their own allocator.

#[cfg(not(target_os = "linux"))]
pub use std::alloc::System as Allocator;

#[cfg(target_os = "linux")]
pub use linux::Allocator;

#[cfg(target_os = "linux")]
mod linux {
    use std::alloc::{GlobalAlloc, Layout, System};
    use std::ffi::c_void;
    use std::ptr::null_mut;

    use libc::{MADV_HUGEPAGE, MAP_ANONYMOUS, MAP_FAILED, MAP_PRIVATE, MREMAP_MAYMOVE, PROT_READ, PROT_WRITE};

    const PAGE: usize = 1 << 12;
    const HUGE_PAGE: usize = 1 << 21;

    /// The system's allocator, but that a large block is a mapping of its own.
    pub struct Allocator;

    fn is_large(size: usize, layout: Layout) -> bool {
        size >= HUGE_PAGE && layout.align() <= PAGE
    }

    /// That of a block's mapping. It takes a last huge page whole if it fills half of it.
    fn length(size: usize) -> usize {
        size.max((size + HUGE_PAGE / 2) / HUGE_PAGE * HUGE_PAGE)
    }

    /// A block of `size` bytes, from a way to map a length. The kernel aligns a mapping only if it is whole huge pages.
    fn mapped(size: usize, map: impl FnOnce(usize) -> *mut c_void) -> *mut u8 {
        let whole = size.next_multiple_of(HUGE_PAGE);
        let block = map(whole);
        if block == MAP_FAILED {
            return null_mut();
        }
        // SAFETY: the mapping is new and `whole` bytes long. Neither call moves it or changes its first `size` bytes.
        unsafe {
            libc::mremap(block, whole, length(size), 0);
            libc::madvise(block, length(size), MADV_HUGEPAGE);
        }
        block.cast()
    }

    // SAFETY: a block's layout says whether it is a mapping, which is aligned to a page and starts as zeros.
    unsafe impl GlobalAlloc for Allocator {
        #[inline]
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            unsafe { if is_large(layout.size(), layout) { self.alloc_zeroed(layout) } else { System.alloc(layout) } }
        }

        unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
            if !is_large(layout.size(), layout) {
                return unsafe { System.alloc_zeroed(layout) };
            }
            let (access, kind) = (PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS);
            mapped(layout.size(), |whole| unsafe { libc::mmap(null_mut(), whole, access, kind, -1, 0) })
        }

        #[inline]
        unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
            match is_large(layout.size(), layout) {
                true => _ = unsafe { libc::munmap(block.cast(), length(layout.size())) },
                false => unsafe { System.dealloc(block, layout) },
            }
        }

        unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
            match (is_large(layout.size(), layout), is_large(size, layout)) {
                (false, false) => unsafe { System.realloc(block, layout, size) },
                (true, true) => mapped(size, |whole| unsafe {
                    libc::mremap(block.cast(), length(layout.size()), whole, MREMAP_MAYMOVE)
                }),
                _ => unsafe {
                    let new = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                    if !new.is_null() {
                        new.copy_from_nonoverlapping(block, size.min(layout.size()));
                        self.dealloc(block, layout);
                    }
                    new
                },
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::alloc::{GlobalAlloc, Layout};

    use super::Allocator;

    #[test]
    fn a_block_keeps_its_bytes_as_it_grows_and_shrinks() {
        let sizes = [3_000_001, 9_900_000, 1 << 21, 5_000, 100, (1 << 21) - 1, 1 << 22, 2_500_000];
        let layout = |size| Layout::from_size_align(size, 64).unwrap();
        let byte = |at: usize| (at % 251) as u8;
        // SAFETY: each call is given the layout that the block has.
        unsafe {
            let mut block = Allocator.alloc_zeroed(layout(sizes[0]));
            assert!(std::slice::from_raw_parts(block, sizes[0]).iter().all(|&own| own == 0));
            for pair in sizes.windows(2) {
                (0..pair[0]).for_each(|at| block.add(at).write(byte(at)));
                block = Allocator.realloc(block, layout(pair[0]), pair[1]);
                assert!(block.addr().is_multiple_of(64));
                assert!((0..pair[0].min(pair[1])).all(|at| block.add(at).read() == byte(at)), "{pair:?}");
            }
            assert!(Allocator.realloc(block, layout(sizes[7]), 1 << 62).is_null());
            assert_eq!(block.add(300).read(), byte(300));
            Allocator.dealloc(block, layout(sizes[7]));
        }
    }
}
