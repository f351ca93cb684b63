//! Opens solc's output, and joins the user's layouts to it.

use crate::error::{Error, Result};
use evm_bitfield_core::Declaration;
use evm_bitfield_storage::{Error as StorageError, StorageLayout};
use evm_bitfield_syntax::{SourceFile, read_text};
use std::collections::HashMap;
use std::path::Path;

/// Build-info holds every source and syntax tree of a project.
const MAX_BYTES: usize = 512 << 20;

/// A contract's storage, and the file of `--layouts` that is joined to it.
#[derive(Default)]
pub struct Solc {
    pub storage: StorageLayout,
    pub layouts: Option<SourceFile>,
    /// A warning, if no type of the contract has the name of one in `layouts`.
    pub unjoined: Option<String>,
}

impl Solc {
    pub fn read(path: &Path) -> Result<String> {
        Ok(read_text(path, MAX_BYTES)?)
    }

    /// `text` is what [`read`](Self::read) gave for `path`.
    pub fn load(path: &Path, text: String, contract: Option<&str>) -> Result<Self> {
        // Hardhat 3 keeps the compiler's input and output in two files.
        let output = path.with_extension("output.json");
        let is_split = text.contains("\"hh3-sol-build-info-1\"") && output.is_file();
        let (path, text) = if is_split { (&*output, Self::read(&output)?) } else { (path, text) };
        let storage = StorageLayout::parse(&text, contract).map_err(|error| {
            let needs_flag = matches!(error, StorageError::Contract(_)) && contract.is_none();
            let hint = if needs_flag { " (--contract)" } else { "" };
            Error::unusable(format_args!("`{}`: {error}{hint}", path.display()))
        })?;
        Ok(Self { storage, ..Self::default() })
    }

    /// `layouts` were read from `path`.
    pub fn join(&mut self, path: &Path, layouts: SourceFile) -> Result<()> {
        let (declarations, mut joined) = (layouts.declarations()?, HashMap::new());
        for declaration in &declarations {
            let is_joined = match declaration {
                Declaration::Layout(layout) => self.storage.join(layout),
                Declaration::Enum(layout) => self.storage.join_enum(layout),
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
        self.unjoined = joined.is_empty().then(|| {
            format!(
                "the layouts of `{}` are unused, because no value type or enum of the contract has \
                 the name of one",
                path.display()
            )
        });
        self.layouts = Some(layouts);
        Ok(())
    }
}

/// Whether `text` has a key that the compilers' files have and layout JSON never does.
pub fn is_solc_output(text: &str) -> bool {
    let keys = "storage storageLayout storage-layout storage_layout contracts sources bytecode \
                _format source_id_to_path errors";
    let has_key = |key: &str| {
        text.split(&format!("\"{key}\"")).skip(1).any(|rest| rest.trim_start().starts_with(':'))
    };
    keys.split_whitespace().any(has_key)
}
