//! The tags of Solidity: of a function, of a struct, and of a member.
#![no_main]

use evm_bitfield_syntax::solidity::{Imports, Project, Tag};

libfuzzer_sys::fuzz_target!(|text: &str| {
    match Tag::parse(text) {
        Ok(tag) => assert!(tag.paths.iter().all(|path| text.get(path.span.clone()).is_some())),
        Err(mistake) => drop(mistake.in_text("tag", text).render(true)),
    }
    let source = format!(
        "uint8 constant N = 4; enum Side {{ Bid, Ask }}
        /** @custom:bitfield {text} */ struct A {{ int8 a; uint8 b; }}
        /** @custom:bitfield B */ struct B {{ /** @custom:{text} */ uint256 a; }}"
    );
    let project = Project::open("A.sol", &Imports::default().with_text("A.sol", source));
    if let Err(errors) = project.and_then(|project| project.source_file()?.declarations()) {
        errors.render(true);
    }
});
