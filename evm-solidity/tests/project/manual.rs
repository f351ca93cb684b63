//! The Solidity of the manual's page on tags declares, binds and compiles.

use crate::support::{project, toolchain};
use evm_bitfield_solidity::{Binder, Harness};
use std::fs::read_to_string;
use test_support::tools;

#[test]
fn the_blocks_of_the_page_are_one_valid_file() {
    let page = read_to_string(tools::root().join("docs/bindings.md")).unwrap();
    let blocks: Vec<_> =
        page.split("```solidity\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    assert_eq!(
        blocks[0],
        read_to_string(tools::root().join("examples/layouts/Config.sol")).unwrap()
    );
    let project = project(&blocks.concat());
    let bindings = Binder::default().tagged(&project).unwrap();
    let layouts: Vec<_> = bindings.bound.iter().map(|binding| binding.layout.name()).collect();
    assert_eq!(layouts, ["Config", "Config", "Market", "Market", "Market", "Leg"]);
    toolchain("solc-aave", false).compile(&[Harness::new(&project, &bindings.bound)]).unwrap();
}
