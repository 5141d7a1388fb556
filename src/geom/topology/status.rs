//! The edges that the sweep line meets, from bottom to top, with a cursor between two of them.

/// A chunk is split when it outgrows this, which keeps insertion cheap however many edges there are.
const LONGEST_CHUNK: usize = 256;

/// Edge numbers in order.
#[derive(Default)]
pub struct Status {
    /// None is empty.
    chunks: Vec<Vec<usize>>,
    /// With `offset`, the edge above the cursor; one past the last chunk if there is none.
    chunk: usize,
    offset: usize,
}

impl Status {
    /// Puts the cursor over all the edges that are `below`.
    pub fn seek(&mut self, below: impl Fn(usize) -> bool) {
        self.chunk = self.chunks.partition_point(|chunk| below(chunk[chunk.len() - 1]));
        let chunk = self.chunks.get(self.chunk);
        self.offset = chunk.map_or(0, |chunk| chunk.partition_point(|&edge| below(edge)));
    }

    pub fn above(&self) -> Option<usize> {
        self.chunks.get(self.chunk).map(|chunk| chunk[self.offset])
    }

    pub fn below(&self) -> Option<usize> {
        self.position_below().map(|(chunk, offset)| self.chunks[chunk][offset])
    }

    /// Removes the edge above the cursor, which must exist.
    pub fn remove_above(&mut self) {
        self.chunks[self.chunk].remove(self.offset);
        if self.chunks[self.chunk].is_empty() {
            self.chunks.remove(self.chunk);
        } else {
            self.leave_end_of_chunk();
        }
    }

    pub fn remove_below(&mut self) {
        if let Some(position) = self.position_below() {
            (self.chunk, self.offset) = position;
            self.remove_above();
        }
    }

    pub fn insert_below(&mut self, edge: usize) {
        if let Some((chunk, offset)) = self.position_below() {
            (self.chunk, self.offset) = (chunk, offset + 1);
        } else if self.chunks.is_empty() {
            self.chunks.push(Vec::new());
        }
        let chunk = &mut self.chunks[self.chunk];
        chunk.insert(self.offset, edge);
        self.offset += 1;
        if chunk.len() > LONGEST_CHUNK {
            let upper_half = chunk.split_off(LONGEST_CHUNK / 2);
            self.chunks.insert(self.chunk + 1, upper_half);
        }
        self.leave_end_of_chunk();
    }

    fn position_below(&self) -> Option<(usize, usize)> {
        if self.offset > 0 {
            return Some((self.chunk, self.offset - 1));
        }
        self.chunk.checked_sub(1).map(|chunk| (chunk, self.chunks[chunk].len() - 1))
    }

    fn leave_end_of_chunk(&mut self) {
        while let Some(chunk) = self.chunks.get(self.chunk).filter(|c| self.offset >= c.len()) {
            self.offset -= chunk.len();
            self.chunk += 1;
        }
    }
}
