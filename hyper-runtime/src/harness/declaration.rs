//! What `#[hyperproperty]` declares.

use std::fmt::Debug;

use super::target::{Build, Target};
use crate::check::Property;
use crate::config::Config;
use crate::error::Error;
use crate::report::{Expectation, Report, TestIdentity, WarningLevel};
use crate::sampler::catch;

/// One function under the attribute.
pub struct Declaration {
    /// The module's path, which begins with the crate's name.
    pub module: &'static str,
    pub file: &'static str,
    pub line: u32,
    pub is_ignored: bool,
    pub ignore_reason: Option<&'static str>,
    pub expected: Expectation,
    pub warnings: WarningLevel,
    /// The names of the warnings that `allow` hides.
    pub allowed_warnings: &'static [&'static str],
    pub config: fn() -> Config,
    pub build: Build,
    /// There is one case for each value of `args`, or a single one without `args`.
    pub cases: &'static [TestCase],
}

/// A function that checks a property with the test's settings.
type Checker<'a> = &'a dyn Fn(&dyn Property) -> Result<Report, Error>;

pub struct TestCase {
    /// The test's path from the declaration's module.
    pub name: &'static str,
    /// Its value in `args`, as it is written. This is empty without `args`.
    pub value: &'static str,
    /// The name that one more value would get if it were spelled like this one.
    pub next_alike: &'static str,
    /// Calls the user's function, and passes its value to [`check_returned`].
    pub check: fn(Checker<'_>) -> Result<Report, Error>,
}

/// What the function under the attribute may return.
#[diagnostic::on_unimplemented(
    message = "this is not a property",
    label = "neither true nor false",
    note = "a bare term such as `P[a](…)` is a number: compare it, as in `P[a](…) >= 0.9`",
    note = "a `#[hyperproperty]` returns `impl Property`, or `Result<impl Property, E>` where `E: Debug`"
)]
pub trait Returned {
    fn property(&self) -> Result<&dyn Property, Error>;
}

#[diagnostic::do_not_recommend]
impl<P: Property> Returned for P {
    fn property(&self) -> Result<&dyn Property, Error> {
        Ok(self)
    }
}

#[diagnostic::do_not_recommend]
impl<P: Property, E: Debug> Returned for Result<P, E> {
    fn property(&self) -> Result<&dyn Property, Error> {
        match self {
            Ok(property) => Ok(property),
            Err(error) => Err(Error::new(format!("the function returned an error: {error:?}"))),
        }
    }
}

pub fn check_returned(returned: impl Returned, checker: Checker<'_>) -> Result<Report, Error> {
    checker(returned.property()?)
}

#[derive(Clone, Copy)]
pub(super) struct DeclaredTest {
    pub declaration: &'static Declaration,
    pub case: &'static TestCase,
}

impl DeclaredTest {
    /// Returns the test's name as libtest prints it.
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
        let &Declaration { file, line, expected, ref build, .. } = self.declaration;
        let target = self.target();
        TestIdentity {
            name: self.name(),
            package: build.package.unwrap_or_default(),
            target_kind: target.kind.word(),
            target_name: target.name,
            file,
            line,
            expected,
        }
    }

    /// Evaluates the attribute's settings.
    pub fn config(self) -> Result<Config, Error> {
        catch(self.declaration.config, || "(in the attribute's settings)".into())
    }

    /// Builds the formula and gives it to `checker`.
    pub fn check(self, checker: Checker<'_>) -> Result<Report, Error> {
        catch(|| (self.case.check)(checker), || "(while the formula was built)".into())?
    }
}
