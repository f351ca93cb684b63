//! The examples in the manual's page on formats.

use crate::{bits, layout, read};
use evm_bitfield_syntax::Format::{Json, Ora};

fn example(language: &str) -> String {
    let page =
        std::fs::read_to_string(test_support::tools::root().join("docs/formats.md")).unwrap();
    let (_, rest) = page.split_once(&format!("```{language}")).unwrap();
    rest.split_once("```").unwrap().0.into()
}

#[test]
fn the_examples_are_valid() {
    assert_eq!(read(Ora, &example("ora")).unwrap().len(), 3);
    assert_eq!(
        bits(&layout(Json, &example("json"), "Order")),
        "tick int 0+24, side enum 24+1, fees array 32+24"
    );
}
