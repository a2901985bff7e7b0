//! The notes of the comparisons that a verdict line speaks of, with each clause once.

/// One comparison of the formula.
pub(super) struct Noted<'a> {
    /// Its place in the formula, from 1.
    pub number: usize,
    /// Whether the line states what it showed, and does not just count it.
    pub is_listed: bool,
    /// Those of its copies.
    pub notes: Vec<&'a str>,
}

/// The clauses that have a figure, each with its comparisons unless it is true of all; then the rest.
pub(super) fn notes(comparisons: &[Noted<'_>]) -> Vec<String> {
    let mut with_figures: Vec<(String, Vec<String>)> = Vec::new();
    let mut without: Vec<String> = Vec::new();
    for comparison in comparisons {
        let mut merged: Vec<FigureClause<'_>> = Vec::new();
        for clause in comparison.notes.iter().flat_map(|note| note.split("; ")) {
            match FigureClause::parse(clause) {
                Some(clause) => match merged.iter_mut().find(|each| each.words == clause.words) {
                    Some(earlier) => earlier.figures.extend(clause.figures),
                    None => merged.push(clause),
                },
                None if without.iter().any(|earlier| earlier == clause) => {}
                None => without.push(clause.into()),
            }
        }
        for text in merged.iter().filter(|_| comparison.is_listed).map(FigureClause::text) {
            let number = comparison.number.to_string();
            match with_figures.iter_mut().find(|(earlier, _)| *earlier == text) {
                Some((_, numbers)) => numbers.push(number),
                None => with_figures.push((text, vec![number])),
            }
        }
    }
    let labelled = |(text, numbers): (String, Vec<String>)| match &numbers[..] {
        _ if numbers.len() == comparisons.len() => text,
        [only] => format!("{text} in comparison {only}"),
        _ => format!("{text} in comparisons {}", numbers.join(", ")),
    };
    with_figures.into_iter().map(labelled).chain(without).collect()
}

/// Clauses that differ only in their figure, as in `after a shift of 100 to 300 ns`.
struct FigureClause<'a> {
    /// Those before the figure, and after.
    words: [&'a str; 2],
    /// Each as a number, and as it was written.
    figures: Vec<(f64, &'a str)>,
}

impl<'a> FigureClause<'a> {
    fn parse(clause: &'a str) -> Option<Self> {
        let (before, rest) = clause.split_at(clause.find(|first: char| first.is_ascii_digit())?);
        let (figure, after) = rest.split_at(rest.find(' ').unwrap_or(rest.len()));
        Some(FigureClause { words: [before, after], figures: vec![(figure.parse().ok()?, figure)] })
    }

    fn text(&self) -> String {
        let mut figures = self.figures.clone();
        figures.sort_by(|x, y| x.0.total_cmp(&y.0));
        let ([before, after], least, most) =
            (self.words, figures[0].1, figures[figures.len() - 1].1);
        let up_to = if least == most { String::new() } else { format!(" to {most}") };
        format!("{before}{least}{up_to}{after}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line(comparisons: &[&[&str]]) -> String {
        let noted = comparisons.iter().zip(1..).map(|(notes, number)| Noted {
            number,
            is_listed: number <= 3,
            notes: notes.to_vec(),
        });
        notes(&Vec::from_iter(noted)).join("; ")
    }

    #[test]
    fn the_figures_of_copies_become_a_range() {
        assert_eq!(line(&[&["δ 15", "δ 1e-7", "δ 2", "δ 15"]]), "δ 1e-7 to 15");
        assert_eq!(
            line(&[&["after 90 ns; here", "after 100 ns; here"]]),
            "after 90 to 100 ns; here"
        );
    }

    #[test]
    fn a_figure_names_its_comparisons_unless_all_have_it() {
        assert_eq!(line(&[&["δ 5"], &["δ 5"]]), "δ 5");
        assert_eq!(
            line(&[&["δ 5; here"], &["δ 7"], &["δ 5"], &["δ 9; there"]]),
            "δ 5 in comparisons 1, 3; δ 7 in comparison 2; here; there"
        );
    }
}
