//! Replaces files so that none is ever half written, and clears what an interrupted run left.

use super::{FileError, at};
use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;
use tempfile::TempPath;

/// A temporary file is named with these around random letters, so that it is known as ours.
const PREFIX: &str = ".evm-bitfield-";
const SUFFIX: &str = ".tmp";

/// Linux's limit on a chain of symlinks.
const MAX_LINKS: usize = 40;

/// Gives each path its contents. All are written beside their places before any is renamed into
/// its place, so a full disk changes nothing. A file keeps its permissions, and a symlink is
/// written through, even if its target does not exist yet.
///
/// ```
/// # let scratch = tempfile::tempdir()?;
/// let path = scratch.path().join("Slot0.sol");
/// evm_bitfield_codegen::files::replace(&[(&path, "library Slot0 {}\n")])?;
/// assert_eq!(std::fs::read_to_string(&path)?, "library Slot0 {}\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn replace(files: &[(impl AsRef<Path>, impl AsRef<[u8]>)]) -> Result<(), FileError> {
    let paths = files.iter().map(|(path, _)| path.as_ref());
    let places = paths.map(|path| follow(path).map_err(at(path))).collect::<Result<Vec<_>, _>>()?;
    let mut claims = Vec::new();
    for folder in places.iter().map(|place| folder_of(place)).collect::<BTreeSet<_>>() {
        follow(folder).and_then(fs::create_dir_all).map_err(at(folder))?;
        clear(folder);
        claims.push(claim(folder));
    }
    let mut staged = Vec::new();
    for (place, (path, contents)) in places.iter().zip(files) {
        staged.push(stage(place, contents.as_ref()).map_err(at(path.as_ref()))?);
    }
    for (temporary, place) in staged.into_iter().zip(&places) {
        temporary.persist(place).map_err(|failure| at(place)(failure.error))?;
    }
    Ok(())
}

/// The end of the chain of symlinks at `path`. Unlike `canonicalize`, it need not exist.
fn follow(path: &Path) -> io::Result<PathBuf> {
    // Without a trailing slash, which would make the system look through the link.
    let mut place: PathBuf = path.components().collect();
    for _ in 0..MAX_LINKS {
        if !place.is_symlink() {
            return Ok(place);
        }
        place = folder_of(&place).join(fs::read_link(&place)?);
    }
    Err(io::Error::other("its symlinks form a loop"))
}

fn folder_of(place: &Path) -> &Path {
    place.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn stage(place: &Path, contents: &[u8]) -> io::Result<TempPath> {
    // `File::create_new` gives the usual permissions, where a temporary file would be private.
    let mut file = tempfile::Builder::new()
        .prefix(PREFIX)
        .suffix(SUFFIX)
        .make_in(folder_of(place), |path| File::create_new(path))?;
    if let Ok(old) = fs::metadata(place) {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(contents)?;
    file.as_file().sync_all()?;
    Ok(file.into_temp_path())
}

/// A shared lock on `folder`, which tells [`clear`] in other processes that our files are in use.
fn claim(folder: &Path) -> Option<File> {
    let lock = File::open(folder).ok()?;
    // `clear` holds the lock for a moment. Whoever holds it for a second is not one of us.
    for _ in 0..100 {
        match lock.try_lock_shared() {
            Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(10)),
            _ => break,
        }
    }
    Some(lock)
}

/// Removes the temporary files of runs that were killed. A failure only leaves them for later.
pub(super) fn clear(folder: &Path) {
    let lock = File::open(folder);
    let min_age = match lock.as_ref().map(File::try_lock) {
        Ok(Ok(())) => Duration::ZERO,
        Ok(Err(TryLockError::WouldBlock)) => return,
        // Where a folder cannot be locked, as on Windows, only age shows that a run is over.
        Ok(Err(TryLockError::Error(_))) | Err(_) => Duration::from_secs(60),
    };
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
        if name.to_str().is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX))
            && age().unwrap_or_default() >= min_age
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}
