//! `slot` and `import`: from solc's storage layouts.

use crate::error::{Error, Result, Status};
use crate::input::load;
use crate::output;
use clap::ValueHint;
use evm_bitfield_storage::{Error as StorageError, StorageLayout};
use evm_bitfield_syntax::{Declaration, read_text};
use serde_json::json;
use std::path::PathBuf;

/// Build-info holds every source and syntax tree of a project.
const MAX_ARTIFACT_BYTES: usize = 512 << 20;

#[derive(clap::Args)]
struct Artifact {
    /// solc's storage layout: bare, in compiler output, or in a Foundry or Hardhat artifact
    #[arg(value_name = "STORAGE.json", value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// The contract, as Name or path:Name, if the file has several
    #[arg(long)]
    contract: Option<String>,
    /// Layouts and enums for the user-defined value types and enums of the same name
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    layouts: Option<PathBuf>,
}

impl Artifact {
    fn load(&self) -> Result<StorageLayout> {
        let text = read_text(&self.file, MAX_ARTIFACT_BYTES)?;
        let mut storage =
            StorageLayout::parse(&text, self.contract.as_deref()).map_err(|error| {
                let hint = if matches!(error, StorageError::Contract(_)) && self.contract.is_none()
                {
                    " (--contract)"
                } else {
                    ""
                };
                Error::unusable(format_args!("`{}`: {error}{hint}", self.file.display()))
            })?;
        for declaration in self.layouts.as_ref().map_or(Ok(Vec::new()), |path| load(path, None))? {
            match declaration {
                Declaration::Layout(layout) => storage.join(&layout),
                Declaration::Enum(layout) => storage.join_enum(&layout),
                Declaration::Packed(_) => continue,
            }
            .map_err(Error::finding)?;
        }
        Ok(storage)
    }
}

/// Find the slot and the bits of a path in a contract's storage
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evm-bitfield slot out/Vault.sol/Vault.json 'positions[7].owner'
  evm-bitfield slot storage.json '_pools[0xab…].slot0.tick' --layouts words.rs
  evm-bitfield slot storage.json 'config.fee' --layouts words.rs --as Config

The result is JSON, with offset and width in bits.")]
pub struct SlotArgs {
    #[command(flatten)]
    artifact: Artifact,
    /// A variable, then .members and [keys or indices]; or erc7201(ID) for a namespace
    path: String,
    /// Take the plain integer that the path reaches as this layout
    #[arg(long = "as", value_name = "NAME", requires = "layouts")]
    as_layout: Option<String>,
}

pub fn slot(args: &SlotArgs) -> Result {
    let storage = args.artifact.load()?;
    let location = match args.artifact.layouts.as_ref().zip(args.as_layout.as_ref()) {
        None => storage.locate(&args.path),
        Some((path, name)) => match &load(path, Some(name))?[..] {
            [Declaration::Layout(layout)] => storage.locate_as(&args.path, layout),
            _ => {
                return Err(Error::unusable(format_args!(
                    "`{name}` is not a bitfield; --as takes the layout of one word"
                )));
            }
        },
    };
    output::plain(&(location.map_err(Error::unusable)?.to_json() + "\n")).map(|()| Status::Success)
}

/// Print a contract's structs and variables as Rust declarations
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  forge inspect Vault storageLayout --json > vault.json && evm-bitfield import vault.json > vault.rs"
)]
pub struct ImportArgs {
    #[command(flatten)]
    artifact: Artifact,
}

pub fn import(args: &ImportArgs, json: bool) -> Result {
    let rust = args.artifact.load()?.to_rust().map_err(Error::finding)?;
    if json { output::json(&json!({ "rust": rust })) } else { output::plain(&rust) }
        .map(|()| Status::Success)
}
