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

#[test]
fn a_proof_of_opcodes_does_not_pass_for_one_of_the_files_functions() {
    let folder = Folder::new();
    folder.write("Config.sol", include_str!("../../../examples/layouts/Config.sol"));
    let prove = |flags: &str| {
        let mut command = folder.command(["prove", "Config.sol", "--solver"]);
        crate::Run::of(command.arg(test_support::tools::z3()).args(flags.split(' ')))
    };
    prove("--field paused").fails(2, "not the tagged functions of `Config.sol`");
    let opcodes = prove("--field paused --op get --goal gas");
    assert!(opcodes.stderr.contains("no function of the Solidity file"), "{opcodes:?}");
    opcodes.says(0, "proved Config");
}

/// Each solc here only fails, and the error names the program and the settings that were chosen.
#[cfg(unix)]
#[test]
fn solc_is_the_given_one_then_the_projects_then_the_one_on_the_path() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::new();
    folder.write("Config.sol", include_str!("../../../examples/layouts/Config.sol"));
    let installed = ["0.8.9", "0.8.19", "0.8.26"].map(|it| format!(".svm/{it}/solc-{it}"));
    for name in installed.iter().map(String::as_str).chain(["bin/solc", "given"]) {
        std::fs::create_dir_all(folder.path(name).parent().unwrap()).unwrap();
        folder.write(name, "#!/bin/sh\necho '{\"errors\": [{\"severity\": \"error\"}]}'");
        std::fs::set_permissions(folder.path(name), PermissionsExt::from_mode(0o755)).unwrap();
    }
    let prove = |flags: &str, path: &str, profile: &str| {
        let mut command = folder.command(["prove", "Config.sol", "--solver"]);
        command.arg(test_support::tools::z3()).args(flags.split_whitespace()).env_clear();
        command.env("HOME", folder.path("")).env("PATH", folder.path(path));
        crate::Run::of(command.env("FOUNDRY_PROFILE", profile))
    };
    prove("", "none", "").fails(2, "cannot find solc");
    prove("", "bin", "").fails(2, "bin/solc` (legacy, optimized at 200 runs)");
    folder.write("foundry.toml", "[profile.default]\n[profile.old]\nsolc_version = '0.8.19'\nvia_ir = true\n[profile.gone]\nsolc = '0.8.20'");
    prove("", "bin", "").fails(2, "solc-0.8.26` (legacy, not optimized)");
    prove("--optimizer-runs 9", "bin", "old").fails(2, "solc-0.8.19` (viaIR, optimized at 9 runs)");
    prove("--solc ./given --via-ir=false", "bin", "old").fails(2, "given` (legacy, not optimized)");
    prove("", "bin", "gone").fails(2, "names solc `0.8.20`, which is not installed; using");
    prove("", "none", "gone").fails(2, "run `forge build`");
}
