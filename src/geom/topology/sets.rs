//! Disjoint sets of numbers.

/// Each set is known by one of its members, its root.
pub struct Sets {
    parents: Vec<usize>,
}

impl Sets {
    /// The numbers below `count`, each in a set of its own.
    pub fn new(count: usize) -> Sets {
        Sets { parents: (0..count).collect() }
    }

    /// Adds the next number, in a set of its own.
    pub fn add(&mut self) -> usize {
        self.parents.push(self.parents.len());
        self.parents.len() - 1
    }

    pub fn root(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    /// Unites the sets of two members under the lower root.
    pub fn unite(&mut self, one: usize, other: usize) {
        let (one, other) = (self.root(one), self.root(other));
        self.put_under(one.max(other), one.min(other));
    }

    /// Unites the sets of two roots under the second.
    pub fn put_under(&mut self, root: usize, survivor: usize) {
        self.parents[root] = survivor;
    }

    /// The root of every number.
    pub fn into_roots(mut self) -> Vec<usize> {
        (0..self.parents.len()).map(|member| self.root(member)).collect()
    }
}
