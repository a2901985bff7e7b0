//! Groups the values into the bins of a histogram. No bin is partly inside the witness's event, so
//! a reader can add up the marked bins and get the event's frequency.

use super::phrase::LISTED_VALUES;
use super::{Summarizer, names};
use crate::report::Bin;
use crate::terms::distribution::histogram::{Cell, Counts};
use crate::terms::distribution::key::Key;
use crate::terms::distribution::witness::{Candidate, Event, ResidueClass, ValueRange};

const BINS: usize = 12;
/// Rows stay in the order of the values unless the event is a set of more values than this.
const SINGLED_OUT: usize = 4;
/// A gap between values gets its own row if it has more than both this count and this share.
const WIDE_GAP_SAMPLES: f64 = 10.0;
const WIDE_GAP_SHARE: f64 = 0.02;
/// If any name is longer than `UNCUT_CHARS`, all names are shortened to about this length.
const LABEL_CHARS: usize = 32;
const UNCUT_CHARS: usize = 72;

/// A bin whose values have no names yet. All names are shortened together, so that they differ.
struct UnnamedBin {
    label: BinLabel,
    counts: Counts,
    in_event: bool,
}

enum BinLabel {
    /// Each value comes with the words that precede its name, as in `between 1 and 5`.
    Values(Vec<(&'static str, Key)>),
    Words(String),
}

impl Summarizer<'_> {
    pub(super) fn bins(&self) -> Vec<Bin> {
        let is_scattered =
            || self.cells.iter().filter(|cell| self.is_in_event(cell)).count() > SINGLED_OUT;
        let rows = match self.witness.map(|witness| (witness, witness.event)) {
            Some((witness, Event::Residues(class, range))) => {
                self.rows_by_class(witness, class, range)
            }
            Some((_, Event::Set)) if is_scattered() => self.rows_by_difference(),
            _ if self.test.counts.values.is_ordered() && !self.has_many_long_names() => {
                self.rows_in_order()
            }
            _ => self.rows_by_difference(),
        };
        let mut full_names = Vec::new();
        for row in &rows {
            if let BinLabel::Values(values) = &row.label {
                full_names.extend(values.iter().map(|&(_, key)| self.name(key)));
            }
        }
        let mut names = self.labels(&full_names).into_iter();
        let bin = |UnnamedBin { label, counts, in_event }| {
            let label = match label {
                BinLabel::Words(words) => words,
                BinLabel::Values(values) => {
                    let named = values.iter().zip(&mut names);
                    named.map(|((words, _), name)| format!("{words}{name}")).collect()
                }
            };
            let shares = counts.sides.map(|count| self.histogram.share(count));
            Bin { label, shares: shares.into(), in_event }
        };
        rows.into_iter().map(bin).collect()
    }

    /// Whether rows would have to be labelled "first to last" with names too long to read so.
    fn has_many_long_names(&self) -> bool {
        self.test.counts.values.number_kind().is_none()
            && !self.test.counts.is_coarse()
            && self.cells.len() > BINS + SINGLED_OUT
            && self.name(self.key(self.cells[self.cells.len() / 2])).chars().count() > LABEL_CHARS
    }

    /// Shortens `names` for use as labels. Names that differ still do afterwards.
    pub(super) fn labels(&self, names: &[String]) -> Vec<String> {
        match self.test.counts.values.number_kind() {
            Some(kind) if kind.is_float() => names::round(names),
            Some(_) => names.to_vec(),
            None if names.iter().all(|name| name.chars().count() <= UNCUT_CHARS) => names.to_vec(),
            None => names::shorten(names, LABEL_CHARS),
        }
    }

    fn row(&self, label: BinLabel, cells: &[&Cell]) -> UnnamedBin {
        UnnamedBin {
            label,
            counts: cells.iter().fold(Counts::default(), |sum, cell| sum + cell.counts),
            in_event: cells.first().is_some_and(|cell| self.is_in_event(cell)),
        }
    }

    fn rows_in_order(&self) -> Vec<UnnamedBin> {
        let wide = WIDE_GAP_SAMPLES.max(WIDE_GAP_SHARE * self.histogram.rounds);
        let stands_alone = |cell: &Cell| {
            self.is_special_cell(cell) || (cell.is_gap && cell.counts.pooled() > wide)
        };
        let alike = |x: &&Cell, y: &&Cell| {
            !stands_alone(x) && !stands_alone(y) && self.is_in_event(x) == self.is_in_event(y)
        };
        let count = self.cells.len();
        let per_bin = if count <= BINS + SINGLED_OUT { 1 } else { count.div_ceil(BINS) };
        let rows = self.cells.chunk_by(alike).flat_map(|stretch| {
            let bins = stretch.len().div_ceil(per_bin);
            stretch.chunks(stretch.len().div_ceil(bins))
        });
        rows.map(|cells| self.row(self.label_of_stretch(cells), cells)).collect()
    }

    fn label_of_stretch(&self, cells: &[&Cell]) -> BinLabel {
        let mut values = cells.iter().filter(|cell| !cell.is_gap).map(|cell| self.key(cell));
        match (values.next(), values.next_back()) {
            (Some(first), Some(last)) => BinLabel::Values(vec![("", first), (" to ", last)]),
            (Some(only), None) => BinLabel::Values(vec![("", only)]),
            _ => self.label_of_gaps(cells),
        }
    }

    /// Cells that are all gaps have no value of their own, so they are named by their neighbours.
    fn label_of_gaps(&self, gaps: &[&Cell]) -> BinLabel {
        let all = &self.histogram.cells;
        let start = all.iter().position(|cell| std::ptr::eq(cell, gaps[0])).unwrap_or(0);
        let ends = [all[..start].last(), gaps.last().copied()];
        match ends.map(|end| end.map(|cell| self.key(cell)).filter(|&key| !self.is_special(key))) {
            [Some(before), Some(after)] => {
                BinLabel::Values(vec![("between ", before), (" and ", after)])
            }
            [Some(before), None] => BinLabel::Values(vec![("above ", before)]),
            [None, Some(after)] => BinLabel::Values(vec![("below ", after)]),
            [None, None] => BinLabel::Words("any value".into()),
        }
    }

    /// Lists the values in the event, and then the others. In each group the values on which the
    /// sides differ most get a row each, and the rest share one.
    fn rows_by_difference(&self) -> Vec<UnnamedBin> {
        let mut rows = Vec::new();
        for in_event in [true, false] {
            let (mut values, gaps): (Vec<&Cell>, Vec<_>) =
                self.by_difference(in_event).into_iter().partition(|cell| !cell.is_gap);
            let room = if in_event { LISTED_VALUES } else { BINS - rows.len() - 1 };
            let rest = values.split_off(if values.len() > room + 1 { room } else { values.len() });
            rows.extend(
                values.iter().map(|&cell| self.row(self.label_of_stretch(&[cell]), &[cell])),
            );
            let label = match (rest.len(), in_event, gaps.is_empty()) {
                (0, _, true) => continue,
                (count, true, _) => format!("{count} more in the event"),
                (count, false, true) => format!("{count} others"),
                (_, false, false) => "all others".into(),
            };
            rows.push(self.row(BinLabel::Words(label), &[rest, gaps].concat()));
        }
        rows
    }

    /// Makes up to three rows: the event, the other residues in its range, and all other values.
    fn rows_by_class(
        &self,
        witness: &Candidate,
        class: ResidueClass,
        range: ValueRange,
    ) -> Vec<UnnamedBin> {
        // The values in a gap were not kept, so only the witness knows how many were in the class.
        let shown = witness.frequencies(self.test.comparison.link.ratio, &self.test.counts);
        let in_class =
            Counts { sides: shown.sides.map(|it| it.low * self.histogram.rounds), both: 0.0 };
        let [mut in_range, mut outside] = [Counts::default(); 2];
        for cell in &self.cells {
            let values = self.test.counts.values;
            let is_in_range =
                !self.is_special_cell(cell) && range.holds(self.key(cell), cell.is_gap, values);
            let sum = if is_in_range { &mut in_range } else { &mut outside };
            *sum = *sum + cell.counts;
        }
        in_range.sides = (in_range - in_class).sides.map(|count| count.max(0.0));
        let (within, elsewhere) = match self.range_phrase(range) {
            Some(_) => (", in the range", "outside the range"),
            None if self.test.comparison.has_floats() => ("", "NaN or never"),
            None => ("", "never"),
        };
        let opposite = ResidueClass { is_negated: !class.is_negated, ..class };
        let row = |words, counts, in_event| UnnamedBin {
            label: BinLabel::Words(words),
            counts,
            in_event,
        };
        let mut rows = vec![
            row(self.class_phrase(class) + within, in_class, true),
            row(self.class_phrase(opposite) + within, in_range, false),
        ];
        if outside.pooled() > 0.0 {
            rows.push(row(elsewhere.into(), outside, false));
        }
        rows
    }
}
