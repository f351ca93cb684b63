//! `compile`: a storage program to a contract.

use crate::error::{Error, Result, Status};
use crate::input::{TargetArgs, load};
use crate::output;
use alloy_primitives::hex::encode_prefixed;
use clap::ValueHint;
use evm_bitfield_codegen::program::{self, Diagnostic, Diagnostics, MAX_TEXT_BYTES, Options};
use evm_bitfield_core::Declaration;
use evm_bitfield_syntax::read_text;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// Compile a storage program to a contract, with its writes batched
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evm-bitfield compile promote.evmir --layouts account.ora
  evm-bitfield compile promote.evmir --layouts account.ora --to asm")]
pub struct Args {
    /// The program
    #[arg(value_name = "PROGRAM.evmir", value_hint = ValueHint::FilePath)]
    program: PathBuf,
    /// The layouts that its `field:` addresses name
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    layouts: Option<PathBuf>,
    /// What to print
    #[arg(long, value_name = "FORMAT", default_value = "runtime")]
    to: Format,
    /// Compile each statement alone
    #[arg(long)]
    no_optimize: bool,
    #[command(flatten)]
    target: TargetArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// The code that runs on chain, in hex
    Runtime,
    /// The code that deploys it, in hex
    Initcode,
    /// The ABI, as JSON
    Abi,
    /// The program after the passes
    Ir,
    /// The opcodes, under their source lines
    Asm,
}

pub fn run(args: &Args, json: bool) -> Result {
    let text = read_text(&args.program, MAX_TEXT_BYTES)?;
    let declarations = args.layouts.as_ref().map_or(Ok(Vec::new()), |path| load(path, None))?;
    let layouts: Vec<_> = declarations.iter().flat_map(Declaration::words).collect();
    let options =
        Options::default().with_target(args.target.target()).with_optimize(!args.no_optimize);
    let contract = program::compile(&args.program.display().to_string(), &text, &layouts, options)
        .map_err(|errors| Error {
            status: Status::Finding,
            rendered: errors.render(true),
            json: to_json(&args.program, &errors),
        })?;
    if !contract.warnings().is_empty() {
        output::diagnostic(&contract.warnings().render(true));
    }

    let (runtime, initcode) =
        (encode_prefixed(contract.runtime_code()), encode_prefixed(contract.init_code()));
    if json {
        let abi: Value = serde_json::from_str(contract.abi_json()).expect("the ABI is JSON");
        let warnings = to_json(&args.program, contract.warnings());
        let mut all = json!({ "ok": true, "runtime": runtime, "initcode": initcode, "abi": abi, "warnings": warnings });
        match args.to {
            Format::Ir => all["ir"] = contract.ir().into(),
            Format::Asm => all["asm"] = contract.listing().into(),
            Format::Runtime | Format::Initcode | Format::Abi => {}
        }
        return output::json(&all).map(|()| Status::Success);
    }
    let text = match args.to {
        Format::Runtime => runtime,
        Format::Initcode => initcode,
        Format::Abi => contract.abi_json().into(),
        Format::Ir => contract.ir(),
        Format::Asm => contract.listing(),
    };
    output::plain(&format!("{}\n", text.trim_end())).map(|()| Status::Success)
}

fn to_json(file: &Path, diagnostics: &Diagnostics) -> Value {
    let entry = |Diagnostic { line, column, message, help, .. }: &Diagnostic| {
        let mut entry = json!({ "file": file.display().to_string(), "line": line, "column": column, "message": message });
        if let Some(help) = help {
            entry["help"] = help.as_str().into();
        }
        entry
    };
    diagnostics.iter().map(entry).collect()
}
