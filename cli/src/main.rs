//! The `evm-bitfield` command: arguments and printing. The work is done by the libraries.

mod commands;
mod error;
mod input;
mod lines;
mod output;
mod solidity;
mod subject;
mod words;

use clap::Parser;
use error::Status;
use std::process::ExitCode;

/// See, decode, generate, compare and prove packed EVM words.
///
/// FILE declares the layouts: Rust (.rs), Solidity (.sol), Ora (.ora) or layout JSON (.json).
#[derive(Parser)]
#[command(
    name = "evm-bitfield",
    version,
    after_help = "\
Examples:
  evm-bitfield show pool.ora
  cast storage $POOL 0 | evm-bitfield decode pool.ora
  evm-bitfield gen src/words.rs --to solidity --out contracts/generated

Exit status: 0 success, 1 a finding, 2 bad usage or unreadable input."
)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    /// Print JSON, for programs
    #[arg(long, global = true)]
    json: bool,
    /// Look for Solidity imports that start with PREFIX in FOLDER
    #[arg(long, global = true, value_name = "PREFIX=FOLDER")]
    remap: Vec<String>,
}

fn main() -> ExitCode {
    let Cli { command, json, remap } = Cli::parse();
    solidity::set_remappings(&remap);
    let status = command.run(json).unwrap_or_else(|error| {
        output::diagnostic(&error.rendered);
        error.status
    });
    ExitCode::from(match status {
        Status::Success => 0,
        Status::Finding => 1,
        Status::Unusable => 2,
    })
}
