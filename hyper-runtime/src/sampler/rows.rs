//! Bytes of varying length that go with the samples of a column, such as the items of sequences.

/// A column has one row for each sample, or none at all.
#[derive(Debug, Default, PartialEq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Rows {
    /// The bytes after the last end belong to the row that is being written.
    pub bytes: Vec<u8>,
    ends: Vec<usize>,
    /// Whether the rows mean something only in the process that drew them.
    pub are_local: bool,
}

impl Rows {
    pub fn new(are_local: bool) -> Self {
        Rows { are_local, ..Rows::default() }
    }

    #[inline]
    pub fn end_row(&mut self) {
        self.ends.push(self.bytes.len());
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u8] {
        &self.bytes[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    pub fn truncate(&mut self, count: usize) {
        self.ends.truncate(count);
        self.bytes.truncate(self.ends.last().copied().unwrap_or(0));
    }

    pub fn append(&mut self, more: &Rows) {
        self.ends.extend(more.ends.iter().map(|end| self.bytes.len() + end));
        self.bytes.extend(&more.bytes);
        self.are_local |= more.are_local;
    }
}
