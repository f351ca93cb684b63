//! A `.sol` file is a file of declarations for every command.

use crate::{Folder, line};

const POOL: &str = r#"
import {WIDTH} from "widths/Widths.sol";
/// @custom:bitfield Pool is uint32, group(feeTerms = [borrowLTV, sqrtPriceX96])
struct PoolFields {
    /// @custom:bits WIDTH
    uint256 borrowLTV;
    uint8 _reservedBits;
    uint8 sqrtPriceX96;
}
"#;
const REMAP: &str = "--remap widths/=./";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("Pool.sol", POOL);
    folder.write("Widths.sol", "uint constant WIDTH = 12;");
    folder
}

#[test]
fn each_command_reads_it_through_a_remapping() {
    let folder = folder();
    let run = |command: &str| folder.run(&format!("{command} {REMAP}"));
    run("show Pool.sol").says(0, "borrowLTV");
    run("check Pool.sol").ok();
    assert_eq!(run("encode Pool.sol borrowLTV=5 sqrtPriceX96=1").ok(), line(1 << 20 | 5));
    assert_eq!(run("decode Pool.sol 0x100005 --json").json(0)["borrowLTV"], 5);
    run("gen Pool.sol --to json").says(0, "\"borrowLTV\"");
    run("gen Pool.sol --to solidity")
        .says(0, "function borrowLTV(Pool self) internal pure returns (uint256 value)");
    folder.write("Next.sol", POOL.replace("bits WIDTH", "bits WIDTH + 1"));
    run("diff Pool.sol Next.sol").says(1, "sqrtPriceX96");
    folder.write("piped", POOL);
    run("diff piped Pool.sol").ok();
    folder.run("show Pool.sol").fails(2, "--remap widths/=PATH");
}

#[test]
fn rust_gets_snake_case() {
    let rust = folder().run(&format!("gen Pool.sol --to rust {REMAP}")).ok();
    for expected in
        ["fee_terms = [borrow_ltv, sqrt_price_x96]", "pub borrow_ltv: U256", " _reserved_bits: u8"]
    {
        assert!(rust.contains(expected), "{rust}");
    }
}

#[test]
fn an_error_names_the_file_that_has_it() {
    let folder = folder();
    folder.write("Widths.sol", "\nuint8 constant WIDTH = 256;");
    let errors = folder.run(&format!("check Pool.sol --json {REMAP}")).json(1)["errors"].clone();
    assert_eq!((&errors[0]["file"], &errors[0]["line"]), (&"Widths.sol".into(), &2.into()));
}
