//! Finds out whether the value of a `D` is a sequence, and which traits its items have.

use std::fmt::Debug;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::{DescribeItem, ItemOrder, ItemReader, Numbers, Opaque, Sequence};
use crate::sampler::{Fallback, Probe, SecondChoice};
use crate::terms::distribution::sequence::row::{Layout, MAX_ITEMS};
use crate::terms::distribution::values::Ranked;

fn length<V: Sequence>(value: &V) -> usize {
    value.parts().iter().map(|part| part.len()).sum()
}

fn item<V: Sequence>((value, at): (&V, usize)) -> &V::Item {
    let [first, second] = value.parts();
    first.get(at).unwrap_or_else(|| &second[at - first.len()])
}

impl<V: Sequence<Item: Ranked>> Probe<V> {
    pub fn items(&self, _: DescribeItem<V>, _: Option<ItemOrder<V>>) -> Option<ItemReader<V>> {
        Some(ItemReader::Numbers(Numbers {
            layout: Layout::of_numbers::<V::Item>(V::IS_TEXT),
            length,
            pack: |value, row| {
                let mut room = MAX_ITEMS + 1;
                for part in value.parts() {
                    let part = &part[..part.len().min(room)];
                    Layout::pack(part, row);
                    room -= part.len();
                }
            },
        }))
    }
}

impl<V: Sequence<Item: Hash + Eq>> SecondChoice<V> {
    pub fn items(
        &self,
        describe: DescribeItem<V>,
        order: Option<ItemOrder<V>>,
    ) -> Option<ItemReader<V>> {
        Some(ItemReader::Opaque(Opaque {
            length,
            hash: |value, at| {
                let mut hasher = DefaultHasher::new();
                item((value, at)).hash(&mut hasher);
                hasher.finish()
            },
            equal: |[one, other]| item(one) == item(other),
            order,
            describe,
        }))
    }
}

impl<V: Sequence<Item: Ord>> Probe<V> {
    pub fn item_order(&self) -> Option<ItemOrder<V>> {
        Some(|[one, other]| item(one).cmp(item(other)))
    }
}

impl<V: Sequence<Item: Debug>> Probe<V> {
    pub fn item_debug(&self) -> DescribeItem<V> {
        |value, at| Some(format!("{:?}", item((value, at))))
    }
}

impl<V> Fallback<V> {
    pub fn items(&self, _: DescribeItem<V>, _: Option<ItemOrder<V>>) -> Option<ItemReader<V>> {
        None
    }

    pub fn item_order(&self) -> Option<ItemOrder<V>> {
        None
    }

    pub fn item_debug(&self) -> DescribeItem<V> {
        |_, _| None
    }

    pub fn require_sequence(&self)
    where
        V: Sequence,
    {
    }
}
