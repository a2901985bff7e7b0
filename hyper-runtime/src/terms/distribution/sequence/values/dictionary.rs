//! Gives codes to items that are not numbers.
//!
//! The items form a search tree, and the code of each is its path from the root, so codes keep the
//! order and never change. Items are told apart by `Eq`, never by hash alone. An item that the tree
//! cannot take gets the code of the place where it would have gone, which then stays empty for good.
//! The low bits of that code tell it from the other such items of its sample.

use super::Opaque;
use crate::terms::distribution::sequence::row::{MAX_ITEMS, UNKEPT_BITS};

const ROOT: u128 = 1 << 127;
/// A sequence that is kept takes this much memory besides its items.
const BYTES_PER_SEQUENCE: usize = 128;

#[derive(Clone, Copy)]
struct Node {
    /// The item is at `at` in the kept sequence with this index.
    sequence: u32,
    at: u32,
    hash: u64,
    /// The root is no child, so 0 stands for none.
    children: [u32; 2],
}

#[derive(Clone)]
pub(in crate::terms) struct Dictionary {
    nodes: Vec<Node>,
    /// The nodes, and the sequences that were kept for their sake, may take this many more bytes.
    room: usize,
}

/// Where the search for an item ended.
enum Place {
    Found(u128),
    /// The item would have this code, as this child of this node.
    Empty(u128, Option<(usize, usize)>),
}

impl Dictionary {
    pub fn new(room: usize) -> Self {
        Dictionary { nodes: Vec::new(), room }
    }

    /// A full dictionary never changes again.
    pub fn is_full(&self) -> bool {
        self.room == 0
    }

    fn find<'v, V: 'v>(
        &self,
        items: &Opaque<V>,
        kept: &impl Fn(u32) -> &'v V,
        (value, at, hash): (&V, usize, u64),
    ) -> Place {
        let (mut code, mut parent) = (ROOT, None);
        let mut next = (!self.nodes.is_empty()).then_some(0);
        while let Some(index) = next {
            let node = self.nodes[index];
            let pair = [(value, at), (kept(node.sequence), node.at as usize)];
            if node.hash == hash && (items.equal)(pair) {
                return Place::Found(code);
            }
            let is_after = items.order.map_or(hash >= node.hash, |order| order(pair).is_ge());
            code = child(code, is_after);
            parent = Some((index, usize::from(is_after)));
            next = Some(node.children[usize::from(is_after)] as usize).filter(|&child| child != 0);
        }
        Place::Empty(code, parent)
    }

    /// Appends the codes of the items of `value`. If it is kept, `index` has its place and its bytes,
    /// and new items are added while there is room.
    pub fn encode<'v, V: 'v>(
        &mut self,
        items: &Opaque<V>,
        kept: impl Fn(u32) -> &'v V,
        value: &V,
        index: Option<(u32, usize)>,
        row: &mut Vec<u8>,
    ) {
        let length = (items.length)(value).min(MAX_ITEMS + 1);
        let start = row.len();
        row.resize(start + 16 * length, 0);
        let codes = row[start..].as_chunks_mut::<16>().0;
        // In the order of their hashes, equal items come together, and a sorted sequence does not make
        // the tree deep.
        let mut order: Vec<_> = (0..length).map(|at| ((items.hash)(value, at), at)).collect();
        order.sort_unstable();
        for alike in order.chunk_by(|x, y| x.0 == y.0) {
            for (count, &(hash, at)) in alike.iter().enumerate() {
                let is_equal = |it: &&(u64, usize)| (items.equal)([(value, at), (value, it.1)]);
                if let Some(&(_, first)) = alike[..count].iter().find(is_equal) {
                    codes[at] = codes[first];
                    continue;
                }
                let code = match (self.find(items, &kept, (value, at, hash)), index) {
                    (Place::Found(code), _) => code,
                    (Place::Empty(code, parent), Some((sequence, _)))
                        if !self.is_full() && child(code, true) & UNKEPT_BITS == 0 =>
                    {
                        if let Some((parent, side)) = parent {
                            self.nodes[parent].children[side] = self.nodes.len() as u32;
                        }
                        self.nodes.push(Node { sequence, at: at as u32, hash, children: [0; 2] });
                        self.room = self.room.saturating_sub(size_of::<Node>());
                        code
                    }
                    (Place::Empty(code, _), _) => code | (at as u128 + 1),
                };
                codes[at] = code.to_le_bytes();
            }
        }
        self.room = self.room.saturating_sub(index.map_or(0, |it| BYTES_PER_SEQUENCE + it.1));
    }

    /// Finds the kept sequence and the place in it of the item that has `code`.
    pub fn item(&self, code: u128) -> Option<(u32, usize)> {
        let (mut here, mut node) = (ROOT, self.nodes.first()?);
        while here != code {
            let next = node.children[usize::from(code > here)];
            here = child(here, code > here);
            node = self.nodes.get(next as usize).filter(|_| next != 0)?;
        }
        Some((node.sequence, node.at as usize))
    }
}

fn child(code: u128, is_after: bool) -> u128 {
    let step = 1 << (code.trailing_zeros() - 1);
    if is_after { code + step } else { code - step }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::terms::distribution::sequence::row::{ItemKind, Layout, Row};

    /// All items have the same hash, and they ascend, so the tree is as deep as it may be.
    #[test]
    fn codes_keep_order_and_equality_when_the_tree_is_deep_or_full() {
        let items = Opaque::<Vec<u32>> {
            length: Vec::len,
            hash: |_, _| 0,
            equal: |[x, y]| x.0[x.1] == y.0[y.1],
            order: Some(|[x, y]| x.0[x.1].cmp(&y.0[y.1])),
            describe: |_, _| None,
        };
        let layout = Layout { kind: ItemKind::Ordered, width: 16, is_text: false };
        let kept: [Vec<u32>; 2] =
            [(0..200).map(|x| 2 * x).collect(), (0..400).map(|x| x * 7 % 300).collect()];
        for room in [500, 1 << 20] {
            let mut dictionary = Dictionary::new(room);
            let mut all = Vec::new();
            for (index, value) in kept.iter().enumerate() {
                let bytes = &mut Vec::new();
                dictionary.encode(
                    &items,
                    |at| &kept[at as usize],
                    value,
                    Some((index as u32, 0)),
                    bytes,
                );
                all.extend(Row { bytes, layout }.codes().zip(value).map(|it| (index, it.0, *it.1)));
            }
            assert!(all.iter().any(|it| !layout.is_exact(it.1)));
            for (&(sample, code, item), &(other_sample, other_code, other)) in
                all.iter().flat_map(|one| all.iter().map(move |other| (one, other)))
            {
                if sample == other_sample || layout.is_exact(code) {
                    assert_eq!(code == other_code, item == other);
                }
                assert!(item > other || layout.place(code) <= layout.place(other_code));
            }
            for &(_, code, item) in &all {
                let found = dictionary.item(code).map(|(index, at)| kept[index as usize][at]);
                assert_eq!(found, layout.is_exact(code).then_some(item));
            }
        }
    }
}
