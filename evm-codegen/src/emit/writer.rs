//! Indented lines, broken where `forge fmt` breaks them.

/// The default `line_length` of `forge fmt`.
pub(crate) const COLUMNS: usize = 120;

/// How a formatter lays lines out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Page {
    pub(crate) indent: &'static str,
    /// The columns that one `indent` counts as.
    pub(crate) indent_columns: usize,
    pub(crate) columns: usize,
}

impl Default for Page {
    fn default() -> Self {
        Self { indent: "    ", indent_columns: 4, columns: COLUMNS }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Writer {
    page: Page,
    text: String,
    depth: usize,
    overflowed: bool,
}

impl Writer {
    /// For a formatter other than `forge fmt`.
    pub(crate) fn new(page: Page) -> Self {
        Self { page, ..Self::default() }
    }

    /// Whether `line` fits at the current indentation.
    pub(crate) fn fits(&self, line: &str) -> bool {
        self.depth * self.page.indent_columns + line.len() <= self.page.columns
    }

    /// Whether some line of code was too long.
    pub(crate) const fn overflowed(&self) -> bool {
        self.overflowed
    }

    pub(crate) fn finish(self) -> String {
        self.text
    }

    /// The lines of `other`, as they are.
    pub(crate) fn append(&mut self, other: Self) {
        self.text.push_str(&other.text);
        self.overflowed |= other.overflowed;
    }

    /// A line that no formatter would break, however long it is.
    pub(crate) fn push(&mut self, line: &str) {
        self.text.extend(std::iter::repeat_n(self.page.indent, self.depth));
        self.text.push_str(line.trim_end());
        self.text.push('\n');
    }

    pub(crate) fn line(&mut self, line: &str) {
        self.overflowed |= !self.fits(line);
        self.push(line);
    }

    /// Each of `lines` after `marker`, which is `//` or `///`.
    pub(crate) fn comment(
        &mut self,
        marker: &str,
        lines: impl IntoIterator<Item = impl AsRef<str>>,
    ) {
        lines.into_iter().for_each(|line| self.push(&format!("{marker} {}", line.as_ref())));
    }

    pub(crate) fn blank(&mut self) {
        self.text.push('\n');
    }

    /// An empty line, unless a block has just been opened.
    pub(crate) fn gap(&mut self) {
        if !(self.text == "\n" || self.text.ends_with("\n\n") || self.text.ends_with("{\n")) {
            self.text.push('\n');
        }
    }

    pub(crate) fn indented(&mut self, body: impl FnOnce(&mut Self)) {
        self.depth += 1;
        body(self);
        self.depth -= 1;
    }

    /// `head {`, the body, and `}`.
    pub(crate) fn block(&mut self, head: &str, body: impl FnOnce(&mut Self)) {
        self.line(format!("{head} {{").trim_start());
        self.indented(body);
        self.line("}");
    }

    /// `items` between `open` and `close`: all on one line, or each on its own.
    pub(crate) fn list(&mut self, open: &str, items: &[String], close: &str) {
        let line = format!("{open}{}{close}", items.join(", "));
        if self.fits(&line) { self.line(&line) } else { self.broken_list(open, items, close) }
    }

    pub(crate) fn broken_list(&mut self, open: &str, items: &[String], close: &str) {
        self.line(open);
        self.indented(|out| {
            for (at, item) in items.iter().enumerate() {
                out.line(&format!("{item}{}", comma(at, items.len())));
            }
        });
        self.line(close);
    }
}

pub(crate) const fn comma(at: usize, len: usize) -> &'static str {
    if at + 1 < len { "," } else { "" }
}
