//! `gen`: declarations to code in another language.

mod asm;
mod folder;

use crate::error::{Error, Result, Status};
use crate::input::{Packing, Source, TargetArgs};
use crate::output;
use clap::ValueHint;
use evm_bitfield_codegen::files::{GeneratedFile, MARKER};
use evm_bitfield_core::{Layout, U256};
use evm_bitfield_storage::ethdebug;
use evm_bitfield_syntax::{to_json, to_rust};
use serde_json::{Value, json};
use std::collections::HashSet;
use std::path::PathBuf;

/// Generate Solidity, Yul, opcodes, SMT definitions, Rust, JSON or ethdebug pointers
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evm-bitfield gen pool.ora --to solidity --out src/generated
  evm-bitfield gen pool.ora --to solidity --out src/generated --check
  evm-bitfield gen words.rs --to asm --goal size --fork london --json")]
pub struct Args {
    #[command(flatten)]
    source: Source,
    /// What to generate
    #[arg(long, value_name = "FORMAT")]
    to: Format,
    /// Write files into this folder, instead of printing
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: Option<PathBuf>,
    /// Write nothing, and fail if a file in DIR is stale
    #[arg(long, requires = "out")]
    check: bool,
    /// Replace files that were not generated
    #[arg(long, requires = "out", conflicts_with = "check")]
    force: bool,
    #[command(flatten)]
    target: TargetArgs,
    /// For ethdebug: the storage slot of the word [default: 0]
    #[arg(long, value_name = "SLOT", value_parser = evm_bitfield_core::parse_word)]
    slot: Option<U256>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// The opcodes of each accessor
    Asm,
    /// SMT-LIB 2 definitions
    Smt,
    /// Declarations for the macro
    Rust,
    /// Layout JSON
    Json,
    /// Pointers for debuggers
    Ethdebug,
}

pub fn run(args: &Args, json: bool) -> Result {
    let files = generate(args, json)?;
    match &args.out {
        Some(out) if args.check => folder::check(out, &files, json),
        Some(out) => folder::write(out, &files, args.force, json),
        None => print(args, &files, json).map(|()| Status::Success),
    }
}

fn generate(args: &Args, json: bool) -> Result<Vec<GeneratedFile>> {
    let source = &args.source;
    let stem = source.name.as_deref().map_or_else(
        || source.file.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
        |name| name.replace("::", "_"),
    );
    let file = |extension, contents| GeneratedFile::new(format!("{stem}.{extension}"), contents);
    Ok(match args.to {
        Format::Asm if json => {
            let text = asm::json(&source.words()?, args.target.target()).map_err(Error::finding)?;
            vec![file("asm.json", text).recognized_by(asm::is_json)]
        }
        Format::Asm => vec![file(
            "asm",
            asm::listing(&source.words()?, args.target.target()).map_err(Error::finding)?,
        )],
        Format::Smt => {
            let layouts = source.words()?;
            let mut names = HashSet::new();
            if let Some(twin) = layouts.iter().find(|layout| !names.insert(layout.name())) {
                return Err(Error::finding(format_args!(
                    "two layouts are called `{}`, so their symbols would clash; pick one with --name",
                    twin.name()
                )));
            }
            let definitions: Vec<_> = layouts.iter().map(Layout::smt).collect();
            vec![file("smt2", format!("; {MARKER}\n\n{}", definitions.join("\n")))]
        }
        Format::Rust => {
            let rust = to_rust(&source.declarations()?).map_err(Error::finding)?;
            vec![file("rs", format!("// {MARKER}\n\n{rust}"))]
        }
        Format::Json => vec![file("json", with_marker(&to_json(&source.declarations()?)))],
        Format::Ethdebug => source
            .packings()?
            .iter()
            .map(|packing| pointer(packing, args.slot.unwrap_or_default()))
            .collect(),
    })
}

/// Layout JSON has no comments, but its readers ignore `source`.
fn with_marker(json: &str) -> String {
    let format_key = json.find("\"format\"").expect("layout JSON starts with its format");
    let indent = &json[json[..format_key].trim_end().len()..format_key];
    format!("{}\"source\": \"{MARKER}\",{indent}{}", &json[..format_key], &json[format_key..])
}

fn pointer(packing: &Packing, slot: U256) -> GeneratedFile {
    let text = match packing {
        Packing::Layout(layout) => ethdebug::pointer(layout, slot),
        Packing::Packed(layout) => ethdebug::packed_pointer(layout, slot),
    };
    GeneratedFile::new(format!("{}.ethdebug.json", packing.name()), text).recognized_by(is_pointer)
}

fn print(args: &Args, files: &[GeneratedFile], json: bool) -> Result<()> {
    match files {
        [file] if !json || matches!(args.to, Format::Asm | Format::Json | Format::Ethdebug) => {
            output::plain(file.contents())
        }
        _ if args.to == Format::Ethdebug => {
            Err(args.source.several(args.source.packings()?.iter().map(Packing::name)))
        }
        _ if json => {
            let entry =
                |file: &GeneratedFile| json!({ "name": file.name(), "contents": file.contents() });
            output::json(&files.iter().map(entry).collect::<Value>())
        }
        _ => {
            output::diagnostic("note: these are several files; --out DIR writes them");
            let texts: Vec<_> = files
                .iter()
                .map(|file| format!("// ---- {}\n{}", file.name(), file.contents()))
                .collect();
            output::plain(&texts.join("\n"))
        }
    }
}

/// A pointer's schema has no room for a marker, so ours are known by their shape.
fn is_pointer(text: &str) -> bool {
    text.starts_with("{\n  \"define\": {") && text.contains("\"shift\"")
}
