//! How fast the CPU is doing some work, which an adapter must beat.

/// An adapter must be this many times as fast, so that noise does not decide.
const LEAD: f64 = 1.2;

#[derive(Clone, Debug)]
pub(crate) struct Pace {
    /// The seconds that the CPU has spent, and an estimate of those that it still needs.
    pub spent: f64,
    pub left: f64,
    /// Rising shares of the adapter's work, each with the seconds in which the whole CPU does that much.
    marks: Vec<(f64, f64)>,
}

impl Pace {
    /// For many items of about one cost for each unit of their size. The adapter would take those that are left.
    pub fn steady(spent: f64, done: f64, left: f64) -> Self {
        let left = if done > 0.0 { spent * left / done } else { 0.0 };
        Self { spent, left, marks: vec![(1.0, left)] }
    }

    /// For one job, which the adapter would take from its start.
    pub fn unstarted() -> Self {
        Self { spent: 0.0, left: 0.0, marks: Vec::new() }
    }

    /// Notes that a share of the job is done, by one of `sharers` jobs that have the CPU between them.
    pub fn mark(&mut self, done: f64, spent: f64, sharers: usize) {
        if done > self.marks.last().map_or(0.0, |mark| mark.0) {
            self.marks.push((done, spent / sharers as f64));
            (self.spent, self.left) = (spent, spent * (1.0 - done) / done);
        }
    }
}

#[cfg_attr(not(feature = "gpu"), expect(dead_code))]
impl Pace {
    /// The seconds for which an adapter may run before it is judged. They cover its fixed costs.
    pub fn grace(&self) -> f64 {
        (self.spent / 8.0).min(self.left / 20.0)
    }

    /// Whether an adapter that has done this share in this time is the faster.
    pub fn is_beaten(&self, done: f64, seconds: f64) -> bool {
        let next = self.marks.partition_point(|mark| mark.0 < done);
        let (before, after) = match (next.checked_sub(1).map(|at| self.marks[at]), self.marks.get(next)) {
            (before, Some(&after)) => (before.unwrap_or_default(), after),
            (Some(last), None) => ((0.0, 0.0), last),
            (None, None) => return true,
        };
        LEAD * seconds <= before.1 + (after.1 - before.1) * (done - before.0) / (after.0 - before.0)
    }

    /// Whether this share is as far as the CPU's times are known.
    pub fn is_passed(&self, done: f64) -> bool {
        self.marks.last().is_none_or(|mark| done >= mark.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_adapter_is_compared_with_the_cpu_at_the_same_share_of_the_work() {
        let mut pace = Pace::unstarted();
        // The second tenth takes nine times as long as the first.
        [(0.1, 0.2), (0.1, 5.0), (0.2, 2.0)].into_iter().for_each(|(done, spent)| pace.mark(done, spent, 2));
        assert_eq!((pace.spent, pace.left), (2.0, 8.0));
        assert!(pace.is_beaten(0.1, 0.08) && !pace.is_beaten(0.1, 0.1));
        assert!(pace.is_beaten(0.15, 0.45) && !pace.is_beaten(0.15, 0.5));
        assert!(pace.is_beaten(0.4, 1.6) && !pace.is_beaten(0.4, 1.7));
        assert!(pace.is_passed(0.2) && !pace.is_passed(0.19));

        let pace = Pace::steady(1.0, 10.0, 60.0);
        assert!(pace.left == 6.0 && pace.is_beaten(0.5, 2.4) && !pace.is_beaten(0.5, 2.6));
    }
}
