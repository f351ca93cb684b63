//! A Solidity file and all that it imports.

use super::imports::{Imports, Resolver, absolute, identity, shown};
use super::model::{File, FileId, Item, ItemId, ItemKind, Scope, Type, Variable};
use super::value::{Evaluator, Value};
use super::words::Mistake;
use super::{declaration, outline, solar};
use crate::files::depth::on_large_stack;
use crate::files::diagnostic::Part;
use crate::files::link::link;
use crate::files::report::{Problem, Report, Span, brief};
use crate::files::text::decode_text;
use crate::files::{Declaration, Diagnostics, Failure, SourceFile, read_text};
use evm_bitfield_core::Layout;
use std::collections::{BTreeMap, HashMap};
use std::ops::{Index, Range};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The most text of a file and its imports together.
const MAX_BYTES: usize = 16 << 20;
const MAX_FILES: usize = 4096;

/// A Solidity file and all that it imports, parsed. It needs no solc.
#[derive(Debug)]
pub struct Project {
    pub(super) files: Vec<File>,
    pub(super) items: Vec<Item>,
    /// Why the import of this index in this file brought nothing.
    pub(super) failed_imports: BTreeMap<(FileId, usize), Problem>,
}

impl Project {
    /// Reads the file at `path` and its imports. An import that is missing, or does not parse, is
    /// left for [`check`](Self::check) to report.
    pub fn open(path: impl AsRef<Path>, imports: &Imports) -> Result<Self, Diagnostics> {
        let (path, name) = (path.as_ref(), path.as_ref().display().to_string());
        let text = read(path, imports)?;
        run(&name, || Self::load(path, text, imports))?
    }

    /// As [`open`](Self::open), with the first file's text. It needs a large stack.
    fn load(path: &Path, text: String, imports: &Imports) -> Result<Self, Diagnostics> {
        let (mut project, root) = (Self::blank(), absolute(path));
        let mut resolver = Resolver::new(&root, imports)?;
        let mut known = HashMap::from([(identity(&root), Ok(FileId::ROOT))]);
        if let Err(problem) = project.add(path.display().to_string(), root, text) {
            return Err(project.diagnose(problem.into()));
        }
        let mut next = 0;
        while next < project.files.len() {
            for index in 0..project.files[next].imports.len() {
                let (id, file) = (FileId(next), &project.files[next]);
                let import = &file.imports[index];
                let span = project.span(id, import.span.clone());
                let found = match resolver.resolve(&file.path, &import.path)? {
                    Err(tried) => Err(not_found(&import.path, tried, span)),
                    Ok(path) => match known.get(&identity(&path)) {
                        Some(found) => found.clone(),
                        None => {
                            let (key, name) = (identity(&path), shown(&path));
                            let text = read(&path, imports)?;
                            project.check_size(text.len(), span)?;
                            known.entry(key).or_insert(project.add(name, path, text)).clone()
                        }
                    },
                };
                match found {
                    Ok(found) => project.files[next].imports[index].file = Some(found),
                    Err(problem) => drop(project.failed_imports.insert((id, index), problem)),
                }
            }
            next += 1;
        }
        project.resolve_bases();
        project.resolve_types();
        Ok(project)
    }

    /// Where the text of the next file starts. A line break stands between two files.
    fn end(&self) -> usize {
        self.files.last().map_or(0, |file| file.base + file.text.len() + 1)
    }

    fn check_size(&self, more: usize, import: Span) -> Result<(), Diagnostics> {
        let limit = match self.files.len() {
            MAX_FILES.. => format!("{MAX_FILES} files"),
            _ if self.end() + more > MAX_BYTES => format!("{} MiB", MAX_BYTES >> 20),
            _ => return Ok(()),
        };
        let problem = Problem::new(import, format!("with this import there are more than {limit}"));
        let problem = problem.help("move what is needed to a file of its own").unreadable();
        Err(self.diagnose(problem.into()))
    }

    /// A file that does not parse is kept without items, so that its error can be shown.
    fn add(&mut self, name: String, path: PathBuf, text: String) -> Result<FileId, Problem> {
        let (id, base) = (FileId(self.files.len()), self.end());
        let mut file = File { name, path, base, ..File::default() };
        let parsed = solar::file(&text, base, |unit, comments| {
            outline::read(unit, comments, id, &mut file, &mut self.items);
        });
        let breaks = with_line_feeds(&text);
        let starts = breaks.match_indices('\n').map(|(at, _)| at + 1);
        file.line_starts = [0].into_iter().chain(starts).collect();
        self.files.push(File { text, ..file });
        parsed.map(|()| id)
    }

