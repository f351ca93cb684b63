//! `tests/outside`: a user's crate, outside this workspace, with this library as its only dependency.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// A copy under `target/`, with the versions that this workspace has locked.
static CRATE: LazyLock<PathBuf> = LazyLock::new(|| {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let copy = root.join("target/outside");
    fs::create_dir_all(&copy).unwrap();
    for file in ["Cargo.toml", "lib.rs", "release.rs"] {
        fs::copy(root.join("tests/outside").join(file), copy.join(file)).unwrap();
    }
    fs::copy(root.join("Cargo.lock"), copy.join("Cargo.lock")).unwrap();
    fs::write(copy.join("random.rs"), test_declarations::SOME_RANDOM_SOURCE).unwrap();
    copy
});

fn cargo(args: &str) -> String {
    let mut command = Command::new(env!("CARGO"));
    command.arg("--offline").args(args.split(' ')).current_dir(&*CRATE);
    let output = command.env("CARGO_TARGET_DIR", CRATE.join("target")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn generated_code_passes_every_lint_without_std() {
    cargo("clippy --offline --release --lib");
    cargo("clippy --offline --release --lib --features probe");
}

#[test]
fn it_pulls_in_neither_revm_nor_std() {
    let tree = cargo("tree --prefix none --edges normal,no-proc-macro --format {p}:{f}");
    assert!(tree.contains("alloy-sol-types"), "{tree}");
    for line in tree.lines() {
        let features = line.trim_end_matches(" (*)").rsplit_once(':').unwrap().1;
        assert!(!line.starts_with("revm") && !features.split(',').any(|it| it == "std"), "{line}");
    }
}

#[test]
fn a_release_build_refuses_what_is_out_of_range() {
    let refusals: usize = cargo("run --release --features probe").trim().parse().unwrap();
    assert!(refusals > 20, "only {refusals} values were out of range");
}

#[test]
fn rustdoc_shows_bits_ranges_and_plain_types() {
    cargo("doc --release --lib --no-deps");
    let text = |page: &str| {
        let html = fs::read_to_string(CRATE.join("target/doc/outside").join(page)).unwrap();
        let pieces = html.split('<').filter_map(|piece| Some(piece.split_once('>')?.1));
        pieces.collect::<String>().replace("&gt;", ">")
    };
    let page = text("struct.Pool.html");
    for expected in [
        "tickI24bits 160..184-8388608 to 8388607",
        "pub const fn tick(self) -> I24",
        "In hundredths of a basis point.\nField fee: bits 184..204, holding 0 to 1048575.",
        "Field state: after fee.",
    ] {
        assert!(page.contains(expected), "{expected:?} is not in:\n{page}");
    }
    let page = text("forbidding/struct.Market.html");
    for expected in [
        "Field swap_fee: bits 232..256, holding 0 to 999999000000000000; stored in units of 1e11, rounded down",
        "pub const fn swap_fee_raw(self) -> u64",
        "pub const fn supply_raw(self) -> U256",
    ] {
        assert!(page.contains(expected), "{expected:?} is not in:\n{page}");
    }
    assert!(!page.contains("with_swap_fee_truncated"));
    assert!(text("forbidding/struct.Shares.html").contains("pub struct Shares(pub u64)"));
    assert!(
        text("forbidding/struct.Listing.html").contains("pub const fn fees_raw(self) -> [u32; 2]")
    );
    assert!(text("struct.Book.html").contains("Field owner: word 0, bytes 0..20."));
    assert!(text("struct.PoolFields.html").contains("#[non_exhaustive]pub struct PoolFields"));
    assert!(!text("index.html").contains("Internal"));
}
