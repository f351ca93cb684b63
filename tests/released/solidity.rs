//! A user's contracts compile against what is generated today.

use crate::text;
use crate::words::{Delta, Flags, Many, Order, Slot0, Vault, Wide};
use evm_bitfield_codegen::solidity::{Options, generate};
use serde_json::json;
use test_support::solc;

#[test]
fn a_contract_that_uses_every_generated_name_compiles() {
    let vault = Vault::LAYOUT.word(0).unwrap();
    let layouts = [Flags::LAYOUT, Order::LAYOUT, Slot0::LAYOUT, Many::LAYOUT, Wide::LAYOUT, &vault];
    let own_type = Options::default().with_type_from("./Delta.sol");
    let generated = [generate(layouts, &Options::default()), generate([Delta::LAYOUT], &own_type)];
    let generated = generated.into_iter().flat_map(Result::unwrap);
    let mut sources: Vec<_> =
        generated.map(|file| (file.name().to_owned(), file.contents().to_owned())).collect();
    sources.extend(["User.sol", "Delta.sol"].map(|name| (name.to_owned(), text(name))));

    let settings = json!({ "outputSelection": { "User.sol": { "*": ["abi"] } } });
    let output = solc::standard_json("solc-oldest", &solc::input(&sources, settings));
    assert_eq!(solc::messages(&output, "error").join("\n"), "");
    assert!(output["contracts"]["User.sol"]["User"]["abi"].is_array());
}
