//! What `#[hyperproperty]` declares.

use super::cargo::{Build, Target};
use crate::check::{Property, RunOptions};
use crate::config::Config;
use crate::error::Error;
use crate::report::{Report, TestIdentity, Verdict};
use crate::sampler::catch;

/// One function under the attribute.
pub struct Declaration {
    /// It begins with the crate's name.
    pub module: &'static str,
    pub file: &'static str,
    pub line: u32,
    pub is_ignored: bool,
    pub expected: Verdict,
    pub config: fn() -> Config,
    pub build: Build,
    /// One for each value of `args`, or else just one.
    pub cases: &'static [Case],
}

pub struct Case {
    /// Its path from the declaration's module.
    pub name: &'static str,
    /// Builds the formula, and passes it to [`check`].
    pub check: fn(RunOptions<'_>) -> Result<Report, Error>,
}

pub fn check(property: impl Property, setting: RunOptions<'_>) -> Result<Report, Error> {
    property.run_in(setting)
}

/// One test.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub declaration: &'static Declaration,
    pub case: &'static Case,
}

impl Entry {
    /// As libtest has it.
    pub fn name(self) -> String {
        match self.declaration.module.split_once("::") {
            Some((_, module)) => format!("{module}::{}", self.case.name),
            None => self.case.name.into(),
        }
    }

    pub fn target(self) -> Target {
        let Declaration { module, build, .. } = self.declaration;
        build.target(module.split_once("::").map_or(module, |(name, _)| name))
    }

    pub fn identity(self) -> TestIdentity {
        let (&Declaration { file, line, expected, ref build, .. }, target) =
            (self.declaration, self.target());
        let (package, target_kind) = (build.package.unwrap_or_default(), target.kind.word());
        TestIdentity {
            name: self.name(),
            package,
            target_kind,
            target_name: target.name,
            file,
            line,
            expected,
        }
    }

    /// The attribute's settings.
    pub fn config(self) -> Result<Config, Error> {
        catch(self.declaration.config, || "(in the attribute's settings)".into())
    }

    /// Builds the formula and checks it. This reads no environment and prints nothing.
    pub fn check(self, setting: RunOptions<'_>) -> Result<Report, Error> {
        catch(|| (self.case.check)(setting), || "(while the formula was built)".into())?
    }
}
