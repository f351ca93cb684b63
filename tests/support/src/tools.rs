//! Where `scripts/install-tools` puts the outside tools.

use std::path::{Path, PathBuf};

/// The root of the repository.
pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .ancestors()
        .nth(2)
        .expect("tests/support is two deep")
        .into()
}

fn installed(path: &str) -> PathBuf {
    let path = root().join("target/tools").join(path);
    assert!(path.exists(), "{} is missing; run scripts/install-tools", path.display());
    path
}

/// A file or folder under `node_modules`, such as `@uniswap/v4-core/src`.
pub fn npm(path: &str) -> PathBuf {
    installed(&format!("node_modules/{path}"))
}

/// A Foundry command itself: npm's launcher would drop its exit status.
fn foundry(name: &str) -> PathBuf {
    let packages = npm("@foundry-rs").read_dir().expect("a folder").flatten();
    let mut programs = packages.map(|package| package.path().join("bin").join(name));
    programs.find(|path| path.exists()).expect("npm has Foundry for this platform")
}

/// The `forge` command.
pub fn forge() -> PathBuf {
    foundry("forge")
}

/// The `anvil` command.
pub fn anvil() -> PathBuf {
    foundry("anvil")
}

/// The `z3` command.
pub fn z3() -> PathBuf {
    installed("python/bin/z3")
}
