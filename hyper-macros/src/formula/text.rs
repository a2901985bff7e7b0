//! Prints tokens as they were written, for reports and messages.

use proc_macro2::{Delimiter, LineColumn, Spacing, Span, TokenTree};

use super::tokens::Token;

/// A quoted part of a formula is cut to this many bytes.
const MAX_QUOTED: usize = 400;

/// Prints the tokens on one line. A very long text is cut short and ends in a hash of the whole, so
/// that two texts are still equal only if their tokens are. Baseline files store that hash.
pub fn quoted(tokens: &[Token]) -> String {
    let mut writer = Writer { text: String::new(), end: None, margin: None };
    writer.tokens(tokens);
    let text = writer.text;
    if text.len() <= MAX_QUOTED {
        return text;
    }
    let fnv = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    let hash = text.bytes().filter(|&byte| byte != b' ').fold(0x811c_9dc5, fnv);
    let cut = (0..=MAX_QUOTED).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
    format!("{}…#{hash:08x}", &text[..cut])
}

/// Prints all the tokens, with their line breaks.
pub fn as_written(tokens: &[Token]) -> String {
    let margin = tokens.first().map(|token| token.span().start().column);
    let mut writer = Writer { text: String::new(), end: None, margin };
    writer.tokens(tokens);
    writer.text
}

struct Writer {
    text: String,
    /// The latest token ended here. This is `None` if the next one must follow without a space.
    end: Option<LineColumn>,
    /// If line breaks are kept, lines begin at this column.
    margin: Option<usize>,
}

impl Writer {
    fn tokens(&mut self, tokens: &[Token]) {
        for token in tokens {
            match &token.tree {
                TokenTree::Group(group) => {
                    let (open, close) = match group.delimiter() {
                        Delimiter::Parenthesis => ("(", ")"),
                        Delimiter::Bracket => ("[", "]"),
                        Delimiter::Brace => ("{", "}"),
                        Delimiter::None => ("", ""),
                    };
                    self.write(open, group.span_open());
                    // On one line, nothing separates parentheses and brackets from their contents.
                    let is_tight = self.margin.is_none() && matches!(open, "(" | "[");
                    if is_tight {
                        self.end = None;
                    }
                    self.tokens(&token.inner);
                    if is_tight {
                        self.end = None;
                    }
                    self.write(close, group.span_close());
                }
                TokenTree::Punct(punct) => {
                    self.write(&punct.to_string(), punct.span());
                    if punct.spacing() == Spacing::Joint {
                        self.end = None;
                    }
                }
                tree => self.write(&tree.to_string(), tree.span()),
            }
        }
    }

    fn write(&mut self, text: &str, span: Span) {
        let start = span.start();
        match (self.end, self.margin) {
            // A fragment of a `macro_rules!` stands far from its neighbours, on no line of ours.
            (Some(end), Some(margin)) if (end.line + 1..end.line + 4).contains(&start.line) => {
                self.text.push('\n');
                self.text.extend(std::iter::repeat_n(' ', start.column.saturating_sub(margin)));
            }
            (Some(end), _) if end != start => self.text.push(' '),
            _ => {}
        }
        self.text.push_str(text);
        self.end = (!text.is_empty() || !self.text.ends_with([' ', '\n'])).then(|| span.end());
    }
}
