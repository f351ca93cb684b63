//! Splits doc comments into `@custom:` tags and prose.

use super::model::{Comment, File};
use crate::files::report::Speller;
use std::ops::Range;

const CUSTOM: &str = "@custom:";
/// The name of the tag of a struct or a function.
pub const TAG: &str = "bitfield";

/// One `@custom:name text`.
#[derive(Clone, Debug)]
pub struct DocTag {
    /// What follows the colon, such as `bitfield`.
    pub name: String,
    /// `@custom:name`, in the file.
    pub span: Range<usize>,
    /// The file's text from the end of `span` on. Where it goes on over several lines, the marks
    /// of the comment are blanked, so that every byte keeps its place.
    pub text: String,
}

impl DocTag {
    /// Whether it is `@custom:bitfield`, or a misspelling of that.
    pub fn is_ours(&self, speller: &Speller) -> bool {
        self.name == TAG || speller.near(&self.name, [TAG]).is_some()
    }
}

impl File {
    /// The tags of any comment. In a plain one, a tag counts only if the comment starts with it.
    pub(super) fn leading_tags(&self, comment: &Comment) -> impl Iterator<Item = DocTag> {
        let span = std::slice::from_ref(&comment.span);
        let first = self.lines(span).into_iter().find(|line| !line.is_empty());
        let starts_with_tag =
            first.is_some_and(|it| self.text[it].trim_start().starts_with(CUSTOM));
        self.tags(if comment.is_doc || starts_with_tag { span } else { &[] }).into_iter()
    }

    /// The place of `@name` on each line that starts with a tag other than `@custom:…`.
    pub(super) fn other_tags(&self, docs: &[Range<usize>]) -> Vec<Range<usize>> {
        let tag = |line: Range<usize>| {
            let text = self.text[line.clone()].trim_start();
            let name = text.strip_prefix('@').filter(|_| !text.starts_with(CUSTOM))?;
            Some(line.end - text.len()..line.end - name.trim_start_matches(is_name_char).len())
        };
        self.lines(docs).into_iter().filter_map(tag).collect()
    }

    /// What some doc comments say in plain text, after `@notice` and after `@dev`.
    pub(super) fn prose(&self, docs: &[Range<usize>]) -> String {
        let tags = self.tags(docs);
        let mut tags =
            tags.iter().map(|tag| tag.span.start..tag.span.end + tag.text.len()).peekable();
        let (mut lines, mut is_prose) = (Vec::new(), true);
        for line in self.lines(docs) {
            while tags.next_if(|tag| tag.end <= line.start).is_some() {}
            let tag = tags.peek().filter(|tag| tag.start < line.end);
            let text =
                &self.text[line.start..tag.map_or(line.end, |tag| tag.start.max(line.start))];
            let mut text = text.strip_prefix(' ').unwrap_or(text).trim_end();
            if let Some(tagged) = text.trim_start().strip_prefix('@') {
                let (name, rest) = tagged.split_once(char::is_whitespace).unwrap_or((tagged, ""));
                (is_prose, text) = (matches!(name, "notice" | "dev"), rest.trim_start());
            }
            if is_prose && !(tag.is_some() && text.is_empty()) {
                lines.push(text);
            }
        }
        lines.join("\n").trim_matches('\n').into()
    }

    /// The tags in some doc comments. A tag takes the rest of its line. It takes the next line too
    /// if it ends in a comma, or that line starts with `else`.
    pub fn tags(&self, docs: &[Range<usize>]) -> Vec<DocTag> {
        let (mut tags, mut is_open) = (Vec::<DocTag>::new(), false);
        for line in self.lines(docs) {
            let text = &self.text[line.clone()];
            if let Some(tag) = tags.last_mut().filter(|tag| is_open && continues(&tag.text, text)) {
                let gap = line.start - tag.span.end - tag.text.len();
                tag.text.extend(std::iter::repeat_n(' ', gap));
                tag.text.push_str(text);
                continue;
            }
            let start = tag_start(text);
            is_open = start.is_some();
            if let Some(start) = start {
                let rest = &text[start + CUSTOM.len()..];
                let (name, text) =
                    rest.split_at(rest.find(|c| !is_name_char(c)).unwrap_or(rest.len()));
                let span = line.start + start..line.end - text.len();
                tags.push(DocTag { name: name.into(), span, text: text.into() });
            }
        }
        tags
    }

    /// The text of each line, without the marks of the comment and without space at its end.
    fn lines(&self, docs: &[Range<usize>]) -> Vec<Range<usize>> {
        let mut lines = Vec::new();
        for doc in docs {
            let comment = &self.text[doc.clone()];
            let is_block = comment.starts_with("/*");
            let body =
                if is_block { comment.strip_suffix("*/").unwrap_or(comment) } else { comment };
            let mut end = doc.start;
            for (index, line) in body.split_inclusive(['\n', '\r']).enumerate() {
                let marks: &[char] = if index == 0 { &['/', '*'] } else { &['*'] };
                let text = line.trim_start().trim_start_matches(marks);
                end += line.len();
                // The second half of a CRLF is no line.
                if !(line == "\n" && self.text[..end - 1].ends_with('\r')) {
                    lines.push(end - text.len()..end - text.len() + text.trim_end().len());
                }
            }
        }
        lines
    }
}

fn is_name_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '-' || c == '_'
}

/// A mention in backticks or quotes is no tag.
fn tag_start(line: &str) -> Option<usize> {
    let mut starts = line.match_indices(CUSTOM).map(|(at, _)| at);
    starts.find(|&at| line[..at].chars().next_back().is_none_or(char::is_whitespace))
}

fn continues(tag: &str, line: &str) -> bool {
    let line = line.trim_start();
    !line.starts_with('@') && (tag.ends_with(',') || line.starts_with("else "))
}
