//! Writes entries in the format that `docs/formats.md` describes.

use super::{MAGIC, VERSION};
use crate::check::baseline::{Entry, Recorded, RecordedNumber, RecordedRow};
use crate::fnv::Fnv;

/// A line is a key, and the text after it.
type KeyedText = (String, String);

pub(super) fn text(entries: &[Entry]) -> String {
    let mut text = format!(
        "{MAGIC} {VERSION}\n# Commit this file, and do not edit it. HYPERPCTL_BASELINE=update writes it again.\n"
    );
    for entry in entries {
        let lines = lines(entry);
        text.push('\n');
        for (key, rest) in &lines {
            text += format!("{key:<10} {rest}").trim_end();
            text.push('\n');
        }
        let checksum = checksum(lines.iter().map(|(key, rest)| (key.trim(), rest.trim())));
        text += &format!("{:<10} {checksum}\n", "checksum");
    }
    text + "\nend\n"
}

/// Hashes the lines of an entry. The spaces around their keys and their line ends do not count.
pub(super) fn checksum<'a>(lines: impl Iterator<Item = (&'a str, &'a str)>) -> String {
    let add = |hash: Fnv, (key, rest)| hash.with(format!("{key} {rest}\n").as_bytes());
    format!("{:016x}", lines.fold(Fnv::EMPTY, add).0)
}

fn lines(entry: &Entry) -> Vec<KeyedText> {
    let mut lines = Vec::new();
    let mut add = |key: &str, rest: String| lines.push((key.to_owned(), rest));
    add("term", escape(&entry.term));
    if !entry.bindings.is_empty() {
        add("for", escape(&entry.bindings));
    }
    for source in &entry.sources {
        add("under", escape(source));
    }
    if !entry.case.is_empty() {
        add("case", escape(&entry.case));
    }
    match &entry.recorded {
        &Recorded::Number(RecordedNumber { value, interval, size, samples }) => {
            add("value", format!("{value:?}"));
            add("interval", format!("{:?} {:?}", interval.low, interval.high));
            if size != value.abs() {
                add("size", format!("{size:?}"));
            }
            add("samples", samples.to_string());
        }
        Recorded::Distribution(table) => {
            add("type", table.value_type.clone());
            let samples = table.samples();
            // With this many decimals, a share tells its count exactly.
            let decimals = samples.to_string().len();
            for (count, row) in &table.rows {
                let share = format!("  {:.decimals$}", *count as f64 / samples as f64);
                match row {
                    RecordedRow::Value(text) => add(&share, format!("= {}", escape(text))),
                    RecordedRow::UpTo(text) => add(&share, format!("<= {}", escape(text))),
                    RecordedRow::Never => add(&share, "never".into()),
                }
            }
            add("over", if table.is_over_ranges { "ranges" } else { "sets" }.into());
            add("radius", format!("{:?}", table.radius));
            add("samples", samples.to_string());
        }
    }
    add("error", format!("{:e}", entry.error));
    if let Some(digests) = &entry.digests {
        add("seed", digests.seed.to_string());
        for (samples, hash) in &digests.hashes {
            add("digest", format!("{samples} {hash:016x}"));
        }
    }
    lines
}

/// Escapes whatever could end the line, or be lost or changed unseen by an editor.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for (at, c) in text.char_indices() {
        match c {
            '\\' => escaped += "\\\\",
            '\n' => escaped += "\\n",
            ' ' if at > 0 && at + 1 < text.len() => escaped.push(c),
            _ if c.is_control() || c.is_whitespace() || c == '\u{feff}' => {
                escaped.extend(c.escape_unicode())
            }
            _ => escaped.push(c),
        }
    }
    escaped
}
