//! Draws [`Positions`] as inline SVG.

use super::markup::{Text, Tone, each};
use crate::report::{Number, Positions};

// The bars fill `WIDTH` by `HEIGHT`. The next three are margins, for the labels of the axes.
const WIDTH: f64 = 640.0;
const HEIGHT: f64 = 120.0;
const LEFT: f64 = 46.0;
const BELOW: f64 = 36.0;
const SPARE: f64 = 10.0;
const TICKS: usize = 8;

pub(super) fn render(positions: &Positions) -> String {
    let Positions { subject, length, items_per_bar, ref bars, noise } = *positions;
    let top = bars.iter().map(|bar| bar.alone.max(bar.in_a_pair)).fold(noise, f64::max).min(1.0);
    let y = |gap: f64| (1.0 - gap.min(top) / top) * HEIGHT;
    let step = WIDTH / bars.len() as f64;
    let columns = each(bars.iter().enumerate(), |(at, bar)| {
        let x = at as f64 * step;
        let shading = each(bar.in_event.then_some(x + step), |end| {
            format!(
                r#"<polygon class="band {}" points="{x:.1},0 {end:.1},0 {end:.1},{HEIGHT} {x:.1},{HEIGHT}"/>"#,
                Tone::Open
            )
        });
        shading
            + &each([bar.alone, bar.in_a_pair].into_iter().enumerate(), |(series, gap)| {
                format!(
                    r#"<rect class="{}" x="{:.1}" y="{:.1}" width="{:.1}" height="{:.1}"><title>{}[{}]: {}</title></rect>"#,
                    Tone::Nth(2 + series),
                    x + step * (0.1 + 0.4 * series as f64),
                    y(gap),
                    0.4 * step,
                    HEIGHT - y(gap),
                    Text(subject),
                    match (at * items_per_bar, length.min((at + 1) * items_per_bar)) {
                        (first, _) if items_per_bar == 1 => first.to_string(),
                        (first, end) => format!("{first}..{end}"),
                    },
                    Number(gap),
                )
            })
    });
    let levels = each([0.0, top], |gap| {
        let y = y(gap);
        format!(
            r#"<path class="grid" d="M0 {y}h{WIDTH}"/><text x="-6" y="{y}" dy="4" text-anchor="end">{}</text>"#,
            Number::at_scale(gap, top)
        )
    });
    let ticks = each((0..bars.len()).step_by(bars.len().div_ceil(TICKS)), |at| {
        let x = (at as f64 + 0.5) * step;
        format!(
            r#"<text x="{x:.1}" y="{HEIGHT}" dy="15" text-anchor="middle">{}</text>"#,
            at * items_per_bar
        )
    });
    let shaded =
        if bars.iter().any(|bar| bar.in_event) { "; the event's items are shaded" } else { "" };
    format!(
        r#"<figure class="wide"><figcaption>The widest difference in frequency at each item, <span class="{}">alone</span> and <span class="{}">in a pair with another</span>. Noise reaches about the dashed line{shaded}.</figcaption><svg role="img" aria-label="Where the sequences differ" viewBox="-{LEFT} -{SPARE} {} {}">{levels}{columns}{ticks}<polyline class="threshold" points="0,{noise:.1} {WIDTH},{noise:.1}"/><text x="{}" y="{HEIGHT}" dy="31" text-anchor="middle">index in {}</text></svg></figure>"#,
        Tone::Nth(2),
        Tone::Nth(3),
        LEFT + WIDTH + SPARE,
        SPARE + HEIGHT + BELOW,
        WIDTH / 2.0,
        Text(subject),
        noise = y(noise),
    )
}
