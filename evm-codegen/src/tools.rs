//! Finds an outside program, such as solc or z3.

use std::env;
use std::path::{Path, PathBuf};

/// The program called `name`: on the `PATH`, or else where pip or npm put it beside this one.
///
/// npm's `solc` package installs `solcjs`, which is given for `solc` if there is no other.
pub fn find(name: &str) -> Option<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    // pipx and uv link to the command, and the other programs are beside the link's target.
    let command = env::current_exe().and_then(std::fs::canonicalize).unwrap_or_default();
    let on_path = env::split_paths(&path).filter(|folder| !folder.as_os_str().is_empty());
    let folders: Vec<_> = on_path.chain(beside(&command)).collect();
    let mut names = [name].into_iter().chain((name == "solc").then_some("solcjs"));
    names.find_map(|name| folders.iter().find_map(|folder| program_in(folder, name)))
}

/// The folders in which a package manager that installed `command` puts programs.
fn beside(command: &Path) -> Vec<PathBuf> {
    let Some(folder) = command.parent() else { return Vec::new() };
    // On Windows a virtual environment has scripts in `Scripts`, and z3's wheel uses `bin`.
    let mut folders = vec![folder.into()];
    folders.extend(folder.ends_with("Scripts").then(|| folder.with_file_name("bin")));
    for modules in folder.ancestors().filter(|folder| folder.ends_with("node_modules")) {
        folders.push(modules.join(".bin"));
        // A global install is in `lib/node_modules`, with its programs in `bin`.
        let lib = modules.parent().filter(|folder| folder.ends_with("lib"));
        folders.extend(lib.map(|lib| lib.with_file_name("bin")));
    }
    folders
}

fn program_in(folder: &Path, name: &str) -> Option<PathBuf> {
    let endings: &[&str] = if cfg!(windows) { &[".exe", ".cmd"] } else { &[""] };
    endings.iter().map(|ending| folder.join(format!("{name}{ending}"))).find(|path| can_run(path))
}

#[cfg(unix)]
fn can_run(path: &Path) -> bool {
    use std::os::unix::fs::PermissionsExt;
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

#[cfg(not(unix))]
fn can_run(path: &Path) -> bool {
    path.is_file()
}
