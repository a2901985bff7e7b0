//! An attacker for a view that is a number. It has one guess for each range of the view.

/// How often a secret came with a view that is a number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Point {
    pub rank: u128,
    pub secret: u32,
    pub count: u64,
}

/// Each entry has the least rank of a range, and the guess for it. The ranks ascend, and the first
/// range has no lower end.
#[derive(Default)]
pub(super) struct Ranges(pub Vec<(u128, u32)>);

/// The best ranges so far that end with a certain guess.
#[derive(Clone, Copy)]
struct Ending {
    /// Their hits, less the price of each range.
    score: i64,
    /// The index of the last range.
    last: Option<u32>,
}

impl Ranges {
    /// Finds the ranges with the most hits on `points`, if each range costs `price` hits. The points
    /// must ascend, and their secrets must be below `secrets`.
    pub fn fit(points: &[Point], secrets: usize, price: i64) -> Self {
        // Each range has the index of its first point, and that of the range before it.
        let mut ranges: Vec<(u32, Option<u32>)> = Vec::new();
        let mut endings = vec![Ending { score: i64::MIN, last: None }; secrets];
        let mut best = Ending { score: 0, last: None };
        let mut before = best;
        for (index, point) in points.iter().enumerate() {
            // A range cannot begin between two points of one view.
            if index > 0 && points[index - 1].rank != point.rank {
                before = best;
            }
            let ending = &mut endings[point.secret as usize];
            let fresh = before.score - if before.last.is_some() { price } else { 0 };
            if fresh > ending.score {
                *ending = Ending { score: fresh, last: Some(ranges.len() as u32) };
                ranges.push((index as u32, before.last));
            }
            ending.score += point.count as i64;
            if ending.score > best.score {
                best = *ending;
            }
        }
        let chosen = std::iter::successors(best.last, |&range| ranges[range as usize].1);
        let firsts = chosen.map(|range| points[ranges[range as usize].0 as usize]);
        let mut steps: Vec<_> = firsts.map(|point| (point.rank, point.secret)).collect();
        steps.reverse();
        Ranges(steps)
    }

    /// Returns the index of the range in which `rank` lies.
    pub fn place(&self, rank: u128) -> usize {
        self.0.partition_point(|&(least, _)| least <= rank).saturating_sub(1)
    }

    pub fn guess(&self, rank: u128) -> Option<u32> {
        Some(self.0.get(self.place(rank))?.1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_is_made_only_where_it_earns_its_price() {
        let secrets = [0, 0, 0, 0, 1, 0, 0, 0, 2, 2, 2, 2, 2];
        let points: Vec<_> =
            (0..).zip(secrets).map(|(rank, secret)| Point { rank, secret, count: 1 }).collect();
        assert_eq!(Ranges::fit(&points, 3, 0).0, [(0, 0), (4, 1), (5, 0), (8, 2)]);
        assert_eq!(Ranges::fit(&points, 3, 2).0, [(0, 0), (8, 2)]);
        assert_eq!(Ranges::fit(&points, 3, 6).0, [(0, 0)]);
    }
}
