//! Finds the file that an `import` means, in a Foundry project, an npm one, or neither.

use super::foundry::{Foundry, MAX_CONFIG_BYTES};
use crate::files::report::brief;
use crate::files::{Diagnostics, Failure, read_text};
use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

/// How the files of a Solidity project are found, beyond what its folders say.
#[derive(Clone, Debug, Default)]
pub struct Imports {
    remappings: Vec<String>,
    texts: HashMap<PathBuf, String>,
}

impl Imports {
    /// Adds `prefix=folder`, where the folder is relative to the working directory. It comes
    /// before the project's own remappings.
    #[must_use]
    pub fn with_remapping(mut self, remapping: &str) -> Self {
        self.remappings.push(remapping.into());
        self
    }

    /// Takes `text` for the file at `path`, which need not exist.
    #[must_use]
    pub fn with_text(mut self, path: impl AsRef<Path>, text: impl Into<String>) -> Self {
        self.texts.insert(identity(&absolute(path.as_ref())), text.into());
        self
    }

    pub(super) fn text(&self, identity: &Path) -> Option<&str> {
        self.texts.get(identity).map(String::as_str)
    }
}

/// `context:prefix=target`, with absolute paths.
struct Remapping {
    context: PathBuf,
    prefix: String,
    target: String,
}

impl Remapping {
    /// `origin` is for the error.
    fn parse(text: &str, root: &Path, origin: &str) -> Result<Self, Diagnostics> {
        let parts = text.trim().split_once('=').filter(|(key, _)| !key.is_empty());
        let Some((key, target)) = parts else {
            let message = format!("`{}` in {origin} is no remapping", brief(text));
            let help = Some("write `prefix=folder`, as in `solmate/=lib/solmate/src/`".into());
            return Err(Diagnostics::general(Failure::Unreadable, origin, message, help));
        };
        let (context, prefix) = match key.split_once(':') {
            Some((context, prefix)) => (normal(&root.join(context)), prefix),
            None => (PathBuf::new(), key),
        };
        Ok(Self { context, prefix: prefix.into(), target: root.join(target).display().to_string() })
    }

    /// solc joins the two as they are, and forge puts a slash between them.
    fn apply(&self, importer: &Path, import: &str) -> Option<[PathBuf; 2]> {
        let rest =
            import.strip_prefix(&self.prefix).filter(|_| importer.starts_with(&self.context))?;
        Some(["", "/"].map(|slash| format!("{}{slash}{rest}", self.target).into()))
    }
}

/// What one folder says about the imports of the files below it.
#[derive(Default)]
struct Folder {
    remappings: Vec<Remapping>,
    libs: Vec<PathBuf>,
}

impl Folder {
    /// Where forge would look for `import` in the package that its first part names.
    fn in_libs(&self, import: &str) -> impl Iterator<Item = PathBuf> {
        let (package, rest) = import.split_once('/').unwrap_or((import, ""));
        self.libs.iter().flat_map(move |lib| {
            ["src", "contracts", ""].map(|inner| lib.join(package).join(inner).join(rest))
        })
    }

    fn read(path: &Path) -> Result<Self, Diagnostics> {
        let (mut folder, mut libs) = (Self::default(), vec![String::from("lib")]);
        let (listing, config) = (path.join("remappings.txt"), path.join("foundry.toml"));
        let mut add = |text: &str, file: &Path| {
            let remapping = Remapping::parse(text, path, &format!("`{}`", shown(file)))?;
            folder.remappings.push(remapping);
            Ok::<_, Diagnostics>(())
        };
        if listing.is_file() {
            let text = read_text(&listing, MAX_CONFIG_BYTES)?;
            let lines = text.split(['\n', '\r']).map(str::trim);
            let mut lines = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
            lines.try_for_each(|line| add(line, &listing))?;
        }
        if config.is_file() {
            let foundry = Foundry::open(path)?;
            foundry.remappings.iter().try_for_each(|text| add(text, &config))?;
            libs.extend(foundry.libs.into_iter().flatten());
        }
        // The system's own `/lib` holds no packages.
        let libs = libs.iter().map(|lib| path.join(lib)).filter(|_| path.parent().is_some());
        folder.libs = libs.filter(|lib| lib.is_dir()).collect();
        Ok(folder)
    }
}

/// Resolves the imports of one project.
pub(super) struct Resolver<'a> {
    imports: &'a Imports,
    given: Vec<Remapping>,
    root: PathBuf,
    folders: HashMap<PathBuf, Rc<Folder>>,
}

