//! `gen`: declarations to code in another language.

mod folder;
pub(super) mod library;

use crate::error::{Error, Result, Status};
use crate::input::{Source, TargetArgs};
use crate::output;
use clap::ValueHint;
use evm_bitfield_codegen::files::GeneratedFile;
use evm_bitfield_codegen::{Target, listings, python, solidity, typescript, yul};
use evm_bitfield_core::{Declaration, Layout, U256};
use evm_bitfield_storage::ethdebug;
use evm_bitfield_syntax::solidity::is_source;
use evm_bitfield_syntax::{to_json, to_rust};
use serde_json::{Value, json};
use std::borrow::Cow;
use std::fs::canonicalize;
use std::path::{Path, PathBuf};

/// Generate Solidity, Yul, TypeScript, Python, opcodes, SMT definitions, Rust, JSON or ethdebug pointers
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evm-bitfield gen pool.ora --to solidity --out src/generated
  evm-bitfield gen pool.ora --to solidity --out src/generated --check
  evm-bitfield gen pool.ora --to typescript --out app/generated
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
    /// For Solidity, Yul, TypeScript and Python: the SPDX expression [default: UNLICENSED]
    #[arg(long, value_name = "SPDX")]
    license: Option<String>,
    /// For Solidity: import each layout's type from this path, and generate only its library
    #[arg(long, value_name = "PATH")]
    type_from: Option<String>,
    #[command(flatten)]
    library: library::LibraryArgs,
    /// For ethdebug: the storage slot of the word [default: 0]
    #[arg(long, value_name = "SLOT", value_parser = evm_bitfield_core::parse_word)]
    slot: Option<U256>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// A value type and a library for each layout
    Solidity,
    /// Plain functions
    Yul,
    /// An object of functions for each layout, typed as viem types values
    Typescript,
    /// An immutable class for each layout
    Python,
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
    args.out.iter().try_for_each(|out| args.check_source_is_kept(out, &files))?;
    match &args.out {
        Some(out) if args.check => folder::check(out, &files, json),
        Some(out) => folder::write(out, &files, args.force, json),
        None => print(args, &files, json).map(|()| Status::Success),
    }
}

impl Args {
    /// An option that the format would ignore is a mistake: the user expects it to do something.
    fn check_options(&self) -> Result<()> {
        let (target, usual) = (self.target.target(), Target::default());
        for (flag, given, formats) in [
            (
                "--license",
                self.license.is_some(),
                &[Format::Solidity, Format::Yul, Format::Typescript, Format::Python][..],
            ),
            ("--type-from", self.type_from.is_some(), &[Format::Solidity]),
            ("--types", self.library.types.is_some(), &[Format::Solidity]),
            ("--only", !self.library.only.is_empty(), &[Format::Solidity]),
            ("--slot", self.slot.is_some(), &[Format::Ethdebug]),
            ("--goal", target.goal != usual.goal, &[Format::Asm]),
        ] {
            if given && !formats.contains(&self.to) {
                return Err(Error::unusable(format_args!(
                    "{flag} does nothing for this --to; leave it out"
                )));
            }
        }
        Ok(())
    }

    /// Not even `--force` may replace the source: the output lacks its comments and its other code.
    fn check_source_is_kept(&self, out: &Path, files: &[GeneratedFile]) -> Result<()> {
        let Ok(source) = canonicalize(&self.source.file) else { return Ok(()) };
        if files.iter().any(|file| canonicalize(out.join(file.name())).is_ok_and(|it| it == source))
        {
            return Err(Error::unusable(format_args!(
                "the output would replace its own source, `{}`; give another --out",
                self.source.file.display()
            )));
        }
        Ok(())
    }

    /// The source and the license that each file names.
    fn header(&self) -> (Cow<'_, str>, &str) {
        // Without its folder, so that the output is the same wherever the command runs.
        let source = self.source.file.file_name().unwrap_or_default().to_string_lossy();
        (source, self.license.as_deref().unwrap_or("UNLICENSED"))
    }

    /// The one file of a format that holds all layouts. It is named after `--name`, or the source.
    fn file(&self, extension: &str, contents: String) -> GeneratedFile {
        let stem = match &self.source.name {
            Some(name) => name.replace(|c: char| !c.is_ascii_alphanumeric(), "_"),
            None => self.source.file.file_stem().unwrap_or_default().to_string_lossy().into(),
        };
        GeneratedFile::new(format!("{stem}.{extension}"), contents)
    }
}

