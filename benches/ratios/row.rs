//! One measured figure, as a row of a Markdown table.

use std::fmt;

pub const HEAD: &str = "| Measure | Value | Target |\n|---|--:|---|";

pub struct Row {
    pub measure: String,
    pub value: f64,
    pub target: Target,
}

#[derive(Clone, Copy)]
pub enum Target {
    AtMost(f64),
    AtLeast(f64),
    None,
}

impl Row {
    pub fn new(measure: impl Into<String>, value: f64, target: Target) -> Self {
        Row { measure: measure.into(), value, target }
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Row { measure, value, target } = self;
        let (target, is_met) = match *target {
            Target::AtMost(most) => (format!("at most {most}"), *value <= most),
            Target::AtLeast(least) => (format!("at least {least}"), *value >= least),
            Target::None => (String::new(), true),
        };
        let places = if *value < 100.0 { 2 } else { 0 };
        let missed = if is_met { "" } else { ", **missed**" };
        write!(f, "| {measure} | {value:.places$} | {target}{missed} |")
    }
}