    fn resolve_bases(&mut self) {
        for index in 0..self.items.len() {
            let item = &self.items[index];
            let Some(contract) = item.as_contract() else { continue };
            let bases = contract.base_names.iter().filter_map(|path| self.find(item.scope, path));
            let bases = bases.collect();
            if let ItemKind::Contract(contract) = &mut self.items[index].kind {
                contract.bases = bases;
            }
        }
    }

    /// Every constant is worked out here, on the large stack, so later uses do not recurse far.
    fn resolve_types(&mut self) {
        let (evaluator, mut types) = (Evaluator::new(self), Vec::new());
        for (id, item) in self.items() {
            let lists: [&[Variable]; 2] = match &item.kind {
                ItemKind::Function(function) => [&function.parameters, &function.results],
                ItemKind::Struct(list) | ItemKind::Error(list) => [list, &[]],
                ItemKind::Constant(_) => {
                    // The constant keeps its problem for whoever uses it.
                    let _ = evaluator.constant(id, Span::default());
                    continue;
                }
                _ => continue,
            };
            let resolve = |it: &Variable| evaluator.resolve(item.scope, &it.type_name);
            types
                .extend(lists.into_iter().flatten().map(|it| resolve(it).unwrap_or(Type::Unknown)));
        }
        let variables = self.items.iter_mut().flat_map(|item| -> [&mut [Variable]; 2] {
            match &mut item.kind {
                ItemKind::Function(function) => [&mut function.parameters, &mut function.results],
                ItemKind::Struct(list) | ItemKind::Error(list) => [list, &mut []],
                _ => [&mut [], &mut []],
            }
        });
        variables.flatten().zip(types).for_each(|(variable, ty)| variable.ty = ty);
    }

    /// The tagged structs of the first file as declarations, or those of its imports if it has none.
    pub fn source_file(&self) -> Result<SourceFile, Diagnostics> {
        self.source_file_with(str::to_string)
    }

    /// As [`source_file`](Self::source_file), with each field and group under another name.
    #[doc(hidden)]
    pub fn source_file_with(&self, rename: fn(&str) -> String) -> Result<SourceFile, Diagnostics> {
        run(&self.root().name, || {
            let (mut drafts, (text, parts)) = (declaration::drafts(self), self.joined());
            drafts.list.iter_mut().for_each(|draft| declaration::rename(draft, rename));
            drafts.report.include(&self.report());
            SourceFile::joined(text, parts, link(drafts.list), drafts.report)
        })
    }

    /// The layouts of all files, which are those that a tag may mean.
    pub fn layouts(&self) -> Result<Vec<Arc<Layout>>, Diagnostics> {
        let (entries, mut report) = run(&self.root().name, || {
            let drafts = declaration::drafts(self);
            (link(drafts.list), drafts.report)
        })?;
        entries.iter().for_each(|entry| report.include(&entry.report));
        if !report.is_empty() {
            return Err(self.diagnose(report));
        }
        let layouts = entries.into_iter().filter_map(|entry| match entry.declaration? {
            Declaration::Layout(layout) => Some(layout),
            _ => None,
        });
        Ok(layouts.collect())
    }

    /// Whether every import was found and parsed, as solc needs.
    pub fn check(&self) -> Result<(), Diagnostics> {
        let report = self.report();
        if report.is_empty() { Ok(()) } else { Err(self.diagnose(report)) }
    }

    fn report(&self) -> Report {
        let mut report = Report::default();
        self.failed_imports.values().for_each(|problem| report.add(problem.clone()));
        report
    }

    /// The file that the project was opened from.
    #[doc(hidden)]
    pub fn root(&self) -> &File {
        &self[FileId::ROOT]
    }

    /// Every file, the root first.
    #[doc(hidden)]
    pub fn files(&self) -> impl Iterator<Item = (FileId, &File)> {
        self.files.iter().enumerate().map(|(index, file)| (FileId(index), file))
    }

    /// The items of every file.
    #[doc(hidden)]
    pub fn items(&self) -> impl Iterator<Item = (ItemId, &Item)> {
        self.items.iter().enumerate().map(|(index, item)| (ItemId(index), item))
    }

