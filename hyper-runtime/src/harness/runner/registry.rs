//! Collects the declarations of a test target for `main!`.
//!
//! `inventory` runs on more systems than `linkme`. But its macro names systems that the user's
//! compiler may not know, which raises `unexpected_cfgs` in their crate, where no attribute of ours
//! can allow it. So it serves only the less common systems.

pub use system::*;

use crate::harness::declaration::DeclaredTest;

/// Sorted by name.
pub(super) fn tests() -> Vec<DeclaredTest> {
    let mut tests = Vec::from_iter(declarations().flat_map(|declaration| {
        declaration.cases.iter().map(move |case| DeclaredTest { declaration, case })
    }));
    tests.sort_by_cached_key(|test| test.name());
    tests
}

#[cfg(any(target_os = "linux", target_os = "macos", windows))]
#[doc(hidden)]
#[macro_export]
macro_rules! __register {
    ($declaration:ident) => {
        const _: () = {
            use $crate::__private::harness::{Declaration, registry};
            #[registry::linkme::distributed_slice(registry::HYPERPCTL_DECLARATIONS)]
            #[linkme(crate = registry::linkme)]
            static REGISTRATION: &Declaration = &$declaration;
        };
    };
}

#[cfg(any(target_os = "linux", target_os = "macos", windows))]
mod system {
    pub use linkme;

    use crate::harness::Declaration;

    /// The name is that of a linker section, which all crates share.
    #[linkme::distributed_slice]
    pub static HYPERPCTL_DECLARATIONS: [&'static Declaration];

    pub(super) fn declarations() -> impl Iterator<Item = &'static Declaration> {
        HYPERPCTL_DECLARATIONS.iter().copied()
    }
}

#[cfg(not(any(target_os = "linux", target_os = "macos", windows)))]
#[doc(hidden)]
#[macro_export]
macro_rules! __register {
    ($declaration:ident) => {
        $crate::__private::harness::registry::inventory::submit! {
            $crate::__private::harness::registry::Registration(&$declaration)
        }
    };
}

#[cfg(not(any(target_os = "linux", target_os = "macos", windows)))]
mod system {
    pub use inventory;

    use crate::harness::Declaration;

    pub struct Registration(pub &'static Declaration);

    inventory::collect!(Registration);

    pub(super) fn declarations() -> impl Iterator<Item = &'static Declaration> {
        inventory::iter::<Registration>().map(|registration| registration.0)
    }
}

pub use __register as register;
