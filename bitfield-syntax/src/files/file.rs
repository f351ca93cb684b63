//! The entry point: a file in any format, to its declarations.

use super::depth::on_large_stack;
use super::diagnostic::Part;
use super::link::{Entry, link};
use super::report::{Report, Speller, brief, one_of};
use super::text::{decode_text, read_text};
use super::{Declaration, Diagnostics, Failure, json, ora, rust_file};
use std::path::Path;
use std::sync::Arc;

const MAX_FILE_BYTES: usize = 16 << 20;

/// A language in which layouts are declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `.rs`: `#[bitfield]` and `#[packed_struct]` items.
    Rust,
    /// `.ora`: `bitfield` and `packed struct` declarations.
    Ora,
    /// `.json`: layout JSON.
    Json,
}

impl Format {
    /// The format that a path's extension names, in either letter case.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        match &*path.as_ref().extension()?.to_str()?.to_ascii_lowercase() {
            "rs" => Some(Self::Rust),
            "ora" => Some(Self::Ora),
            "json" => Some(Self::Json),
            _ => None,
        }
    }
}

/// A file that has been read. Its mistakes show when its declarations are asked for, so that one
/// bad declaration does not stand in the way of the others.
///
/// ```
/// use evm_bitfield_syntax::{Declaration, Format, SourceFile};
///
/// let text = r#"{"name": "Fee", "fields": [{"name": "pips", "kind": "uint", "offset": 0, "width": 20}]}"#;
/// let file = SourceFile::parse("fee.json", text.as_bytes(), Format::Json)?;
/// let Declaration::Layout(fee) = file.select("Fee")? else { panic!("not a layout") };
/// assert_eq!(fee.fields()[0].width(), 20);
/// assert_eq!(file.select("Fees").unwrap_err()[0].help.as_deref(), Some("did you mean `Fee`?"));
/// # Ok::<(), evm_bitfield_syntax::Diagnostics>(())
/// ```
#[derive(Debug)]
pub struct SourceFile {
    name: String,
    text: Arc<str>,
    /// The files that `text` joins, if it has imports.
    parts: Vec<Part>,
    entries: Vec<Entry>,
    /// Problems that belong to no declaration. They may hide one.
    report: Report,
}

