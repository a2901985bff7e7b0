//! Reads a baseline file. Anything that is not exactly as it was recorded is refused.

use std::str::FromStr;

use super::write::checksum;
use super::{MAGIC, VERSION};
use crate::check::baseline::{Digests, Entry, Recorded, RecordedNumber, RecordedRow, Table};
use crate::stats::Interval;

#[derive(Debug, PartialEq)]
pub(super) enum Unreadable {
    /// The file has this later version of the format.
    Newer(u64),
    /// The text completes a sentence about the file, as in "is cut short".
    Damaged(String),
}

#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    key: &'a str,
    rest: &'a str,
}

pub(super) fn entries(bytes: &[u8]) -> Result<Vec<Entry>, Unreadable> {
    let damaged = |problem: &str| Unreadable::Damaged(problem.into());
    // A later version may have anything after its first line, and `update` must not take it for damage.
    let lossy = String::from_utf8_lossy(bytes);
    let mut first_lines = lossy.trim_start_matches('\u{feff}').split(['\n', '\r']).map(str::trim);
    let version = first_lines.find(|line| !is_ignored(line)).and_then(version_in);
    if let Some(version) = version.filter(|&version| version > VERSION) {
        return Err(Unreadable::Newer(version));
    }
    let text = match str::from_utf8(bytes) {
        Ok(text) => text,
        Err(error) if error.error_len().is_none() => return Err(damaged("is cut short")),
        Err(_) => return Err(damaged("is not UTF-8 text")),
    };
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    let mut lines = Vec::new();
    for (number, line) in (1..).zip(text.split(['\n', '\r']).map(str::trim)) {
        if ["<<<<<<<", "|||||||", "=======", ">>>>>>>"]
            .iter()
            .any(|marker| line.starts_with(marker))
        {
            return Err(damaged(&format!("has a merge conflict at line {number}")));
        }
        if !is_ignored(line) {
            let (key, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
            lines.push(Line { number, key, rest: rest.trim_start() });
        }
    }

    let [header, body @ ..] = &lines[..] else { return Err(damaged("is cut short: it is empty")) };
    if version != Some(VERSION) {
        return Err(if MAGIC.starts_with(format!("{} {}", header.key, header.rest).trim()) {
            damaged("is cut short")
        } else {
            damaged(&format!("does not begin with `{MAGIC} {VERSION}`"))
        });
    }
    let Some(end) = body.iter().position(|line| (line.key, line.rest) == ("end", "")) else {
        return Err(damaged("is cut short: its last line should be `end`"));
    };
    if let Some(extra) = body.get(end + 1) {
        return Err(damaged(&format!("goes on after `end`, at line {}", extra.number)));
    }
    let entry = |lines: &[Line<'_>]| {
        let problem = || {
            format!("was changed since it was recorded, in the entry at line {}", lines[0].number)
        };
        entry(lines).ok_or_else(|| Unreadable::Damaged(problem()))
    };
    body[..end].split_inclusive(|line| line.key == "checksum").map(entry).collect()
}

fn is_ignored(line: &str) -> bool {
    line.is_empty() || line.starts_with('#')
}

fn version_in(header: &str) -> Option<u64> {
    let words: Vec<_> = header.split_whitespace().collect();
    parse(words.join(" ").strip_prefix(MAGIC)?.strip_prefix(' ')?)
}

fn entry(lines: &[Line<'_>]) -> Option<Entry> {
    let (last, lines) = lines.split_last()?;
    if last.key != "checksum"
        || last.rest != checksum(lines.iter().map(|line| (line.key, line.rest)))
    {
        return None;
    }
    let all = |key| lines.iter().filter(move |line| line.key == key).map(|line| line.rest);
    let field = |key| all(key).next();
    let samples = parse(field("samples")?)?;
    let recorded = match field("over") {
        None => {
            let value: f64 = parse(field("value")?)?;
            let (low, high) = field("interval")?.split_once(' ')?;
            let interval = Interval { low: parse(low)?, high: parse(high)? };
            let size = field("size").map_or(Some(value.abs()), parse)?;
            let is_valid =
                interval.contains(value) && interval.width().is_finite() && size.is_finite();
            is_valid.then_some(Recorded::Number(RecordedNumber {
                value,
                interval,
                size,
                samples,
            }))?
        }
        Some(over @ ("sets" | "ranges")) => {
            let rows =
                lines.iter().filter(|line| line.key.starts_with(|c: char| c.is_ascii_digit()));
            let rows: Vec<_> = rows.map(|line| row(line, samples)).collect::<Option<_>>()?;
            let total = rows.iter().try_fold(0, |sum: u64, row| sum.checked_add(row.0))?;
            let radius: f64 = parse(field("radius")?)?;
            let table = Table {
                value_type: field("type")?.into(),
                rows,
                radius,
                is_over_ranges: over == "ranges",
            };
            (total == samples && samples > 0 && radius > 0.0)
                .then_some(Recorded::Distribution(table))?
        }
        Some(_) => return None,
    };
    let digest = |text: &str| {
        let (samples, hash) = text.split_once(' ')?;
        Some((parse(samples)?, u64::from_str_radix(hash, 16).ok()?))
    };
    let digests = match field("seed") {
        Some(seed) => Some(Digests {
            seed: parse(seed)?,
            hashes: all("digest").map(digest).collect::<Option<_>>()?,
        }),
        None => None,
    };
    Some(Entry {
        term: unescape(field("term")?)?,
        bindings: unescape(field("for").unwrap_or_default())?,
        sources: all("under").map(unescape).collect::<Option<_>>()?,
        case: unescape(field("case").unwrap_or_default())?,
        recorded,
        error: parse(field("error")?).filter(|error| *error > 0.0)?,
        digests,
    })
}

fn row(line: &Line<'_>, samples: u64) -> Option<(u64, RecordedRow)> {
    let count = (parse::<f64>(line.key)? * samples as f64).round() as u64;
    let row = match line.rest.split_once(' ').unwrap_or((line.rest, "")) {
        ("=", text) => RecordedRow::Value(unescape(text)?),
        ("<=", text) => RecordedRow::UpTo(unescape(text)?),
        ("never", "") => RecordedRow::Never,
        _ => return None,
    };
    Some((count, row))
}

fn parse<T: FromStr>(text: &str) -> Option<T> {
    text.parse().ok()
}

fn unescape(mut rest: &str) -> Option<String> {
    let mut text = String::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (c, after) = match escape.split_at_checked(1)? {
            ("\\", after) => ('\\', after),
            ("n", after) => ('\n', after),
            _ => {
                let (digits, after) = escape.strip_prefix("u{")?.split_once('}')?;
                (char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, after)
            }
        };
        text += plain;
        text.push(c);
        rest = after;
    }
    Some(text + rest)
}
