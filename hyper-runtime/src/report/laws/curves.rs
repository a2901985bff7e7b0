//! The distribution functions of two laws, as inline SVG.

use crate::report::html::markup::{Text, Tone, each};

/// The size of the area with the data, and the margins for the axes' labels.
const WIDTH: f64 = 360.0;
const HEIGHT: f64 = 180.0;
const LEFT: f64 = 30.0;
const BELOW: f64 = 36.0;
const SPARE: f64 = 10.0;
/// The functions run on flat for this far before the first point and after the last.
const INSET: f64 = 12.0;

#[derive(Clone, Debug)]
pub(crate) struct Curves {
    pub points: Vec<CurvePoint>,
    /// Positions, with the names of their values.
    pub ticks: Vec<(f64, String)>,
}

/// One value.
#[derive(Clone, Debug)]
pub(crate) struct CurvePoint {
    /// From 0 to 1.
    pub position: f64,
    /// For each side, the share of the values below it, and of those up to it.
    pub below: [f64; 2],
    pub at: [f64; 2],
    /// Whether it is in the range that tells the laws apart.
    pub is_marked: bool,
}

fn x(position: f64) -> f64 {
    INSET + position * (WIDTH - 2.0 * INSET)
}

fn y(share: f64) -> f64 {
    (1.0 - share) * HEIGHT
}

impl Curves {
    pub(super) fn html(&self, observed: &str, [left, right]: [&str; 2]) -> String {
        let levels = each([0.0, 0.5, 1.0], |share| {
            let y = y(share);
            format!(
                r#"<path class="grid" d="M0 {y}h{WIDTH}"/><text x="-6" y="{y}" dy="4" text-anchor="end">{share}</text>"#
            )
        });
        let ticks = each(&self.ticks, |(position, name)| {
            let anchor = match position {
                ..=0.0 => "start",
                1.0.. => "end",
                _ => "middle",
            };
            let (x, name) = (x(*position), Text(name));
            format!(
                r#"<path class="grid" d="M{x:.1} 0v{HEIGHT}"/><text x="{x:.1}" y="{HEIGHT}" dy="15" text-anchor="{anchor}">{name}</text>"#
            )
        });
        let marked = self.marked_range();
        let caption = if marked.is_empty() { "" } else { "; the event's range is shaded" };
        format!(
            r#"<figure><figcaption>Distribution functions, <span class="{}">{left}</span> and <span class="{}">{right}</span>{caption}</figcaption><svg role="img" aria-label="Distribution functions" viewBox="-{LEFT} -{SPARE} {} {}">{levels}{ticks}{marked}{}<text x="{}" y="{HEIGHT}" dy="31" text-anchor="middle">{}</text></svg></figure>"#,
            Tone::Nth(0),
            Tone::Nth(1),
            LEFT + WIDTH + SPARE,
            SPARE + HEIGHT + BELOW,
            each([0, 1], |side| self.line(side)),
            WIDTH / 2.0,
            Text(observed),
        )
    }

    fn line(&self, side: usize) -> String {
        let ends = self.points.first().zip(self.points.last());
        each(ends, |(first, last)| {
            let steps = each(&self.points, |point| {
                let x = x(point.position);
                format!("{x:.1},{:.1} {x:.1},{:.1} ", y(point.below[side]), y(point.at[side]))
            });
            format!(
                r#"<polyline class="line {}" points="0,{:.1} {steps}{WIDTH},{:.1}"/>"#,
                Tone::Nth(side),
                y(first.below[side]),
                y(last.at[side])
            )
        })
    }

    /// It reaches a little past its ends, so that a single value shows.
    fn marked_range(&self) -> String {
        let marked = || self.points.iter().filter(|point| point.is_marked);
        each(marked().next().zip(marked().next_back()), |(first, last)| {
            let [from, to] = [x(first.position) - 2.0, x(last.position) + 2.0];
            format!(
                r#"<polygon class="zone {}" points="{from:.1},0 {to:.1},0 {to:.1},{HEIGHT} {from:.1},{HEIGHT}"/>"#,
                Tone::Open
            )
        })
    }
}
