//! Finds the solc that forge would use, or else any.

use crate::{Error, Project};
use evm_bitfield_codegen::tools;
use evm_bitfield_core::report::brief;
use evm_bitfield_syntax::solidity::Foundry;
use std::env;
use std::path::PathBuf;

/// The program, and a note if it is not the one that the project names.
pub(super) fn solc(
    foundry: Option<&Foundry>,
    project: &Project,
) -> Result<(PathBuf, Option<String>), Error> {
    let own = foundry.and_then(|foundry| match &foundry.solc {
        Some(named) => installed(named.trim_start_matches(['=', 'v']))
            .or(Some(foundry.root.join(named)).filter(|path| path.is_file())),
        None => newest_admitted(project),
    });
    if let Some(found) = own {
        return Ok((found, None));
    }
    let named = foundry.and_then(|foundry| foundry.solc.as_deref()).map(brief);
    let missing = named.map(|it| format!("foundry.toml names solc `{it}`, which is not installed"));
    match (tools::find("solc"), missing) {
        (Some(found), missing) => {
            let note = missing.map(|missing| format!("{missing}; using `{}`", found.display()));
            Ok((found, note))
        }
        (None, Some(missing)) => {
            Err(Error::Solc(format!("{missing}; run `forge build`, or give --solc PATH")))
        }
        (None, None) => Err(Error::Solc(
            "cannot find solc; install it, as with `npm install --global solc`, or give --solc PATH".into(),
        )),
    }
}

/// Without a version in its configuration, forge takes the newest that every pragma allows.
fn newest_admitted(project: &Project) -> Option<PathBuf> {
    let admitted = |&patch: &u32| project.files().all(|(_, file)| file.admits(patch));
    (0..128).rev().filter(admitted).find_map(|patch| installed(&format!("0.8.{patch}")))
}

/// Where forge keeps the compilers that it downloads.
fn installed(version: &str) -> Option<PathBuf> {
    let below = |variable, rest| Some(PathBuf::from(env::var_os(variable)?).join(rest));
    let home = |rest| Some(env::home_dir()?.join(rest));
    let folders = [
        home(".svm"),
        below("XDG_DATA_HOME", "svm"),
        home(".local/share/svm"),
        home("Library/Application Support/svm"),
        below("APPDATA", "svm"),
    ];
    let program = |folder: PathBuf| folder.join(version).join(format!("solc-{version}"));
    folders.into_iter().flatten().map(program).find(|path| path.is_file())
}
