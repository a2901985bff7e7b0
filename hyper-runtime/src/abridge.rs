//! Shortens a user's text so that it fits in a line of a report.

/// The most characters of a value's `Debug` text.
const VALUE_CHARS: usize = 160;
/// The most characters of a user's text in a line that has other things to say.
const QUOTED_CHARS: usize = 120;

/// Returns the first `limit` characters of `text` in [`printable`] form, followed by `…` if it has more.
pub(crate) fn truncate(text: &str, limit: usize) -> String {
    match text.char_indices().nth(limit) {
        Some((cut, _)) => printable(&text[..cut]) + "…",
        None => printable(text),
    }
}

/// Joins the lines of `text`, and shortens the result if it is long.
pub(crate) fn one_line(text: &str) -> String {
    let lines: Vec<_> = text.lines().map(str::trim).collect();
    truncate(&lines.join(" "), QUOTED_CHARS)
}

/// Returns a value's whole `Debug` text on one line, without characters that a terminal would act on.
pub(crate) fn printable(debug_text: &str) -> String {
    debug_text.replace(char::is_control, " ")
}

/// Does what [`printable`] does, but keeps line breaks and tabs.
pub(crate) fn printable_lines(text: &str) -> String {
    text.replace(|char: char| char.is_control() && !matches!(char, '\n' | '\t'), " ")
}

/// Does what [`printable`] does, and shortens the text if it is long.
///
/// Nested values are shortened first, so that a long field does not hide the fields after it.
pub(crate) fn abridge(debug_text: &str) -> String {
    let line = printable(debug_text);
    let mut attempts = [usize::MAX, 64, 32, 16, 0].into_iter().map(|kept| cut_nested(&line, kept));
    attempts
        .find(|attempt| attempt.chars().count() <= VALUE_CHARS)
        .unwrap_or_else(|| truncate(&cut_nested(&line, 32), VALUE_CHARS))
}

/// Keeps only the first `kept` characters of each bracketed value inside the outermost brackets.
fn cut_nested(line: &str, kept: usize) -> String {
    let mut shown = String::new();
    let mut depth = 0usize;
    let mut length_inside = 0;
    let mut is_in_string = false;
    let mut is_escaped = false;
    for char in line.chars() {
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
    fn abridge(value: &dyn std::fmt::Debug) -> String {
        super::abridge(&format!("{value:?}"))
    }

    #[test]
    fn no_form_of_a_text_has_a_character_that_a_terminal_acts_on() {
        let text = "a\x1b[2J\rb\u{9b}\x07c\nd";
        assert_eq!(super::one_line(text), "a [2J b  c d");
        assert_eq!(super::truncate(text, 3), "a […");
        assert_eq!(super::printable_lines(text), "a [2J b  c\nd");
    }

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
