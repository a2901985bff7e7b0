//! A value's `Debug` form as one short line.

use std::fmt::{self, Debug, Write};

const MAX_CHARS: usize = 160;
/// Formatting stops after this many, so that a huge state costs little.
const MAX_READ: usize = 100_000;

/// It has nothing that a terminal would act on. Nested values are shortened first, so that a long
/// field does not hide the fields after it.
pub(super) fn abridge(value: &dyn Debug) -> String {
    let mut line = Line(Vec::new());
    // A `Debug` that fails has still said something worth showing.
    let _ = write!(line, "{value:?}");
    let mut attempts = [MAX_READ, 64, 32, 16, 0].into_iter().map(|kept| cut_nested(&line.0, kept));
    let fitting = attempts.find(|attempt| attempt.len() <= MAX_CHARS);
    let cut_at_end = || cut_nested(&line.0, 32).into_iter().take(MAX_CHARS).chain(['…']).collect();
    fitting.map_or_else(cut_at_end, String::from_iter)
}

struct Line(Vec<char>);

impl Write for Line {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let room = MAX_READ - self.0.len();
        let chars = text.chars().map(|char| if char.is_control() { ' ' } else { char });
        self.0.extend(chars.take(room));
        if self.0.len() < MAX_READ { Ok(()) } else { Err(fmt::Error) }
    }
}

/// Keeps `kept` characters of what stands in each pair of brackets inside the outermost pair.
fn cut_nested(line: &[char], kept: usize) -> Vec<char> {
    let mut shown = Vec::new();
    let (mut depth, mut length_inside) = (0usize, 0);
    let (mut is_in_string, mut is_escaped) = (false, false);
    for &char in line {
        if !is_in_string && matches!(char, ')' | ']' | '}') {
            depth = depth.saturating_sub(1);
        }
        length_inside = if depth > 1 { length_inside + 1 } else { 0 };
        if length_inside <= kept {
            shown.push(char);
        } else if length_inside == kept + 1 {
            shown.push('…');
        }
        depth += usize::from(!is_in_string && matches!(char, '(' | '[' | '{'));
        is_in_string ^= char == '"' && !is_escaped;
        is_escaped = char == '\\' && !is_escaped;
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_field_does_not_hide_the_next() {
        let state = ("a ] b", vec![7u8; 500], true);
        let expected = format!("(\"a ] b\", [{}7…], true)", "7, ".repeat(21));
        assert_eq!(abridge(&state), expected);
    }

    #[test]
    fn a_short_value_is_whole_and_a_flat_one_is_cut_at_its_end() {
        assert_eq!(abridge(&[[1, 2], [3, 4]]), "[[1, 2], [3, 4]]");
        assert_eq!(abridge(&vec![7u8; 1_000_000]), format!("[{}…", "7, ".repeat(53)));
    }
}
