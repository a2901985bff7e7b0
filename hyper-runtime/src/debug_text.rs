//! What the `Debug` text of a value tells about the value, and what it does not.
//!
//! Equal values may print differently, through addresses and the order of maps. Different values may
//! print alike, as keys that are redacted do.

use std::any::type_name;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::time::Duration;

/// A function lies no further than this many bytes from any other in the program.
const CODE_REACH: usize = 1 << 30;
/// No system puts code at a lower address.
const LEAST_ADDRESS: usize = 1 << 16;

/// Whether different values of `T` are sure to print differently. That is known only of the standard
/// library's plain types, so any doubt means no.
pub(crate) fn tells_values_apart<T>() -> bool {
    type Integers = (u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);
    type Scalars = (Integers, f32, f64, bool, char, &'static str, String, Duration);
    type Lists = (Vec<()>, VecDeque<()>, Box<()>, Option<()>, Result<(), ()>);
    type Maps = (BTreeSet<()>, HashSet<()>, BTreeMap<(), ()>, HashMap<(), ()>);
    let paths = |name: &'static str| {
        let words = name.split(|char: char| !(char.is_alphanumeric() || "_:*".contains(char)));
        words.filter(|word| !word.chars().all(|char| char.is_ascii_digit()))
    };
    let known = type_name::<(Scalars, Lists, Maps)>();
    paths(type_name::<T>()).all(|path| paths(known).any(|other| other == path))
}

/// Rewrites the text of a plain type as Rust, which `2ms`, `inf` and `NaN` are not.
pub(crate) fn as_rust(text: &str, type_name: &str) -> String {
    let float = if type_name.contains("f32") && !type_name.contains("f64") { "f32" } else { "f64" };
    let is_in_word = |char: &char| char.is_alphanumeric() || *char == '.';
    let mut rust = String::new();
    let mut chars = text.chars().peekable();
    while let Some(char) = chars.next() {
        let mut word = String::from(char);
        if is_in_word(&char) {
            word.extend(std::iter::from_fn(|| chars.next_if(is_in_word)));
        } else if matches!(char, '"' | '\'') {
            copy_quoted(char, &mut chars, &mut word);
        }
        rust += &match word.as_str() {
            "inf" => format!("{float}::INFINITY"),
            "NaN" => format!("{float}::NAN"),
            _ => duration_as_rust(&word).unwrap_or(word),
        };
    }
    rust
}

fn duration_as_rust(text: &str) -> Option<String> {
    let units = [("ns", "nanos", 0), ("µs", "micros", 3), ("ms", "millis", 6), ("s", "secs", 9)];
    let (number, digits) =
        units.iter().find_map(|&(suffix, _, digits)| Some((text.strip_suffix(suffix)?, digits)))?;
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let nanos: u128 = format!("{whole}{fraction:0<digits$}").parse().ok()?;
    let in_unit = |&(_, name, digits): &(&str, &str, usize)| {
        let size = 10u128.pow(digits as u32);
        let count = u64::try_from(nanos / size).ok().filter(|_| nanos.is_multiple_of(size))?;
        Some(format!("Duration::from_{name}({count})"))
    };
    let in_parts = || format!("Duration::new({whole}, {})", nanos % 1_000_000_000);
    Some(units.iter().rev().find_map(in_unit).unwrap_or_else(in_parts))
}

/// Replaces the digits of each address of a function, which differ from one process to the next.
pub(crate) fn without_code_addresses(text: &str) -> String {
    let here = without_code_addresses as fn(&str) -> String as usize;
    let is_code = |number: usize| number >= LEAST_ADDRESS && number.abs_diff(here) < CODE_REACH;
    let mut pieces = text.split("0x");
    let mut kept = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let rest = piece.trim_start_matches(|char: char| char.is_ascii_hexdigit());
        let number = usize::from_str_radix(&piece[..piece.len() - rest.len()], 16);
        kept +=
            &if number.is_ok_and(is_code) { format!("0x_{rest}") } else { format!("0x{piece}") };
    }
    kept
}

/// Whether the texts differ in more than addresses, and the order of the entries of maps and sets.
pub(crate) fn differ(left: &str, right: &str) -> bool {
    // A text that was cut short may show different entries of the same map.
    let is_whole = |text: &str| !text.ends_with('…');
    left != right && is_whole(left) && is_whole(right) && canonical(left) != canonical(right)
}

/// A bracket that is still open, and the comma-separated entries in it so far.
#[derive(Default)]
struct Group {
    entries: Vec<String>,
    current: String,
}

