use hyperpctl::prelude::*;

#[derive(Clone, Default)]
pub struct Walk {
    pub done: bool,
    pub safe: bool,
    pub steps: u32,
}

impl Step for Walk {
    fn step(&mut self, _: &mut PathRng) {}
}

/// Has neither `Step` nor `Default`.
#[derive(Clone)]
pub struct Still {
    pub done: bool,
}

/// Has no `Clone`.
#[derive(Default)]
pub struct Unique {
    pub done: bool,
}

impl Step for Unique {
    fn step(&mut self, _: &mut PathRng) {}
}