impl SourceFile {
    /// Reads a file of up to 16 MiB, in the format that its extension names. With the feature
    /// `solidity`, that may be `.sol`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Diagnostics> {
        #[cfg(feature = "solidity")]
        if super::solidity::is_source(&path) {
            return super::solidity::Project::open(path, &Default::default())?.source_file();
        }
        Self::open_path(path.as_ref(), Format::of(&path))
    }

    /// As [`open`](Self::open), for a path that does not name its format, such as a pipe's.
    pub fn open_as(path: impl AsRef<Path>, format: Format) -> Result<Self, Diagnostics> {
        Self::open_path(path.as_ref(), Some(format))
    }

    fn open_path(path: &Path, format: Option<Format>) -> Result<Self, Diagnostics> {
        let name = path.display().to_string();
        let text = read_text(path, MAX_FILE_BYTES)?;
        let format = format.ok_or_else(|| {
            let solidity = if cfg!(feature = "solidity") { " `.sol`," } else { "" };
            let help = Some(format!("end its name in `.rs`,{solidity} `.ora` or `.json`"));
            let message = format!("cannot tell the format of `{name}`");
            Diagnostics::general(Failure::Unreadable, &name, message, help)
        })?;
        Self::from_text(name, &text, format)
    }

    /// Reads up to 16 MiB of UTF-8 or UTF-16. `name` is for errors.
    pub fn parse(name: &str, bytes: &[u8], format: Format) -> Result<Self, Diagnostics> {
        Self::from_text(name.into(), &decode_text(name, bytes, MAX_FILE_BYTES)?, format)
    }

    fn from_text(name: String, text: &str, format: Format) -> Result<Self, Diagnostics> {
        let mut text = text.replace("\r\n", "\n");
        // To rustc, a lone carriage return does not end a comment, but a file may have nothing else.
        if format != Format::Rust || !text.contains('\n') {
            text = text.replace('\r', "\n");
        }
        let text: Arc<str> = text.into();
        let front_end = || match format {
            Format::Ora => ora::read(&text),
            Format::Json => json::read(&text),
            Format::Rust => rust_file::read(&text, Path::new(&name)),
        };
        let read = || front_end().map(|drafts| (link(drafts.list), drafts.report));
        let (entries, report) = on_large_stack(read)
            .map_err(|error| {
                let message = format!("cannot start a thread to read `{name}`: {error}");
                Diagnostics::general(Failure::Unreadable, &name, message, None)
            })?
            .map_err(|problem| Diagnostics::new(&name, &text, problem.unreadable().into()))?;
        Ok(Self { name, text, parts: Vec::new(), entries, report })
    }

    /// A source of several files, the first of which names it.
    #[cfg(feature = "solidity")]
    pub(super) fn joined(
        text: String,
        parts: Vec<Part>,
        entries: Vec<Entry>,
        report: Report,
    ) -> Self {
        Self { name: parts[0].name.clone(), text: text.into(), parts, entries, report }
    }

    /// Every declaration, in the file's order, or every error. A file without any is an error.
    pub fn declarations(&self) -> Result<Vec<Declaration>, Diagnostics> {
        self.check(self.report.clone(), self.entries.iter())?;
        let all: Vec<_> =
            self.listed().filter_map(|(_, entry)| entry.declaration.clone()).collect();
        if all.is_empty() { Err(self.declares_nothing()) } else { Ok(all) }
    }

    /// The declaration called `name`, or the errors of that one and of those that it holds.
    /// Where a name is used twice, a path such as `pool::Flags` picks one.
    pub fn select(&self, name: &str) -> Result<Declaration, Diagnostics> {
        let index = self.find(name)?;
        self.check(Report::default(), self.with_needs(index))?;
        Ok(self.entries[index].declaration.clone().expect("a missing declaration has a problem"))
    }

    fn listed(&self) -> impl Iterator<Item = (usize, &Entry)> {
        self.entries.iter().enumerate().filter(|(_, entry)| !entry.auxiliary)
    }

    fn find(&self, name: &str) -> Result<usize, Diagnostics> {
        let matching = |key: fn(&Entry) -> &str| -> Vec<_> {
            self.listed().filter(|(_, entry)| key(entry) == name).collect()
        };
        let mut found = matching(path);
        if found.is_empty() {
            found = matching(|entry| &entry.name);
        }
        let choices = |found: &mut dyn Iterator<Item = (usize, &Entry)>| {
            format!(
                "pick one such as {}",
                one_of(found.take(8).map(|(_, entry)| brief(path(entry))))
            )
        };
        let (problem, help) = match found[..] {
            [(index, _)] => return Ok(index),
            [] => {
                self.check(self.report.clone(), std::iter::empty())?;
                self.listed().next().ok_or_else(|| self.declares_nothing())?;
                let names = self.listed().flat_map(|(_, entry)| [&entry.name, path(entry)]);
                let help = match Speller::default().near(name, names) {
                    Some(near) => format!("did you mean `{}`?", brief(near)),
                    None => choices(&mut self.listed()),
                };
                ("no declaration".into(), help)
            }
            _ => {
                self.check(Report::default(), found.iter().map(|&(_, entry)| entry))?;
                (format!("{} declarations", found.len()), choices(&mut found.into_iter()))
            }
        };
        let message = format!("`{}` has {problem} called `{}`", self.name, brief(name));
        Err(Diagnostics::general(Failure::NotFound, &self.name, message, Some(help)))
    }

    /// An entry and all that it holds, at any depth.
    fn with_needs(&self, index: usize) -> impl Iterator<Item = &Entry> {
        let (mut seen, mut stack) = (vec![false; self.entries.len()], vec![index]);
        while let Some(index) = stack.pop() {
            if !std::mem::replace(&mut seen[index], true) {
                stack.extend(&self.entries[index].needs);
            }
        }
        self.entries.iter().zip(seen).filter_map(|(entry, seen)| seen.then_some(entry))
    }

    fn check<'a>(
        &self,
        mut report: Report,
        entries: impl Iterator<Item = &'a Entry>,
    ) -> Result<(), Diagnostics> {
        entries.for_each(|entry| report.include(&entry.report));
        if report.is_empty() {
            Ok(())
        } else {
            Err(Diagnostics::new(&self.name, &self.text, report).in_parts(&self.parts))
        }
    }

    fn declares_nothing(&self) -> Diagnostics {
        let message = format!("`{}` declares no bitfield and no packed struct", self.name);
        let help =
            "put `/// @custom:bitfield Name` before a struct, or let `infer --write` add one";
        let help = (!self.parts.is_empty()).then(|| help.into());
        Diagnostics::general(Failure::NotFound, &self.name, message, help)
    }
}

fn path(entry: &Entry) -> &str {
    entry.qualified.as_ref().unwrap_or(&entry.name)
}
