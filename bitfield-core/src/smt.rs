//! SMT-LIB definitions of a layout, in the specification's encoding.

use crate::{FieldLayout, Kind, Layout, U256};
use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

/// The sort of a value or an index.
const VALUE: &str = "(_ BitVec 256)";

/// Solvers own symbols such as `str.len` and `fp.abs`, and do not let a script define them.
const THEORIES: &[&str] = &[
    "bag", "char", "dt", "ff", "fp", "int", "nullable", "re", "real", "rel", "sep", "seq", "set",
    "str", "table", "tuple",
];

/// The symbols that [`Layout::smt`] defines.
#[derive(Clone, Debug)]
pub struct Symbols {
    /// `Name.sanitize`.
    pub sanitize: String,
    /// Those of each field, by id.
    pub fields: Vec<FieldSymbols>,
}

/// The symbols of one field.
#[derive(Clone, Debug, Default)]
pub struct FieldSymbols {
    /// `Name.field`.
    pub get: String,
    /// `Name.with_field`.
    pub with: String,
    /// `Name.field_in_range`.
    pub in_range: String,
}

impl FieldSymbols {
    fn new(layout: &str, field: &str) -> Self {
        Self {
            get: format!("{layout}.{field}"),
            with: format!("{layout}.with_{field}"),
            in_range: format!("{layout}.{field}_in_range"),
        }
    }

    fn all(&self) -> [&String; 3] {
        [&self.get, &self.with, &self.in_range]
    }
}

impl Layout {
    /// SMT-LIB 2 definitions in the logic `QF_BV`, to load into a query of your own.
    ///
    /// | Symbol | Takes | Gives |
    /// |---|---|---|
    /// | `Name.field` | word | The value. For an enum, its bits, valid or not |
    /// | `Name.with_field` | word, value | The word, holding the bits of the value that fit |
    /// | `Name.field_in_range` | value | Whether the field can hold the value |
    /// | `Name.sanitize` | word | The word without its unused bits |
    ///
    /// A word is as wide as the base. A value has 256 bits, as on the stack. An array's read and
    /// write take a 256-bit index after the word; past the end they give 0 and change nothing.
    ///
    /// The text holds only comments and `define-fun`: no `set-logic`, declaration or assertion, and
    /// nothing of a nested layout, whose field is its bits. So the texts of layouts with different
    /// names can be joined in any order. Where symbols would clash, as for fields `x` and `with_x`,
    /// the longer name gets a `$`: `Name.with_x$`, `Name.with_with_x$`, `Name.with_x$_in_range`. So
    /// does a field called `sanitize`, and a layout with the name of a theory, such as `str`.
    ///
    /// ```
    /// use evm_bitfield_core::{FieldSpec, FieldType, Layout};
    ///
    /// let step = Layout::builder("Step", 8).field(FieldSpec::new("by", FieldType::int(4))).build()?;
    /// assert!(step.smt().contains("((_ sign_extend 252) ((_ extract 3 0) word))"));
    /// # Ok::<(), evm_bitfield_core::LayoutErrors>(())
    /// ```
    pub fn smt(&self) -> String {
        fmt::from_fn(|f| write_layout(f, self)).to_string()
    }

    /// For the prover, which builds its queries on the definitions.
    #[doc(hidden)]
    pub fn smt_symbols(&self) -> Symbols {
        let mark = if THEORIES.contains(&self.name()) { "$" } else { "" };
        let layout = format!("{}{mark}", self.name());
        let sanitize = format!("{layout}.sanitize");
        let mut taken = BTreeSet::from([sanitize.clone()]);
        let mut fields = alloc::vec![FieldSymbols::default(); self.fields().len()];

        // By name, so that reordering the fields never changes what a symbol means.
        let mut by_name: Vec<_> = self.fields().iter().collect();
        by_name.sort_unstable_by_key(|field| (field.name().len(), field.name()));
        for field in by_name {
            let mut name = String::from(field.name());
            while FieldSymbols::new(&layout, &name).all().into_iter().any(|s| taken.contains(s)) {
                name.push('$');
            }
            let symbols = FieldSymbols::new(&layout, &name);
            taken.extend(symbols.all().into_iter().cloned());
            fields[field.id() as usize] = symbols;
        }
        Symbols { sanitize, fields }
    }
}

fn write_layout(f: &mut fmt::Formatter<'_>, layout: &Layout) -> fmt::Result {
    let (base, symbols) = (layout.base(), layout.smt_symbols());
    writeln!(f, "; {}: a word of {base} bits.", layout.name())?;
    writeln!(f, "; A value has 256 bits, as on the EVM stack. A write keeps the bits that fit.")?;
    write_docs(f, layout.docs())?;
    for (field, symbols) in layout.fields().iter().zip(&symbols.fields) {
        write_field(f, base, field, symbols)?;
    }
    let word = format!("(_ BitVec {base})");
    writeln!(f, "\n; Clears the bits that no field uses.")?;
    writeln!(f, "(define-fun {} ((word {word})) {word}", symbols.sanitize)?;
    writeln!(f, "  (bvand word {}))", hex(layout.used_mask(), base))
}

