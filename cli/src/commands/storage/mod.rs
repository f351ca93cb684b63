//! `slot` and `import`: from solc's storage layouts.

mod explain;
mod solc;

pub(super) use solc::{Solc, is_solc_output};

use crate::error::{Error, Result, Status};
use crate::input::{open, pick};
use crate::output::{self, WARNING};
use clap::ValueHint;
use evm_bitfield_core::{Declaration, U256};
use evm_bitfield_storage::Location;
use serde_json::{Value, json};
use std::path::PathBuf;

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
    fn load(&self) -> Result<Solc> {
        let text = Solc::read(&self.file)?;
        self.joined(Solc::load(&self.file, text, self.contract.as_deref())?)
    }

    fn joined(&self, mut solc: Solc) -> Result<Solc> {
        if let Some(path) = &self.layouts {
            solc.join(path, open(path)?)?;
        }
        Ok(solc)
    }

    /// A path that stands in place of the file, because its root needs none.
    fn as_path(&self) -> Option<&str> {
        let is_root =
            |text: &&str| ["at(", "vyper(", "erc7201("].iter().any(|it| text.starts_with(it));
        self.file.to_str().filter(is_root).filter(|_| !self.file.exists())
    }
}

/// Find the slot and the bits of a path in a contract's storage, or the names in a slot
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evm-bitfield slot out/Vault.sol/Vault.json 'positions[7].owner'
  evm-bitfield slot storage.json '_pools[0xab…].slot0.tick' --layouts words.rs
  evm-bitfield slot storage.json 'config.fee' --layouts words.rs --as Config
  evm-bitfield slot 'at(9, mapping(address => uint256))[0xab…]'
  evm-bitfield slot storage.json
  evm-bitfield slot storage.json --explain $SLOT $OLD $NEW --key 7

A path gives JSON, with offset and width in bits. Without one, the variables are listed. A path
that starts at a slot needs no file. With --explain, the exit status is 1 if a slot or a changed
bit has no name.")]
pub struct SlotArgs {
    #[command(flatten)]
    artifact: Artifact,
    /// A variable, erc7201(ID) or at(SLOT, TYPE), then .members and [keys or indices]. With
    /// --explain, one more place to search from
    path: Option<String>,
    /// Take the plain integer that the path reaches as this layout
    #[arg(long = "as", value_name = "NAME", requires = "layouts")]
    as_layout: Option<String>,
    #[command(flatten)]
    explain: explain::Args,
}

pub fn slot(args: &SlotArgs, json: bool) -> Result {
    let (solc, path) = match (args.artifact.as_path(), args.path.as_deref()) {
        (Some(path), None) => (args.artifact.joined(Solc::default())?, Some(path)),
        (_, path) => (args.artifact.load()?, path),
    };
    let location = match (path, args.as_layout.as_deref()) {
        (None, Some(_)) => return Err(Error::unusable("--as needs a path")),
        (path, name) => path.map(|path| locate(&solc, path, name)).transpose()?,
    };
    if args.explain.is_wanted() {
        return explain::run(&args.explain, &solc.storage, location, json);
    }
    match location {
        Some(location) => output::plain(&one_line(&place(&location)))?,
        None => list(&solc, json)?,
    }
    Ok(Status::Success)
}

fn locate(solc: &Solc, path: &str, as_layout: Option<&str>) -> Result<Location> {
    let location = match solc.layouts.as_ref().zip(as_layout) {
        None => solc.storage.locate(path),
        Some((layouts, name)) => match &pick(layouts, Some(name))?[..] {
            [Declaration::Layout(layout)] => solc.storage.locate_as(path, layout),
            _ => {
                return Err(Error::unusable(format_args!(
                    "`{name}` is not a bitfield; --as takes the layout of one word"
                )));
            }
        },
    };
    location.map_err(Error::unusable)
}

fn list(solc: &Solc, json: bool) -> Result<()> {
    warn(solc);
    let variables = solc.storage.variables();
    if json {
        return output::json(&variables.iter().map(named).collect());
    }
    let row = |it: &Location| {
        let slot =
            if it.slot().bit_len() <= 64 { it.slot().to_string() } else { output::word(it.slot()) };
        let room = match it.slot_count() {
            U256::ONE => format!("{}..{}", it.offset(), it.offset() + it.width()),
            count => format!("{count} slots"),
        };
        let kind = if it.is_transient() { " transient" } else { "" };
        [output::printable(&it.to_string()), slot, room, format!("{}{kind}", it.type_name())]
    };
    let header = ["variable", "slot", "bits", "type"].map(String::from);
    output::styled(&output::table(&Vec::from_iter(
        [header].into_iter().chain(variables.iter().map(row)),
    )))
}

/// Where a location is.
fn place(location: &Location) -> Value {
    let (slot, offset, width) =
        (output::word(location.slot()), location.offset(), location.width());
    let mut json = json!({ "slot": slot, "offset": offset, "width": width });
    if location.slot_count() > U256::ONE {
        json["slots"] = location.slot_count().to_string().into();
    }
    if location.is_transient() {
        json["transient"] = true.into();
    }
    json
}

/// What a location is, and where.
fn named(location: &Location) -> Value {
    let mut json = place(location);
    json["path"] = location.to_string().into();
    json["type"] = location.type_name().into();
    json
}

/// A flat object on one line, spaced for a reader.
fn one_line(object: &Value) -> String {
    let entries = object.as_object().into_iter().flatten();
    let entries: Vec<_> = entries.map(|(key, value)| format!("\"{key}\": {value}")).collect();
    format!("{{{}}}\n", entries.join(", "))
}

/// Says what the file lacks, and gives the same sentences.
fn warn(solc: &Solc) -> Vec<&str> {
    let warnings = solc.storage.omissions().iter().chain(&solc.unjoined).map(|it| &**it);
    let print = |it: &&str| {
        output::diagnostic(&format!("{WARNING}warning{WARNING:#}: {}", output::printable(it)))
    };
    warnings.inspect(print).collect()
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
    let solc = args.artifact.load()?;
    let rust = solc.storage.to_rust().map_err(Error::finding)?;
    match (json, &warn(&solc)[..]) {
        (false, _) => output::plain(&rust),
        (true, []) => output::json(&json!({ "rust": rust })),
        (true, warnings) => output::json(&json!({ "rust": rust, "warnings": warnings })),
    }
    .map(|()| Status::Success)
}
