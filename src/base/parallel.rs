//! Parallel loops that share one copy of the scheduler.
//!
//! Each of rayon's iterator chains compiles its own copy, which is much of the time that a build takes. These pass the
//! work through `dyn` once for each part, and their results do not depend on the number of threads.

use std::ops::Range;
use std::sync::Mutex;

use rayon::prelude::*;

use super::error::Result;

/// Enough parts for each thread that uneven ones even out.
const PARTS_PER_THREAD: usize = 16;

#[inline(never)]
fn each_index(count: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(work);
}

/// The work on each item, in order. Every item is a task of its own, so it should take some microseconds or more.
pub(crate) fn tasks<I: Send, T: Send>(items: impl IntoIterator<Item = I>, work: impl Fn(I) -> T + Sync) -> Vec<T> {
    let slots: Vec<_> = items.into_iter().map(|item| Mutex::new((Some(item), None))).collect();
    each_index(slots.len(), &|index| {
        let mut slot = slots[index].lock().expect("only this task takes its slot");
        slot.1 = slot.0.take().map(&work);
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1).collect()
}

/// The same, or the error of the first item that has one.
pub(crate) fn try_tasks<I: Send, T: Send>(
    items: impl IntoIterator<Item = I>,
    work: impl Fn(I) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    tasks(items, work).into_iter().collect()
}

/// The work on consecutive ranges that make up `0..count`. Their lengths depend on the number of threads.
pub(crate) fn ranges<T: Send>(count: usize, work: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
    let length = count.div_ceil(PARTS_PER_THREAD * rayon::current_num_threads()).max(1);
    tasks((0..count).step_by(length), |start| work(start..count.min(start + length)))
}

/// Consecutive parts of some items with these lengths, for tasks to fill.
pub(crate) fn parts<T>(
    mut items: &mut [T],
    lengths: impl IntoIterator<Item = usize>,
) -> impl Iterator<Item = &mut [T]> {
    lengths.into_iter().map(move |length| items.split_off_mut(..length).expect("the lengths add up to the items"))
}

/// The work on each index, in order.
pub(crate) fn map<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let mut all = Vec::with_capacity(count);
    ranges(count, |range| range.map(&work).collect::<Vec<T>>()).iter_mut().for_each(|part| all.append(part));
    all
}

/// The same, or the error of the first index that has one.
pub(crate) fn try_map<T: Send>(count: usize, work: impl Fn(usize) -> Result<T> + Sync) -> Result<Vec<T>> {
    let mut all = Vec::with_capacity(count);
    for part in ranges(count, |range| range.map(&work).collect::<Result<Vec<T>>>()) {
        all.append(&mut part?);
    }
    Ok(all)
}

#[inline(never)]
fn both(a: &mut (dyn FnMut() + Send), b: &mut (dyn FnMut() + Send)) {
    rayon::join(a, b);
}

/// Two pieces of work, side by side if a thread is free.
pub(crate) fn join<A: Send, B: Send>(a: impl FnOnce() -> A + Send, b: impl FnOnce() -> B + Send) -> (A, B) {
    let (mut a, mut b, mut of_a, mut of_b) = (Some(a), Some(b), None, None);
    both(&mut || of_a = a.take().map(|a| a()), &mut || of_b = b.take().map(|b| b()));
    of_a.zip(of_b).expect("both have run")
}

/// Sorts integers. Callers pack their keys into `u64` or `u128`, so that two copies of the sort serve them all.
pub(crate) fn sort<K: Ord + Send + Into<u128>>(keys: &mut [K]) {
    keys.par_sort_unstable();
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::error::Error;

    #[test]
    fn results_keep_the_order_of_the_items() {
        for count in [0, 1, 7, 1000] {
            assert_eq!(map(count, |index| 2 * index), Vec::from_iter((0..2 * count).step_by(2)));
        }
        let mut values = [1; 10];
        assert_eq!(tasks(values.chunks_mut(4), |chunk| (chunk.fill(2), chunk.len()).1), [4, 4, 2]);
        assert_eq!(values, [2; 10]);
        assert_eq!(join(|| 1, || "two"), (1, "two"));
    }

    #[test]
    fn the_first_error_is_the_one_returned() {
        let failing = |index| if index % 300 == 299 { Err(Error::usage(format!("at {index}"))) } else { Ok(()) };
        assert_eq!(try_map(1000, failing).unwrap_err().to_string(), "at 299");
    }
}
