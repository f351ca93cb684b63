//! `slot` and `import`: from solc's storage layouts.

use crate::error::{Error, Result, Status};
use crate::input::pick;
use crate::output;
use clap::ValueHint;
use evm_bitfield_core::U256;
use evm_bitfield_storage::{Error as StorageError, Location, StorageLayout};
use evm_bitfield_syntax::{Declaration, SourceFile, read_text};
use serde_json::json;
use std::collections::HashMap;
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
    /// The contract's storage, and the file of `--layouts` that is joined to it.
    fn load(&self) -> Result<(StorageLayout, Option<SourceFile>)> {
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
        let layouts = self.layouts.as_ref().map(SourceFile::open).transpose()?;
        if let Some(layouts) = &layouts {
            join(&mut storage, &layouts.declarations()?)?;
        }
        Ok((storage, layouts))
    }
}

fn join(storage: &mut StorageLayout, declarations: &[Declaration]) -> Result<()> {
    let mut joined = HashMap::new();
    for declaration in declarations {
        let is_joined = match declaration {
            Declaration::Layout(layout) => storage.join(layout),
            Declaration::Enum(layout) => storage.join_enum(layout),
            Declaration::Packed(_) => continue,
        };
        // Two versions of a layout may share a file, and the later must not win unseen.
        let name = declaration.name();
        if is_joined.map_err(Error::finding)?
            && joined.insert(name, declaration).is_some_and(|first| first != declaration)
        {
            return Err(Error::unusable(format_args!(
                "--layouts has two types called `{name}`; rename the one that the contract does not use"
            )));
        }
    }
    Ok(())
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
    let (storage, layouts) = args.artifact.load()?;
    let location = match layouts.zip(args.as_layout.as_deref()) {
        None => storage.locate(&args.path),
        Some((layouts, name)) => match &pick(&layouts, Some(name))?[..] {
            [Declaration::Layout(layout)] => storage.locate_as(&args.path, layout),
            _ => {
                return Err(Error::unusable(format_args!(
                    "`{name}` is not a bitfield; --as takes the layout of one word"
                )));
            }
        },
    };
    output::plain(&to_json(&location.map_err(Error::unusable)?)).map(|()| Status::Success)
}

fn to_json(location: &Location) -> String {
    let (slot, offset, width) =
        (output::word(location.slot()), location.offset(), location.width());
    let mut json = format!(r#"{{"slot": "{slot}", "offset": {offset}, "width": {width}"#);
    if location.slot_count() > U256::ONE {
        json += &format!(r#", "slots": "{}""#, location.slot_count());
    }
    if location.is_transient() {
        json += r#", "transient": true"#;
    }
    json + "}\n"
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
    let rust = args.artifact.load()?.0.to_rust().map_err(Error::finding)?;
    if json { output::json(&json!({ "rust": rust })) } else { output::plain(&rust) }
        .map(|()| Status::Success)
}
