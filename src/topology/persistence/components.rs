//! Union–find in which the elder root survives.

pub(crate) struct Components {
    parents: Vec<u32>,
}

impl Components {
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).collect() }
    }

    #[inline]
    pub fn root(&mut self, mut member: u32) -> u32 {
        while self.parents[member as usize] != member {
            let grandparent = self.parents[self.parents[member as usize] as usize];
            self.parents[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    /// A member of the same component, up to two steps nearer to its root.
    #[inline]
    pub fn ancestor(&self, member: u32) -> u32 {
        self.parents[self.parents[member as usize] as usize]
    }

    /// Joins two components under the root with the lesser age, and returns the other root if they were apart.
    #[inline]
    pub fn join<K: Ord>(&mut self, a: u32, b: u32, age: impl Fn(u32) -> K) -> Option<u32> {
        let (a, b) = (self.root(a), self.root(b));
        if a == b {
            return None;
        }
        let (elder, younger) = if age(a) < age(b) { (a, b) } else { (b, a) };
        self.parents[younger as usize] = elder;
        Some(younger)
    }

    pub fn roots(&self) -> impl Iterator<Item = u32> + '_ {
        (0..).zip(&self.parents).filter_map(|(member, &parent)| (member == parent).then_some(member))
    }
}
