//! Shortens the names of values, and keeps what tells them apart.

/// The characters of a long name that are kept from its start, and from before it first differs.
const HEAD: usize = 10;
const CONTEXT: usize = 6;

/// Each of `names` in about `limit` characters. Names that differ still do.
pub(super) fn shorten(names: &[String], limit: usize) -> Vec<String> {
    let shared = |x: &str, y: &str| x.chars().zip(y.chars()).take_while(|(x, y)| x == y).count();
    let mut short: Vec<String> = Vec::with_capacity(names.len());
    for name in names {
        let others = names.iter().filter(|other| *other != name);
        let mut own =
            around(name, others.map(|other| shared(name, other)).max().unwrap_or(0), limit);
        let earlier = || names.iter().zip(&short);
        if let Some((_, same)) = earlier().find(|(full, _)| *full == name) {
            own = same.clone();
        } else if earlier().any(|(_, taken)| *taken == own) {
            own = format!("{own} (#{})", short.len() + 1);
        }
        short.push(own);
    }
    short
}

/// The start of `name`, and the part around its character number `at`.
fn around(name: &str, at: usize, limit: usize) -> String {
    let length = name.chars().count();
    let part = |from: usize, count: usize| {
        let rest = if from + count < length { "…" } else { "" };
        format!("{}{rest}", String::from_iter(name.chars().skip(from).take(count)))
    };
    if length <= limit || at + CONTEXT <= limit {
        return part(0, limit);
    }
    let from = at - CONTEXT;
    format!("{}({} chars)…{}", part(0, HEAD), from - HEAD, part(from, limit / 2))
}

/// Floats to the fewest digits, four at least, at which those that differ still do.
pub(super) fn round(names: &[String]) -> Vec<String> {
    let to = |digits: usize| {
        let rounded = |name: &String| {
            let value: f64 = name.parse().ok()?;
            Some(format!("{:?}", format!("{value:.*e}", digits - 1).parse::<f64>().ok()?))
        };
        Vec::from_iter(names.iter().map(|name| rounded(name).unwrap_or_else(|| name.clone())))
    };
    let distinct = |names: &[String]| std::collections::BTreeSet::from_iter(names).len();
    (4..16)
        .map(to)
        .find(|short| distinct(short) == distinct(names))
        .unwrap_or_else(|| names.to_vec())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_names_that_differ_late_stay_apart() {
        let one_hot = |at| format!("{:?}", Vec::from_iter((0..200).map(|i| u8::from(i == at))));
        let short = shorten(&[0, 90, 91, 150, 199].map(one_hot), 32);
        assert_eq!(std::collections::BTreeSet::from_iter(&short).len(), 5, "{short:?}");
        assert!(short.iter().all(|name| name.chars().count() < 48), "{short:?}");
        assert_eq!(short[1], "[0, 0, 0, …(255 chars)…0, 0, 1, 0, 0, 0…");
    }
}
