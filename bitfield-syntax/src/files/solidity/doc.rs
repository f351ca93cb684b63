//! Finds the `@custom:` tags in doc comments.

use super::model::File;
use std::ops::Range;

const CUSTOM: &str = "@custom:";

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

impl File {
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
                let is_name = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
                let (name, text) = rest.split_at(rest.find(|c| !is_name(c)).unwrap_or(rest.len()));
                let span = line.start + start..line.end - text.len();
                tags.push(DocTag { name: name.into(), span, text: text.into() });
            }
        }
        tags
    }

    /// The text of each line, without the marks of the comment and without space at its end.
    pub(super) fn lines(&self, docs: &[Range<usize>]) -> Vec<Range<usize>> {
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

/// A mention in backticks or quotes is no tag.
pub(super) fn tag_start(line: &str) -> Option<usize> {
    let mut starts = line.match_indices(CUSTOM).map(|(at, _)| at);
    starts.find(|&at| line[..at].chars().next_back().is_none_or(char::is_whitespace))
}

pub(super) fn continues(tag: &str, line: &str) -> bool {
    let line = line.trim_start();
    !line.starts_with('@') && (tag.ends_with(',') || line.starts_with("else "))
}
