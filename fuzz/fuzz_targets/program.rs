//! Any text gives errors that render, or a program whose printed forms read back and compile.
#![no_main]

use evm_bitfield_codegen::program::{Options, Program};
use evm_bitfield_fuzz::LAYOUTS;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let parse =
        |text: &str| Program::parse("input", text, &LAYOUTS).map_err(|errors| errors.render(true));
    let Ok(program) = parse(text) else { return };
    let printed = program.to_string();
    assert_eq!(parse(&printed).unwrap().to_string(), printed);
    for optimize in [false, true] {
        match program.compile(Options::default().with_optimize(optimize)) {
            Ok(contract) => {
                let _ =
                    (contract.listing(), contract.init_code(), contract.warnings().render(true));
                parse(&contract.ir()).unwrap();
            }
            Err(errors) => drop(errors.render(true)),
        }
    }
});
