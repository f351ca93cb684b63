//! Fields with attributes, through `show`, `decode` and `encode`.

use crate::{Folder, line};
use serde_json::json;

const TERMS: &str = r#"
use evm_bitfield::{U256, bitfield};
#[bitfield(u64, order = "msb")]
pub struct Terms {
    #[bits(16)] #[float(exponent = 8)] pub total_supply: U256,
    #[bits(16)] #[scale(100, round = down)] #[range(..=1000)] pub fees: [u16; 2],
    #[bits(8)] #[zero_means(1000)] pub size: u16,
    #[bits(8)] #[bias(100)] pub rate: i16,
    #[inverted] pub open: bool,
}
"#;

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("terms.rs", TERMS);
    folder
}

#[test]
fn encode_takes_values_and_refuses_what_a_checked_write_does() {
    let folder = folder();
    let run = folder
        .run("encode terms.rs total_supply=1024 fees=[199,1000] size=1000 rate=-1 open=false");
    assert_eq!(run.ok(), line(0x8003_010a_0063_8000));
    for (values, cause) in [
        ("fees[0]=1001", "`1001` is out of range for `fees`, which holds 0 to 1000"),
        ("total_supply=257", "has more than the 8 significant bits"),
        ("size=0", "which holds 1 to 1000"),
        ("size=256", "which holds 1 to 255"),
        ("rate.raw=256", "which holds 0 to 255"),
        ("rate.raw=1 rate=2", "its raw bits make it -99"),
        ("rate.raw=1 rate.raw=1", "`rate.raw` is given twice"),
        ("open.raw=1", "has no field `open.raw`"),
    ] {
        folder.run(&format!("encode terms.rs {values}")).fails(2, cause);
    }
}

#[test]
fn what_decode_prints_encodes_to_the_same_bits() {
    let (folder, word) = (folder(), line(0x0101_0bff_0000_0001));
    let json = folder.run(&format!("decode terms.rs --json {word}"));
    let raw = json!({ "total_supply": "0x101", "fees[0]": "0xb", "fees[1]": "0xff" });
    assert_eq!(json.json(0)["_raw"], raw);
    assert_eq!(folder.pipe("encode terms.rs --stdin", &json.stdout).ok(), word);

    let rows = folder.run(&format!("decode terms.rs {word}")).ok().replace(' ', "");
    assert!(rows.contains("fees[0]=1100\n") && rows.contains("fees[0].raw=0xb\n"), "{rows}");
    assert_eq!(folder.run(&format!("encode terms.rs {rows}")).ok(), word);
}

#[test]
fn show_gives_the_valid_values_and_how_they_are_stored() {
    let folder = folder();
    let run = folder.run("show terms.rs");
    for text in [
        "0 to 2^256 - 2^248",
        "1 to 255, or 1000",
        "-100 to 155",
        "uint16[2]",
        "fees: scale(100, round = down), element 0 is the highest",
        "open: inverted",
    ] {
        run.says(0, text);
    }
    let fees = &folder.run("show terms.rs --json").json(0)[0]["fields"][1];
    assert_eq!((&fees["max"], &fees["reversed"]), (&json!("1000"), &json!(true)));
    assert_eq!(fees["attributes"], json!({ "scale": "100, round = down", "range": "..=1000" }));
}

#[test]
fn a_name_may_be_spelt_as_solidity_shows_it() {
    let folder = Folder::new();
    let snake = folder.run("encode slot0.ora lp_fee=3000 sqrt_price_x96=7").ok();
    assert_eq!(folder.run("encode slot0.ora lpFee=3000 sqrtPriceX96=7").ok(), snake);
    folder.run("encode slot0.ora lpFee=1 lp_fee=1").fails(2, "is given twice");

    folder.write("twins.ora", "bitfield T { fee_a: u8; fe_ea: u8; type: u8 }");
    assert_eq!(folder.run("encode twins.ora type_=1").ok(), line(0x1_0000));
    folder.run("encode twins.ora feeA=1").fails(2, "has no field `feeA`");
}
