//! One module for each command.

mod check;
mod compile;
mod decode;
mod diff;
mod encode;
mod fill;
mod generate;
mod infer;
mod prove;
mod show;
mod storage;

use crate::error::{Result, Status};
use crate::{Cli, output};
use clap::CommandFactory;

#[derive(clap::Subcommand)]
pub enum Command {
    Show(show::Args),
    Decode(decode::Args),
    Encode(encode::Args),
    Gen(generate::Args),
    Check(check::Args),
    Prove(prove::Args),
    Infer(infer::Args),
    Fill(fill::Args),
    Diff(diff::Args),
    Compile(compile::Args),
    Slot(storage::SlotArgs),
    Import(storage::ImportArgs),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  evm-bitfield completions zsh > ~/.zfunc/_evm-bitfield")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    pub fn run(self, json: bool) -> Result {
        let verdict = |result: Result| result.map_err(|error| error.also_as_json(json));
        match self {
            Self::Show(args) => show::run(&args, json),
            Self::Decode(args) => decode::run(&args, json),
            Self::Encode(args) => encode::run(&args, json),
            Self::Gen(args) => generate::run(&args, json),
            Self::Check(args) => verdict(check::run(&args, json)),
            Self::Prove(args) => verdict(prove::run(&args, json)),
            Self::Infer(args) => verdict(infer::run(&args, json)),
            Self::Fill(args) => verdict(fill::run(&args, json)),
            Self::Diff(args) => verdict(diff::run(&args, json)),
            Self::Compile(args) => verdict(compile::run(&args, json)),
            Self::Slot(args) => storage::slot(&args, json),
            Self::Import(args) => storage::import(&args, json),
            Self::Completions { shell } => {
                // Into memory, because the generator panics on a closed pipe.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "evm-bitfield", &mut script);
                output::plain(&String::from_utf8_lossy(&script)).map(|()| Status::Success)
            }
        }
    }
}
