use hyperpctl::prelude::*;

#[hyperproperty]
mod properties {}

fn main() {}