    /// The type of a variable as it is written, on one line and without comments.
    #[doc(hidden)]
    pub fn written_type(&self, file: FileId, variable: &Variable) -> String {
        let (file, span) = (&self[file], &variable.type_span);
        let first = file.comments.partition_point(|comment| comment.span.start < span.start);
        let inside = file.comments[first..].iter().take_while(|it| it.span.end <= span.end);
        let (mut words, mut from) = (Vec::new(), span.start);
        for gap in inside.map(|comment| comment.span.clone()).chain(Some(span.end..span.end)) {
            words.extend(file.text[from..gap.start].split_whitespace());
            from = gap.end;
        }
        words.join(" ")
    }

    /// A project of one empty file, in which an expression can name nothing.
    #[doc(hidden)]
    pub fn empty() -> Self {
        Self { files: vec![File::default()], ..Self::blank() }
    }

    fn blank() -> Self {
        Self { files: Vec::new(), items: Vec::new(), failed_imports: BTreeMap::new() }
    }

    /// The value of the constant expression `text[span]`, with the names of `scope`.
    #[doc(hidden)]
    pub fn evaluate(&self, scope: Scope, text: &str, span: Range<usize>) -> Result<Value, Mistake> {
        let work = || Evaluator::new(self).parse(scope, &text[span.clone()], 0);
        match on_large_stack(work) {
            Ok(Ok(value)) => Ok(value),
            Ok(Err(Problem { message, help, .. })) => Err(Mistake { span, message, help }),
            Err(error) => Err(Mistake::new(span, format!("cannot start a thread: {error}"))),
        }
    }

    /// The errors for some mistakes in the project's files. There must be at least one.
    #[doc(hidden)]
    pub fn diagnostics(&self, mistakes: Vec<(FileId, Mistake)>) -> Diagnostics {
        let mut report = Report::default();
        mistakes.into_iter().for_each(|(file, it)| report.add(it.into_problem(self[file].base)));
        self.diagnose(report)
    }

    pub(super) fn span(&self, file: FileId, range: Range<usize>) -> Span {
        Span::new(self[file].base + range.start, self[file].base + range.end)
    }

    /// The text of all files joined, and where each lies in it.
    fn joined(&self) -> (String, Vec<Part>) {
        let texts: Vec<_> = self.files.iter().map(|file| with_line_feeds(&file.text)).collect();
        let parts = self.files.iter().scan(0, |lines, file| {
            let lines_before = std::mem::replace(lines, *lines + file.line_starts.len());
            Some(Part { name: file.name.clone(), lines_before })
        });
        (texts.join("\n"), parts.collect())
    }

    fn diagnose(&self, report: Report) -> Diagnostics {
        let (text, parts) = self.joined();
        Diagnostics::new(&self.root().name, &text.into(), report).in_parts(&parts)
    }
}

#[doc(hidden)]
impl Index<FileId> for Project {
    type Output = File;

    fn index(&self, id: FileId) -> &File {
        &self.files[id.0]
    }
}

#[doc(hidden)]
impl Index<ItemId> for Project {
    type Output = Item;

    fn index(&self, id: ItemId) -> &Item {
        &self.items[id.0]
    }
}

/// Whether a path ends in `.sol`, in either letter case.
pub fn is_source(path: impl AsRef<Path>) -> bool {
    path.as_ref().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("sol"))
}

/// Runs `work` on a large stack. `name` is for the error.
fn run<T: Send>(name: &str, work: impl FnOnce() -> T + Send) -> Result<T, Diagnostics> {
    on_large_stack(work).map_err(|error| {
        let message = format!("cannot start a thread to read `{name}`: {error}");
        Diagnostics::general(Failure::Unreadable, name, message, None)
    })
}

fn read(path: &Path, imports: &Imports) -> Result<String, Diagnostics> {
    match imports.text(&identity(&absolute(path))) {
        Some(text) => decode_text(&path.display().to_string(), text.as_bytes(), MAX_BYTES),
        None => read_text(path, MAX_BYTES),
    }
}

/// A text of the same length, in which every line ends in a line feed.
fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", " \n").replace('\r', "\n")
}

fn not_found(import: &str, tried: Option<PathBuf>, span: Span) -> Problem {
    let help = match tried {
        Some(path) if import.starts_with('.') => format!("there is no file `{}`", shown(&path)),
        Some(path) => format!(
            "it is remapped to `{}`; install the package, or mend the remapping",
            shown(&path)
        ),
        None => {
            let prefix = brief(import.split_inclusive('/').next().unwrap_or(import));
            format!(
                "install its package under `lib/` or `node_modules/`, or give `--remap {prefix}=PATH`"
            )
        }
    };
    Problem::new(span, format!("cannot find the import `{}`", brief(import)))
        .help(help)
        .unreadable()
}