/// Does what [`sorted`] does, and drops the digits after each `0x`, since they may be an address.
pub(crate) fn canonical(text: &str) -> String {
    rewrite(text, Hex::Dropped)
}

/// Sorts the entries between each pair of braces. All brackets become parentheses.
pub(crate) fn sorted(text: &str) -> String {
    rewrite(text, Hex::Kept)
}

#[derive(PartialEq)]
enum Hex {
    Kept,
    Dropped,
}

fn rewrite(text: &str, hex: Hex) -> String {
    let mut outer: Vec<Group> = Vec::new();
    let mut group = Group::default();
    let mut chars = text.chars().peekable();
    while let Some(char) = chars.next() {
        match char {
            '"' => {
                group.current.push(char);
                copy_quoted(char, &mut chars, &mut group.current);
            }
            // A character such as `'{'` is not a bracket.
            '\'' if chars.clone().nth(1) == Some('\'') => {
                group.current.extend(chars.by_ref().take(2))
            }
            'x' if hex == Hex::Dropped && group.current.ends_with('0') => {
                while chars.next_if(char::is_ascii_hexdigit).is_some() {}
            }
            '(' | '[' | '{' => outer.push(std::mem::take(&mut group)),
            ',' => group.entries.push(std::mem::take(&mut group.current)),
            ')' | ']' | '}' => {
                let inner = std::mem::replace(&mut group, outer.pop().unwrap_or_default());
                group.current += &inner.close(char);
            }
            ' ' | '\n' => {}
            _ => group.current.push(char),
        }
    }
    outer.into_iter().chain([group]).map(|group| group.close(')')).collect()
}

impl Group {
    fn close(mut self, bracket: char) -> String {
        self.entries.push(self.current);
        if bracket == '}' {
            self.entries.sort_unstable();
        }
        format!("({})", self.entries.join(","))
    }
}

/// Copies the rest of a literal, with its closing `quote`.
fn copy_quoted(quote: char, chars: &mut impl Iterator<Item = char>, copy: &mut String) {
    while let Some(char) = chars.next() {
        copy.push(char);
        match char {
            '\\' => copy.extend(chars.next()),
            _ if char == quote => return,
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_plain_types_are_known_to_print_in_full() {
        struct Key;
        assert!(tells_values_apart::<(u8, [Option<f64>; 12], Vec<&str>, HashSet<String>)>());
        assert!(!tells_values_apart::<Vec<Key>>());
        assert!(!tells_values_apart::<(u8, fn(u8))>());
        assert!(!tells_values_apart::<*const u8>());
        assert!(!tells_values_apart::<Box<dyn std::any::Any>>());
    }

    #[test]
    fn durations_and_floats_become_rust_and_quoted_text_stays() {
        let waits = [Duration::from_micros(1500), Duration::from_secs(2), Duration::MAX];
        let text = format!("{:?}", (waits, -f32::INFINITY, f32::NAN, 1e-7f32, '"', "2ms inf"));
        let rust = "([Duration::from_micros(1500), Duration::from_secs(2), \
                    Duration::new(18446744073709551615, 999999999)], \
                    -f32::INFINITY, f32::NAN, 1e-7, '\"', \"2ms inf\")";
        assert_eq!(as_rust(&text, "f32"), rust);
    }

    #[test]
    fn a_function_loses_its_address_and_a_key_keeps_its_digits() {
        let text = format!("({:?}, 0x7b, 0xffffffffffffffffff)", differ as fn(_, _) -> _);
        assert_eq!(without_code_addresses(&text), "(0x_, 0x7b, 0xffffffffffffffffff)");
    }

    #[test]
    fn the_order_of_a_map_and_addresses_do_not_count() {
        assert!(!differ(r#"S { m: {1: "a}", 2: "b,\""} }"#, r#"S { m: {2: "b,\"", 1: "a}"} }"#));
        assert!(!differ("{'{': [1, 2], '\"': {3, 4}}", "{'\"': {4, 3}, '{': [1, 2]}"));
        assert!(!differ("Node(0x55d0a8)", "Node(0x7f00b0)"));
        assert!(!differ("{1, 2…", "{7, 9…"));
    }

    #[test]
    fn any_other_change_counts() {
        assert!(differ("[1, 2]", "[2, 1]"));
        assert!(differ("S { a: 1, b: 2 }", "S { a: 2, b: 1 }"));
        assert!(differ("{1: [1, 2]}", "{1: [2, 1]}"));
        assert!(differ(r#""a b""#, r#""ab""#));
        assert!(differ("unbalanced ] 1", "unbalanced ] 2"));
    }
}
