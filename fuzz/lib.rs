//! What the fuzz targets share.

use evm_bitfield_core::Layout;
use evm_bitfield_syntax::{Declaration, Format, SourceFile, to_json, to_rust};
use std::sync::LazyLock;

fn read(bytes: &[u8], format: Format) -> Result<Vec<Declaration>, String> {
    let declarations =
        SourceFile::parse("input", bytes, format).and_then(|file| file.declarations());
    declarations.map_err(|errors| errors.render(true))
}

/// Any file gives errors that render, or declarations that survive printing.
pub fn check_file(bytes: &[u8], format: Format) {
    let Ok(declarations) = read(bytes, format) else { return };
    assert_eq!(read(to_json(&declarations).as_bytes(), Format::Json).unwrap(), declarations);
    if let Ok(rust) = to_rust(&declarations) {
        let again = read(rust.as_bytes(), Format::Rust).unwrap();
        assert!(declarations.iter().all(|declaration| again.contains(declaration)), "{rust}");
    }
}

/// Layouts with a field of every kind.
pub static LAYOUTS: LazyLock<Vec<Layout>> = LazyLock::new(|| {
    let source = "
        use evm_bitfield::{Address, FixedBytes, I256, U256, bitfield};
        #[bitfield(u2)] enum Side { Bid, Ask }
        #[bitfield(u8)] struct Flags { frozen: bool, #[bits(3)] tier: u8 }
        #[bitfield] struct AccountFlags {
            is_admin: bool, #[bits(3)] tier: u8, nonce: u16, #[bits(4)] delta: i8, side: Side, flags: Flags,
            #[bits(12)] fees: [i8; 3], owner: Address, tag: FixedBytes<2>, #[whole_bytes] open: bool,
        }
        #[bitfield] struct Unsigned { all: U256 }
        #[bitfield(u256, abi = \"int256\")] struct Signed { all: I256 }";
    let layout = |declaration| match declaration {
        Declaration::Layout(layout) => Some(Layout::clone(&layout)),
        _ => None,
    };
    read(source.as_bytes(), Format::Rust).unwrap().into_iter().filter_map(layout).collect()
});
