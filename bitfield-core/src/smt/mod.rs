//! SMT-LIB definitions of a layout, in the specification's encoding.

mod scalar;
mod term;

use crate::{FieldLayout, Kind, Layout};
use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use scalar::Scalar;
use term::{hex, number, resize};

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
    /// `Name.field_raw` and `Name.with_field_raw`, if the field has raw accessors.
    pub raw: Option<[String; 2]>,
    /// `Name.field_is_valid`, if the field is an integer with an attribute.
    pub is_valid: Option<String>,
}

impl FieldSymbols {
    fn new(layout: &str, field: &str, of: &FieldLayout) -> Self {
        let raw = || [format!("{layout}.{field}_raw"), format!("{layout}.with_{field}_raw")];
        Self {
            get: format!("{layout}.{field}"),
            with: format!("{layout}.with_{field}"),
            in_range: format!("{layout}.{field}_in_range"),
            raw: of.encoding().has_raw().then(raw),
            is_valid: of
                .scalar()
                .is_encoded_integer()
                .then(|| format!("{layout}.{field}_is_valid")),
        }
    }

    fn all(&self) -> impl Iterator<Item = &String> {
        [&self.get, &self.with, &self.in_range]
            .into_iter()
            .chain(self.raw.iter().flatten())
            .chain(&self.is_valid)
    }
}

impl Layout {
    /// SMT-LIB 2 definitions in the logic `QF_BV`, to load into a query of your own.
    ///
    /// | Symbol | Takes | Gives |
    /// |---|---|---|
    /// | `Name.field` | word | The value. For an enum, its bits, valid or not |
    /// | `Name.with_field` | word, value | The word, holding the bits of the value that fit, as [`FieldLayout::set_truncated`] |
    /// | `Name.field_in_range` | value | Whether a checked write takes the value |
    /// | `Name.field_is_valid` | word | For an integer with an attribute, whether its bits are valid |
    /// | `Name.field_raw`, `Name.with_field_raw` | As the first two | The same for the bits of a field that [has raw accessors](crate::Encoding::has_raw) |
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
            while FieldSymbols::new(&layout, &name, field).all().any(|s| taken.contains(s)) {
                name.push('$');
            }
            let symbols = FieldSymbols::new(&layout, &name, field);
            taken.extend(symbols.all().cloned());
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
    let count =
        if let Kind::Array { len } = field.kind() { format!("{len} of ") } else { String::new() };
    write!(f, "\n; {name}: {count}{kind} in bits {offset}..{}", field.end())?;
    match field.encoding() {
        encoding if encoding.is_plain() => writeln!(f)?,
        encoding => writeln!(f, ", {encoding}")?,
    }
    write_docs(f, field.docs())?;

    let place = Place::new(field, base);
    let (index, bits, zero) = (&place.index, &place.bits, number(0, 256));
    let accessors = |f: &mut fmt::Formatter<'_>, [get, with]: [&String; 2], scalar: &Scalar<'_>| {
        let (read, write) = (scalar.read(bits), scalar.write(base, &place.offset));
        let (read, write) = (place.within(read, &zero), place.within(write, "word"));
        writeln!(f, "(define-fun {get} ((word {word}){index}) {VALUE}\n  {read})")?;
        writeln!(f, "(define-fun {with} ((word {word}){index} (value {VALUE})) {word}\n  {write})")
    };
    let scalar = Scalar(field.meaning());
    accessors(f, [&symbols.get, &symbols.with], &scalar)?;
    writeln!(f, "(define-fun {} ((value {VALUE})) Bool\n  {})", symbols.in_range, scalar.takes())?;
    if let Some(is_valid) = &symbols.is_valid {
        let valid = place.within(scalar.is_valid(bits), "false");
        writeln!(f, "(define-fun {is_valid} ((word {word}){index}) Bool\n  {valid})")?;
    }
    symbols
        .raw
        .iter()
        .try_for_each(|raw| accessors(f, raw.each_ref(), &Scalar(field.raw().meaning())))
}

/// Where a scalar is in `word`, or the element of an array that `index` picks.
struct Place {
    /// The declaration of the parameter `index`, or nothing.
    index: String,
    /// The condition that the index is not past the end.
    inside: Option<String>,
    bits: String,
    offset: String,
}

impl Place {
    fn new(field: &FieldLayout, base: u32) -> Self {
        let (offset, width) = (field.offset(), field.scalar().width());
        let extract = |word: &str| format!("((_ extract {} {offset}) {word})", offset + width - 1);
        let Kind::Array { len } = field.kind() else {
            return Self {
                index: String::new(),
                inside: None,
                bits: extract("word"),
                offset: number(offset, base),
            };
        };
        let mut index = resize("index", 256, base);
        if field.ty().is_reversed() {
            index = format!("(bvsub {} {index})", number(len - 1, base));
        }
        let stride = format!("(bvmul {} {index})", number(width, base));
        Self {
            index: format!(" (index {VALUE})"),
            inside: Some(format!("(bvult index {})", number(len, 256))),
            bits: extract(&format!("(bvlshr word {stride})")),
            offset: format!("(bvadd {} {stride})", number(offset, base)),
        }
    }

    /// `term`, or `otherwise` for an index past the end.
    fn within(&self, term: String, otherwise: &str) -> String {
        match &self.inside {
            Some(inside) => format!("(ite {inside} {term} {otherwise})"),
            None => term,
        }
    }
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