fn write_field(
    f: &mut fmt::Formatter<'_>,
    base: u32,
    field: &FieldLayout,
    symbols: &FieldSymbols,
) -> fmt::Result {
    let (word, element) = (format!("(_ BitVec {base})"), field.scalar());
    let (name, kind, offset) = (field.name(), element.kind().name(), field.offset());
    let (index, read, write) = if let Kind::Array { len } = field.kind() {
        writeln!(f, "\n; {name}: {len} of {kind} in bits {offset}..{}", field.end())?;
        let inside = format!("(bvult index {})", number(len, 256));
        let index = resize("index", 256, base);
        let stride = format!("(bvmul {} {index})", number(element.width(), base));
        let moved = read(&element, &format!("(bvlshr word {stride})"));
        let written = write(&element, base, &format!("(bvadd {} {stride})", number(offset, base)));
        (
            format!(" (index {VALUE})"),
            format!("(ite {inside} {moved} {})", number(0, 256)),
            format!("(ite {inside} {written} word)"),
        )
    } else {
        writeln!(f, "\n; {name}: {kind} in bits {offset}..{}", field.end())?;
        (String::new(), read(field, "word"), write(field, base, &number(offset, base)))
    };
    write_docs(f, field.docs())?;
    let FieldSymbols { get, with, in_range } = symbols;
    writeln!(f, "(define-fun {get} ((word {word}){index}) {VALUE}\n  {read})")?;
    writeln!(f, "(define-fun {with} ((word {word}){index} (value {VALUE})) {word}\n  {write})")?;
    writeln!(f, "(define-fun {in_range} ((value {VALUE})) Bool\n  {})", range(&element))
}

/// Only a line break ends a comment, but unprintable characters could disguise one.
fn write_docs(f: &mut fmt::Formatter<'_>, docs: &str) -> fmt::Result {
    for line in docs.lines().map(str::trim_end) {
        f.write_str(if line.is_empty() { ";" } else { "; " })?;
        for c in line.chars() {
            match c {
                ' '..='~' => write!(f, "{c}")?,
                _ => write!(f, "{}", c.escape_debug())?,
            }
        }
        writeln!(f)?;
    }
    Ok(())
}

/// The value of a scalar in `word`.
fn read(field: &FieldLayout, word: &str) -> String {
    let width = field.width();
    let bits = format!("((_ extract {} {}) {word})", field.end() - 1, field.offset());
    match field.kind() {
        Kind::Bool if width > 1 => {
            format!("(ite (= {bits} {}) {} {})", number(0, width), number(0, 256), number(1, 256))
        }
        Kind::Int if width < 256 => format!("((_ sign_extend {}) {bits})", 256 - width),
        Kind::Bytes if width < 256 => format!("(concat {bits} {})", number(0, 256 - width)),
        _ => resize(&bits, width, 256),
    }
}

/// `word` with `value` in a scalar whose lowest bit is at `offset`.
fn write(field: &FieldLayout, base: u32, offset: &str) -> String {
    let bits = match field.kind() {
        Kind::Bool => resize("((_ extract 0 0) value)", 1, base),
        Kind::Bytes => {
            resize(&format!("((_ extract 255 {}) value)", 256 - field.width()), field.width(), base)
        }
        _ => resize("value", 256, base),
    };
    let (mask, cleared) = (hex(field.mask(), base), "(bvand word (bvnot (bvshl mask offset)))");
    format!(
        "(let ((mask {mask}) (offset {offset}))\n    \
         (bvor {cleared} (bvshl (bvand {bits} mask) offset)))"
    )
}

/// Whether a scalar can hold `value`.
fn range(field: &FieldLayout) -> String {
    let (min, max) = (hex(field.min(), 256), hex(field.max(), 256));
    match field.kind() {
        Kind::Int => format!("(and (bvsge value {min})\n       (bvsle value {max}))"),
        Kind::Bytes => format!("(= (bvand value {max}) value)"),
        Kind::Enum(layout) => {
            let is = |value: u64| format!("(= value {})", number(value, 256));
            let tests: Vec<_> = layout.variants().iter().map(|v| is(v.value())).collect();
            match &tests[..] {
                [only] => only.clone(),
                _ => format!("(or {})", tests.join("\n      ")),
            }
        }
        Kind::Bool | Kind::Uint | Kind::Address | Kind::Nested(_) | Kind::Array { .. } => {
            format!("(bvule value {max})")
        }
    }
}

/// `term`, of `from` bits, cut or zero-extended to `to`.
fn resize(term: &str, from: u32, to: u32) -> String {
    match to.checked_sub(from) {
        Some(0) => term.into(),
        Some(more) => format!("((_ zero_extend {more}) {term})"),
        None => format!("((_ extract {} 0) {term})", to - 1),
    }
}

fn number(value: impl fmt::Display, bits: u32) -> String {
    format!("(_ bv{value} {bits})")
}

/// A literal of `bits` bits, which are whole bytes.
fn hex(value: U256, bits: u32) -> String {
    format!("#x{value:0digits$x}", digits = bits as usize / 4)
}
