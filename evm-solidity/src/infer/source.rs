//! Prints a word as a tagged struct, and adds structs and tags to the user's file.

use super::fields::{Field, Fields};
use crate::{Primitive, Project};
use evm_bitfield_core::Kind;
use evm_bitfield_syntax::solidity::{FileId, Item, Scope};

const TAG: &str = "@custom:bitfield";
const TOP_LEVEL: Scope = Scope { file: FileId::ROOT, container: None };

/// The tagged struct of the fields that are kept, with `\n` after each line.
pub(super) fn declaration(project: &Project, name: &str, word: &Fields) -> String {
    let mut fields: Vec<_> = word.list.iter().filter(|it| it.is_kept).collect();
    fields.sort_by_key(|it| it.place.whole());
    let is_reversed = fields.iter().any(|it| it.place.array.is_some_and(|array| array.reversed));
    let order = if is_reversed { ", order = \"msb\"" } else { "" };
    let mut title = format!("{name}Fields");
    while project.find(TOP_LEVEL, &[&title]).is_some() {
        title.push('_');
    }
    let indent = indentation(&project.root().text);
    let lines = fields.into_iter().flat_map(|field| member(project, field));
    let members: String = lines.map(|line| format!("{indent}{line}\n")).collect();
    format!("/// {TAG} {name} is {}{order}\nstruct {title} {{\n{members}}}\n", word.ty.primitive)
}

fn member(project: &Project, field: &Field) -> Vec<String> {
    let (scalar, (offset, width), (primitive, named)) =
        (field.best(), field.place.whole(), field.declared);
    let bits = scalar.ty().bits();
    let plain = match scalar.kind() {
        Kind::Uint => Primitive::Uint(bits),
        Kind::Int => Primitive::Int(bits),
        _ => primitive,
    };
    let fewest = |variants: u32| variants.max(2).next_power_of_two().ilog2();
    let (is_declared, whole_bytes) = match primitive {
        Primitive::Enum(variants) => {
            ([fewest(variants), 8].contains(&scalar.width()), fewest(variants) < scalar.width())
        }
        _ => (plain == primitive, scalar.is_whole_bytes()),
    };
    let declared = named.filter(|_| is_declared).and_then(|id| project.spell(TOP_LEVEL, id));
    let mut tags = vec![format!("bits {offset}..{}", offset + width)];
    tags.extend(
        (whole_bytes && (declared.is_some() || plain == Primitive::Bool))
            .then(|| "whole-bytes".into()),
    );
    let attributes = scalar.encoding().attributes().into_iter();
    tags.extend(
        attributes.map(|(name, arguments)| format!("{} {arguments}", name.replace('_', "-"))),
    );
    let len = field.place.array.map(|array| format!("[{}]", array.len)).unwrap_or_default();
    let line = format!("{}{len} {};", declared.unwrap_or_else(|| plain.to_string()), field.name);
    tags.iter().map(|tag| format!("/// @custom:{}", tag.trim_end())).chain([line]).collect()
}

/// One level, as the first indented line of code has it.
fn indentation(text: &str) -> &str {
    let code = text
        .lines()
        .filter(|line| line.trim_start().starts_with(|c: char| c.is_ascii_alphabetic()));
    code.map(leading_space).find(|indent| !indent.is_empty()).unwrap_or("    ")
}

fn leading_space(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// Text to insert at bytes of the first file. No byte of it is removed.
pub(super) struct Insertions<'a> {
    project: &'a Project,
    list: Vec<(usize, String)>,
}

impl<'a> Insertions<'a> {
    pub(super) const fn new(project: &'a Project) -> Self {
        Self { project, list: Vec::new() }
    }

    fn text(&self) -> &'a str {
        &self.project.root().text
    }

    /// The text between the start of its line and byte `at`.
    fn before(&self, at: usize) -> &'a str {
        let text = &self.text()[..at];
        &text[text.rfind(['\n', '\r']).map_or(0, |end| end + 1)..]
    }

    /// Puts `declaration` above the top-level item that holds `function`, and above its comments.
    pub(super) fn declare(&mut self, function: &Item, declaration: &str) {
        let item = function.scope.container.map_or(function, |id| &self.project[id]);
        let mut at = item.docs.first().unwrap_or(&item.span).start;
        if !self.before(at).trim().is_empty() {
            return self.list.push((at, format!("\n{declaration}\n")));
        }
        at -= self.before(at).len();
        // A line of slashes with `*/` ends a block comment, and the struct must not go inside that.
        while let Some(rest) = self.text()[..at].strip_suffix('\n')
            && let line = self.before(rest.trim_end_matches('\r').len())
            && line.starts_with("//")
            && !line.contains("SPDX")
            && !line.contains("*/")
        {
            at = rest.trim_end_matches('\r').len() - line.len();
        }
        self.list.push((at, format!("{declaration}\n")));
    }

    /// Adds a tag to the doc comment of `function`, in its style, unless it has one. solc reads only
    /// the last run of comments, so a `///` line after a block would drop the block.
    pub(super) fn tag(&mut self, function: &Item, tag: &str) {
        if self.project.root().tags(&function.docs).iter().any(|it| it.name == "bitfield") {
            return;
        }
        let start = function.docs.last().unwrap_or(&function.span).start;
        let indent = leading_space(self.before(start));
        let edit = match function.docs.last().map(|doc| (doc.end, &self.text()[doc.clone()])) {
            None if self.before(start) == indent => (start, format!("/// {TAG} {tag}\n{indent}")),
            None => (start, format!("/** {TAG} {tag} */ ")),
            Some((_, line)) if line.starts_with("///") => {
                (start + line.trim_end().len(), format!("\n{indent}/// {TAG} {tag}"))
            }
            Some((end, _)) => match self.before(end - 2) {
                closing if closing.trim().is_empty() => {
                    (end - 2, format!("* {TAG} {tag}\n{closing}"))
                }
                closing => {
                    let spaces = closing.len() - closing.trim_end().len();
                    (
                        end - 2 - spaces,
                        format!(
                            "\n{indent} * {TAG} {tag}\n{indent}{}",
                            if spaces == 0 { " " } else { "" }
                        ),
                    )
                }
            },
        };
        self.list.push(edit);
    }

    /// The file with every insertion, in its own line ends.
    pub(super) fn finish(mut self) -> String {
        let text = self.text();
        let line_end = text.find(['\n', '\r']).map_or("\n", |at| {
            if text[at..].starts_with("\r\n") { "\r\n" } else { &text[at..=at] }
        });
        self.list.sort_by_key(|&(at, _)| at);
        let (mut result, mut copied) = (String::new(), 0);
        for (at, insertion) in &self.list {
            result += &text[std::mem::replace(&mut copied, *at)..*at];
            result += &insertion.replace('\n', line_end);
        }
        result + &text[copied..]
    }
}