impl<'a> Resolver<'a> {
    /// `root` is the absolute path of the first file.
    pub(super) fn new(root: &Path, imports: &'a Imports) -> Result<Self, Diagnostics> {
        let here = absolute(Path::new("."));
        let given = imports.remappings.iter().map(|text| Remapping::parse(text, &here, "--remap"));
        let given = given.collect::<Result<_, _>>()?;
        Ok(Self { imports, given, root: root.into(), folders: HashMap::new() })
    }

    /// The file that `import` means in the file `importer`, or else the first place that was tried.
    pub(super) fn resolve(
        &mut self,
        importer: &Path,
        import: &str,
    ) -> Result<Result<PathBuf, Option<PathBuf>>, Diagnostics> {
        let imports = self.imports;
        // Only a regular file is taken, because a pipe or a device may never end.
        let existing = |path: PathBuf| {
            let path = normal(&path);
            (path.is_file() || imports.text(&path).is_some()).then_some(path)
        };
        let remap = |remappings: &[Remapping]| {
            let applied = remappings.iter().rev().filter_map(|remapping| {
                let rank = (remapping.context.as_os_str().len(), remapping.prefix.len());
                Some((rank, remapping.apply(importer, import)?))
            });
            let [joined, slashed] = applied.max_by_key(|(rank, _)| *rank)?.1;
            Some(existing(joined.clone()).or_else(|| existing(slashed)).ok_or(normal(&joined)))
        };
        if import.starts_with("./") || import.starts_with("../") {
            let path = normal(&importer.with_file_name(import));
            let beside_target = || existing(identity(importer).with_file_name(import));
            return Ok(existing(path.clone()).or_else(beside_target).ok_or(Some(path)));
        }
        if let Some(found) = remap(&self.given) {
            return Ok(found.map_err(Some));
        }
        // The project's remappings come before those of a dependency. With pnpm, a package's own
        // dependencies lie beside the target of its link.
        let starts = [self.root.clone(), importer.into(), identity(importer)];
        let above = |order: [usize; 3]| {
            order.map(|at| starts[at].as_path()).into_iter().flat_map(|it| it.ancestors().skip(1))
        };
        let mut tried = None;
        for path in above([0, 1, 2]) {
            match remap(&self.folder(path)?.remappings) {
                Some(Ok(found)) => return Ok(Ok(found)),
                // Stop at the project's own remapping: a copy found elsewhere may be another version.
                Some(Err(missing)) if self.root.starts_with(path) => return Ok(Err(Some(missing))),
                Some(Err(missing)) => tried = tried.or(Some(missing)),
                None => {}
            }
        }
        for path in above([1, 2, 0]) {
            let folder = self.folder(path)?;
            let candidates = [path.join(import), path.join("node_modules").join(import)];
            if let Some(found) =
                candidates.into_iter().chain(folder.in_libs(import)).find_map(existing)
            {
                return Ok(Ok(found));
            }
        }
        // forge lends a project the remappings and the `lib/` of each of its dependencies.
        for path in above([0, 1, 2]) {
            for dependency in self.folder(path)?.libs.iter().flat_map(|lib| subfolders(lib)) {
                // A mistake in a dependency that may have nothing to do with this is not reported.
                let Ok(folder) = self.folder(&dependency) else { continue };
                let remapped = remap(&folder.remappings).and_then(Result::ok);
                if let Some(found) = remapped.or_else(|| folder.in_libs(import).find_map(existing))
                {
                    return Ok(Ok(found));
                }
            }
        }
        Ok(Err(tried))
    }

    fn folder(&mut self, path: &Path) -> Result<Rc<Folder>, Diagnostics> {
        if !self.folders.contains_key(path) {
            self.folders.insert(path.into(), Folder::read(path)?.into());
        }
        Ok(Rc::clone(&self.folders[path]))
    }
}

/// In order of their names, so that the result is the same on every machine.
fn subfolders(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut folders: Vec<_> = entries.map(|entry| entry.path()).filter(|it| it.is_dir()).collect();
    folders.sort();
    folders
}

pub(super) fn absolute(path: &Path) -> PathBuf {
    normal(&std::path::absolute(path).unwrap_or_else(|_| path.into()))
}

/// The one path of a file that links lead to.
pub(super) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

/// The path without `.` and `..`. Like solc, it does not look for links.
fn normal(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => drop(normal.pop()),
            Component::CurDir => {}
            _ => normal.push(component),
        }
    }
    normal
}

/// An absolute path for a message: relative, if it is below the working directory.
pub(super) fn shown(path: &Path) -> String {
    path.strip_prefix(absolute(Path::new("."))).unwrap_or(path).display().to_string()
}
