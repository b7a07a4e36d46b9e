//! Vector instructions, chosen at run time.

/// Runs `work` compiled for the widest vectors of this processor. That holds only for code inlined into it, so the
/// closure and what it calls are marked `#[inline(always)]`.
#[inline(always)]
pub(crate) fn widest<T>(work: impl FnMut() -> T) -> T {
    // Given the closure itself, pulp calls it through a shim that is not inlined, and the vectors are lost.
    struct Work<F>(F);

    impl<T, F: FnMut() -> T> pulp::WithSimd for Work<F> {
        type Output = T;

        #[inline(always)]
        fn with_simd<S: pulp::Simd>(mut self, _: S) -> T {
            (self.0)()
        }
    }

    pulp::Arch::new().dispatch(Work(work))
}

/// `array::from_fn`, but always inlined, so that it takes the vector instructions chosen for its caller.
#[inline(always)]
pub(crate) fn lanes<T: Copy + Default, const L: usize>(mut lane: impl FnMut(usize) -> T) -> [T; L] {
    let mut lanes = [T::default(); L];
    for (i, value) in lanes.iter_mut().enumerate() {
        *value = lane(i);
    }
    lanes
}
