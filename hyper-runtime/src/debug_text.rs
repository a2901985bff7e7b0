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
                copy_string(&mut chars, &mut group.current);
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

/// Copies the rest of a string literal, with its closing quote.
fn copy_string(chars: &mut impl Iterator<Item = char>, copy: &mut String) {
    while let Some(char) = chars.next() {
        copy.push(char);
        match char {
            '\\' => copy.extend(chars.next()),
            '"' => return,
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