fn generate(args: &Args, json: bool) -> Result<Vec<GeneratedFile>> {
    args.check_options()?;
    let (source, target) = (&args.source, args.target.target());
    let file = match args.to {
        Format::Solidity | Format::Yul => return contracts(args, &source.words()?, json),
        Format::Typescript | Format::Python => return scripts(args, json),
        Format::Ethdebug => {
            let slot = args.slot.unwrap_or_default();
            return Ok(source.packings()?.iter().map(|packing| pointer(packing, slot)).collect());
        }
        Format::Asm if json => {
            let text = listings::asm_json(&source.words()?, target).map_err(Error::finding)?;
            args.file("asm.json", text).recognized_by(listings::is_asm_json)
        }
        Format::Asm => {
            args.file("asm", listings::asm(&source.words()?, target).map_err(Error::finding)?)
        }
        Format::Smt => args.file("smt2", listings::smt(&source.words()?).map_err(twins)?),
        Format::Rust => {
            let rust = to_rust(&source.declarations_for_rust()?).map_err(Error::finding)?;
            args.file("rs", listings::marked_rust(&rust))
        }
        Format::Json => args.file("json", listings::marked_json(&to_json(&source.declarations()?))),
    };
    Ok(vec![file])
}

fn contracts(args: &Args, layouts: &[Layout], json: bool) -> Result<Vec<GeneratedFile>> {
    let (source, license) = args.header();
    let is_from_solidity = is_source(&args.source.file);
    let files = if args.to == Format::Yul {
        let options = yul::Options::default().with_verbatim_names(is_from_solidity);
        yul::generate(layouts, &options.with_source(&source).with_license(license))
    } else {
        let options =
            args.library.options(is_from_solidity).with_joined(args.out.is_none() && !json);
        let options = options.with_source(&source).with_license(license);
        solidity::generate(
            layouts,
            &args.type_from.iter().fold(options, |options, path| options.with_type_from(path)),
        )
    };
    files.map_err(refusal)
}

/// A file for each layout; or, for printing as text, one module with them all.
fn scripts(args: &Args, json: bool) -> Result<Vec<GeneratedFile>> {
    let (roots, (source, license)) = (args.source.packings()?, args.header());
    let options = python::Options::default().with_source(&source).with_license(license);
    let options = options.with_verbatim_names(is_source(&args.source.file));
    let one = |extension| move |text| vec![args.file(extension, text)];
    let files = match (args.to == Format::Python, args.out.is_some() || json) {
        (true, true) => python::generate(&roots, &options),
        (true, false) => python::module(&roots, &options).map(one("py")),
        (false, true) => typescript::generate(&roots, &options),
        (false, false) => typescript::module(&roots, &options).map(one("ts")),
    };
    files.map_err(refusal)
}

fn refusal(error: yul::Error) -> Error {
    match error {
        yul::Error::License { .. } | yul::Error::ImportPath { .. } => Error::unusable(error),
        _ => Error::finding(error),
    }
}

fn twins(name: &str) -> Error {
    Error::finding(format_args!(
        "two layouts are called `{name}`, so their symbols would clash; pick one with --name"
    ))
}

fn pointer(packing: &Declaration, slot: U256) -> GeneratedFile {
    let text = match packing {
        Declaration::Layout(layout) => ethdebug::pointer(layout, slot),
        Declaration::Packed(layout) => ethdebug::packed_pointer(layout, slot),
        Declaration::Enum(_) => unreachable!("an enum has no slot, and `packings` gives none"),
    };
    GeneratedFile::new(format!("{}.ethdebug.json", packing.name()), text)
        .recognized_by(listings::is_pointer)
}

fn print(args: &Args, files: &[GeneratedFile], json: bool) -> Result<()> {
    match files {
        [file] if !json || matches!(args.to, Format::Asm | Format::Json | Format::Ethdebug) => {
            output::plain(file.contents())
        }
        _ if args.to == Format::Ethdebug => {
            Err(args.source.several(args.source.packings()?.iter().map(Declaration::name)))
        }
        _ if json => {
            let entry =
                |file: &GeneratedFile| json!({ "name": file.name(), "contents": file.contents() });
            output::json(&files.iter().map(entry).collect::<Value>())
        }
        _ => output::plain(&listings::flatten(files)),
    }
}
