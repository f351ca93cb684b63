//! Builds programs from Rust. A builder writes the text form, so that one reader and one verifier
//! serve both, and each line names the Rust line that made it.

mod operand;
mod statements;

pub use operand::{Label, Operand, Place, Type, Value};

use super::diagnostic::{Diagnostics, Problem, Source, brief};
use super::text::is_name_char;
use super::{Program, errors};
use crate::ir::Span;
use evm_bitfield_core::Layout;
use std::panic::Location;
use std::sync::atomic::{AtomicUsize, Ordering};

/// One function of a [`Program`], a statement at a time.
///
/// No method fails: [`Program::build`] reports every mistake, with the Rust line that made it.
///
/// ```
/// use evm_bitfield_codegen::program::{FunctionBuilder, Options, Place, Program, Type};
///
/// let mut f = FunctionBuilder::new("raise");
/// let bid = f.param("bid", Type::Uint(128));
/// f.returns(Type::Bool);
/// let best = f.read(Place::storage(0));
/// let is_higher = f.gt(bid, best);
/// let (win, lose) = (f.label(), f.label());
/// f.branch(is_higher, win, lose);
/// f.start(win);
/// f.write(Place::storage(0), bid);
/// f.ret(true);
/// f.start(lose);
/// f.ret(false);
///
/// let contract = Program::build("auction", [f], &[])?.compile(Options::default())?;
/// assert!(contract.abi_json().contains("uint128"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct FunctionBuilder {
    /// Tells this function's values and labels from those of any other.
    id: usize,
    /// The name, and the faults of the signature.
    head: Line,
    params: Vec<String>,
    payable: bool,
    returns: Option<Type>,
    body: Vec<Line>,
    /// By value.
    names: Vec<String>,
    label_count: usize,
    /// Those of the line that is being made.
    faults: Vec<String>,
}

#[derive(Debug)]
struct Line {
    text: String,
    made_at: &'static Location<'static>,
    /// What the text cannot show to the reader.
    faults: Vec<String>,
}

impl FunctionBuilder {
    /// A function that is external, unless `name` starts with `_`. Its entry block is open.
    #[track_caller]
    pub fn new(name: &str) -> Self {
        static NEXT_ID: AtomicUsize = AtomicUsize::new(0);
        let mut faults = Vec::new();
        let text = checked_name(name, &mut faults);
        Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            head: Line { text, made_at: Location::caller(), faults },
            params: Vec::new(),
            payable: false,
            returns: None,
            body: Vec::new(),
            names: Vec::new(),
            label_count: 0,
            faults: Vec::new(),
        }
    }

    /// Adds a parameter. The ABI shows its name.
    pub fn param(&mut self, name: &str, ty: Type) -> Value {
        let name = checked_name(name, &mut self.head.faults);
        self.params.push(format!("%{name}: {ty}"));
        self.new_value(name)
    }

    /// Declares a result. Without this, the function returns nothing.
    pub fn returns(&mut self, ty: Type) {
        self.returns = Some(ty);
    }

    /// Lets a call bring ether.
    pub fn payable(&mut self) {
        self.payable = true;
    }

    /// A block to jump to, which must be [started](Self::start) once.
    pub fn label(&mut self) -> Label {
        self.label_count += 1;
        Label { owner: self.id, number: self.label_count }
    }

    /// Puts the statements that follow in this block. The one before must have its terminator.
    #[track_caller]
    pub fn start(&mut self, block: Label) {
        let text = self.target(block) + ":";
        self.push(text);
    }

    fn new_value(&mut self, name: String) -> Value {
        self.names.push(name);
        Value { owner: self.id, index: self.names.len() - 1 }
    }

    fn target(&mut self, label: Label) -> String {
        if label.owner != self.id {
            self.faults.push("this label belongs to another function".into());
        }
        format!("block{}", label.number)
    }

    #[track_caller]
    fn push(&mut self, text: String) {
        let faults = std::mem::take(&mut self.faults);
        self.body.push(Line { text, made_at: Location::caller(), faults });
    }

    #[track_caller]
    fn statement(&mut self, text: &str) {
        self.push(format!("  {text}"));
    }

    /// The result is named by a number, as no parameter is.
    #[track_caller]
    fn assign(&mut self, operation: &str) -> Value {
        let name = self.names.len().to_string();
        self.push(format!("  %{name} = {operation}"));
        self.new_value(name)
    }

    fn into_lines(self) -> impl Iterator<Item = Line> {
        let payable = if self.payable { " payable" } else { "" };
        let returns = self.returns.map_or(String::new(), |ty| format!(" -> {ty}"));
        let Line { text: name, made_at, faults } = self.head;
        let text = format!("function {name}({}){payable}{returns} {{", self.params.join(", "));
        let end = Line { text: "}".into(), made_at, faults: Vec::new() };
        [Line { text, made_at, faults }].into_iter().chain(self.body).chain([end])
    }
}

/// A name must not be able to read as anything more.
fn checked_name(name: &str, faults: &mut Vec<String>) -> String {
    if name.starts_with(|c: char| !c.is_ascii_digit()) && name.chars().all(is_name_char) {
        return name.into();
    }
    let name = brief(name);
    faults.push(format!("`{name}` is not a name: use letters, digits and `_`, and no digit first"));
    name
}

impl Program {
    /// Verifies `functions`, whose [fields](Place::field) are those of `layouts`. Diagnostics show
    /// the program as text, and call it `name`.
    pub fn build(
        name: &str,
        functions: impl IntoIterator<Item = FunctionBuilder>,
        layouts: &[Layout],
    ) -> Result<Self, Diagnostics> {
        let (mut text, mut problems) = (String::new(), Vec::new());
        for line in functions.into_iter().flat_map(FunctionBuilder::into_lines) {
            let end = text.len() + line.text.len();
            let span = Span { start: (end - line.text.trim_start().len()) as u32, end: end as u32 };
            problems.extend(line.faults.into_iter().map(|fault| Problem::new(span, fault)));
            text += &format!("{} // {}:{}\n", line.text, line.made_at.file(), line.made_at.line());
        }
        if problems.is_empty() {
            Self::parse(name, &text, layouts)
        } else {
            Err(errors(&Source::new(name, &text), problems))
        }
    }
}
