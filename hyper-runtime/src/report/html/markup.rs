//! What the pages share. Whatever comes from a user reaches a page through [`Text`].

use std::fmt::{self, Display, Write};

/// Shows its content as text, inside an element or a quoted attribute, and on one line of the file.
pub(in crate::report) struct Text<T>(pub T);

impl<T: Display> Display for Text<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.to_string().chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' | '\'' | '\n' | '\t' => write!(f, "&#{};", u32::from(c)),
            _ if c.is_control() => write!(f, "{}", c.escape_default()),
            _ => f.write_char(c),
        })
    }
}

/// How the first line of each of our pages begins.
pub(in crate::report) const OPENING: &str = r#"<!doctype html><html lang="en"><head><meta charset="utf-8"><meta name="generator" content="hyperpctl">"#;

/// `label` ends the first line, where it can be read without reading the rest.
pub(in crate::report) fn document(label: &str, title: &str, body: &str) -> String {
    format!(
        r#"{OPENING}{label}
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{}</title>
<style>
{}</style></head>
<body><main>
{body}
</main></body></html>
"#,
        Text(title),
        include_str!("style.css")
    )
}

/// What a colour says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::report) enum Tone {
    Good,
    Bad,
    Open,
    /// One of several things that are told apart, by its place among them.
    Nth(usize),
}

impl Display for Tone {
    /// Its class in the style sheet.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Tone::Good => f.write_str("good"),
            Tone::Bad => f.write_str("bad"),
            Tone::Open => f.write_str("open"),
            Tone::Nth(place) => write!(f, "c{}", place % 5),
        }
    }
}

pub(in crate::report) fn badge(tone: Tone, text: &str) -> String {
    format!(r#"<span class="badge {tone}">{}</span>"#, Text(text))
}

pub(in crate::report) fn code(text: &str) -> String {
    format!("<pre>{}</pre>", Text(text))
}

/// The markup of each of `items`, one after another.
pub(in crate::report) fn each<T>(
    items: impl IntoIterator<Item = T>,
    show: impl FnMut(T) -> String,
) -> String {
    items.into_iter().map(show).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_cannot_close_an_element_an_attribute_or_a_line() {
        let shown = Text("</pre>&\"'\n\0δ").to_string();
        assert_eq!(shown, r"&lt;/pre&gt;&amp;&#34;&#39;&#10;\u{0}δ");
    }
}
