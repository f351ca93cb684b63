//! `compile`, with the result run in revm.

use crate::Folder;
use alloy_primitives::{U256, hex};
use test_support::evm::{Chain, calldata};

const PROGRAM: &str = "\
function resize(%size: u256) {
entry:
  storage[slot: 3, field: Order.side] = 1
  storage[slot: 3, field: Order.size] = %size
  return void
}
";

fn folder(program: &str) -> Folder {
    let folder = Folder::new();
    folder.write("p.evmir", program);
    folder
}

#[test]
fn the_printed_code_deploys_and_runs() {
    let folder = folder(PROGRAM);
    let compile = |flags: &str| folder.run(&format!("compile p.evmir --layouts order.rs {flags}"));
    let code = |flags| hex::decode(compile(flags).ok().trim()).unwrap();
    let mut chain = Chain::default();
    let contracts = [
        chain.install(&code("")),
        chain.install(&code("--no-optimize --goal size")),
        chain.deploy(&code("--to initcode")),
    ];
    for contract in contracts {
        assert!(
            chain.call(contract, &calldata("resize(uint256)", &[U256::from(7)])).output.is_ok()
        );
        assert!(
            chain
                .call(contract, &calldata("resize(uint256)", &[U256::from(1 << 16)]))
                .output
                .is_err()
        );
        assert_eq!(chain.storage(contract, U256::from(3)), U256::from(0x7000_0001));
    }

    let stores = |flags| compile(flags).ok().matches("SSTORE").count();
    assert_eq!((stores("--to asm"), stores("--to asm --no-optimize")), (1, 2));
    compile("--to ir").says(0, "function resize(");
    let all = compile("--json --to asm").json(0);
    assert_eq!(
        (&all["abi"], &all["abi"][0]["name"]),
        (&compile("--to abi").json(0), &"resize".into())
    );
    assert_eq!(all["runtime"], compile("").ok().trim());
    assert!(
        all["asm"].as_str().unwrap().contains("; 4: storage[slot: 3, field: Order.size] = %size")
    );
}

#[test]
fn a_bad_program_is_a_finding_at_its_line() {
    let folder = folder(&PROGRAM.replace("= %size", "= 65536"));
    folder.run("compile p.evmir --layouts order.rs").fails(1, "p.evmir:4:");
    assert_eq!(
        folder.run("compile p.evmir --layouts order.rs --json").json(1)["errors"][0]["line"],
        4
    );
    folder.run("compile p.evmir").fails(1, "`Order`");
    folder.run("compile missing.evmir").fails(2, "cannot read");
}

#[test]
fn a_warning_goes_to_standard_error_and_the_code_is_still_printed() {
    let between =
        "  %other = storage[%size*]\n  storage[0*] = %other\n  storage[slot: 3, field: Order.size]";
    let folder = folder(&PROGRAM.replace("  storage[slot: 3, field: Order.size]", between));
    let run = folder.run("compile p.evmir --layouts order.rs");
    assert!(
        run.status == 0 && run.stdout.starts_with("0x") && run.stderr.starts_with("warning"),
        "{run:#?}"
    );
    assert!(
        folder.run("compile p.evmir --layouts order.rs --json").json(0)["warnings"][0]["line"]
            .is_u64()
    );
}
