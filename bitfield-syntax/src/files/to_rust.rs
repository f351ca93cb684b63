//! Prints declarations as Rust, as rustfmt would leave it.

use super::catalog::{Catalog, Definition, Leaf};
use super::declaration::{Declaration, abi_option};
use super::report::{brief, is_hidden};
use crate::rust::{Accessors, Owner, clashes_beside};
use evm_bitfield_core::{
    Arithmetic, Encoding, EnumLayout, FieldLayout, Kind, Layout, PackedLayout, ValueType,
};
use proc_macro2::{Ident, Span};
use quote::ToTokens;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fmt;

const MAX_LINE: usize = 100;
/// The widest `Uint` that has an alias. A far wider one would not fit the stack.
const MAX_TYPE_BITS: u32 = 4096;

/// The things in some declarations that Rust cannot spell. `Display` shows one a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unspellable(Vec<String>);

impl fmt::Display for Unspellable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join("\n"))
    }
}

impl std::error::Error for Unspellable {}

/// A Rust module that needs only the crate `evm-bitfield`: the declarations in order, and then the
/// other types that they hold. Each is defined once, and reading the text gives them back.
///
/// ```
/// use evm_bitfield_core::{FieldSpec, FieldType, Layout};
///
/// let tick = FieldSpec::new("type", FieldType::int(24));
/// let rust = evm_bitfield_syntax::to_rust(&[Layout::builder("Tick", 24).field(tick).build()?.into()])?;
/// assert!(rust.contains("#[at(0, 24)]\n    pub r#type: I24,"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn to_rust(declarations: &[Declaration]) -> Result<String, Unspellable> {
    let mut catalog = Catalog::default();
    let listed: Vec<usize> = declarations.iter().map(|it| catalog.add(it.into())).collect();
    let mut printed = HashSet::new();
    let order =
        listed.into_iter().chain(0..catalog.definitions.len()).filter(|&it| printed.insert(it));

    let mut printer = Printer::default();
    let value_types = value_types(&catalog.definitions);
    printer.reserve_names(&catalog.definitions, &value_types);
    let mut items: Vec<String> =
        order.map(|index| printer.item(&catalog.definitions[index])).collect();
    items.extend(value_types.iter().map(|ty| printer.value_type(ty)));
    if !printer.errors.is_empty() {
        return Err(Unspellable(printer.errors));
    }
    let imports = import("evm_bitfield::aliases", &printer.aliases)
        + &import("evm_bitfield", &printer.imports);
    Ok(items.into_iter().fold(imports, |text, item| text + "\n" + &item))
}

/// The value types of the definitions' own fields, by name. Of namesakes that differ, it keeps two.
fn value_types(definitions: &[Declaration]) -> Vec<ValueType> {
    let mut by_name = BTreeMap::<String, Vec<ValueType>>::new();
    for leaf in definitions.iter().flat_map(|it| Definition::from(it).leaves()) {
        if let Leaf::Value(ty) = leaf
            && let Some(ty) = ty.value_type()
        {
            let namesakes = by_name.entry(ty.name().into()).or_default();
            if namesakes.len() < 2 && !namesakes.contains(ty) {
                namesakes.push(ty.clone());
            }
        }
    }
    by_name.into_values().flatten().collect()
}

/// An imported name, ordered as rustfmt does: `U24` comes before `U160`.
type Import = (&'static str, Option<u32>);

#[derive(Default)]
struct Printer<'a> {
    /// The names of the printed types, which shadow imports and primitives.
    declared: HashSet<&'a str>,
    imports: BTreeSet<Import>,
    aliases: BTreeSet<Import>,
    errors: Vec<String>,
    /// The name of the item being printed, and its lines so far.
    owner: &'a str,
    lines: Vec<String>,
}

impl<'a> Printer<'a> {
    fn reserve_names(&mut self, definitions: &'a [Declaration], value_types: &'a [ValueType]) {
        for name in
            definitions.iter().map(Declaration::name).chain(value_types.iter().map(ValueType::name))
        {
            if !self.declared.insert(name) {
                let name = brief(name);
                self.errors.push(format!("two different types are called `{name}`; rename one"));
            } else if name == "evm_bitfield" {
                self.errors.push(format!("`{name}` would hide the crate of that name; rename it"));
            }
        }
        for definition in definitions.iter().filter(|it| !matches!(it, Declaration::Enum(_))) {
            if self.declared.contains(&*format!("{}Fields", definition.name())) {
                let name = brief(definition.name());
                self.errors.push(format!(
                    "`{name}Fields` is the name of what `{name}::unpack` returns; rename one"
                ));
            }
        }
    }

    fn item(&mut self, declaration: &'a Declaration) -> String {
        self.owner = declaration.name();
        self.docs("", Definition::from(declaration).docs());
        let attributes = self.lines.len();
        match declaration {
            Declaration::Layout(layout) => self.layout(layout),
            Declaration::Packed(layout) => self.packed(layout),
            Declaration::Enum(layout) => self.enumeration(layout),
        }
        self.lines.push("}\n".into());
        let is_code = |line: &&String| !line.trim_start().starts_with(['/', '#']);
        if self.lines.iter().filter(is_code).any(|line| line.len() > MAX_LINE) {
            self.lines.insert(attributes, "#[rustfmt::skip]".into());
        }
        std::mem::take(&mut self.lines).join("\n")
    }

    fn value_type(&mut self, ty: &'a ValueType) -> String {
        self.owner = ty.name();
        self.docs("", ty.docs());
        let (inner, name) =
            (self.scalar("0", &Leaf::Value(ty.inner())), self.head("bitfield", "", &[]));
        self.lines.push(format!("pub struct {name}(pub {inner});\n"));
        std::mem::take(&mut self.lines).join("\n")
    }

    fn layout(&mut self, layout: &Layout) {
        let mut options = vec![format!("u{}", layout.base())];
        options.extend(abi_option(layout).map(|abi| format!("abi = \"{abi}\"")));
        let all = layout.fields().iter().chain(layout.padding());
        let arrays = all.filter(|it| matches!(it.kind(), Kind::Array { .. }));
        let (reversed, upward): (Vec<_>, Vec<_>) = arrays.partition(|it| it.ty().is_reversed());
        if let (Some(reversed), Some(upward)) = (reversed.first(), upward.first()) {
            let [owner, reversed, upward] = [self.owner, reversed.name(), upward.name()].map(brief);
            self.errors.push(format!(
                "in `{owner}`, `{reversed}` is reversed and `{upward}` is not, but Rust gives a layout one order; nest one of them"
            ));
        }
        options.extend(reversed.first().map(|_| "order = \"msb\"".into()));
        let ops: Vec<_> = layout.ops().names().collect();
        options.extend(ops.first().map(|_| format!("ops({})", ops.join(", "))));
        for group in layout.groups() {
            let fields = group.field_ids().iter().map(|&id| layout.fields()[id as usize].name());
            let fields: Vec<String> = fields.map(|name| raw(name).unwrap_or_default()).collect();
            options.push(format!("group({} = [{}])", self.ident(group.name()), fields.join(", ")));
        }
        let fields = layout.fields().iter().map(|it| {
            (it.name(), accessors(matches!(it.kind(), Kind::Array { .. }), it.encoding()))
        });
        self.check_accessors(Owner::Bitfield, layout.ops(), fields);
        self.open("bitfield", &format!("({})", options.join(", ")), &[], "struct");

        // Both lists keep their order, and padding goes where its bits are when it can.
        let mut padding = layout.padding().iter().peekable();
        for field in layout.fields() {
            while let Some(padding) = padding.next_if(|it| it.offset() < field.offset()) {
                self.field(padding);
            }
            self.field(field);
        }
        padding.for_each(|padding| self.field(padding));
    }

    fn field(&mut self, field: &FieldLayout) {
        self.docs("    ", field.docs());
        self.lines.push(format!("    #[at({}, {})]", field.offset(), field.width()));
        if field.is_whole_bytes() {
            self.lines.push("    #[whole_bytes]".into());
        }
        let lengths =
            if let Kind::Array { len } = field.kind() { vec![len.into()] } else { Vec::new() };
        self.typed_name(
            field.name(),
            field.is_private(),
            (Leaf::Value(field.ty().element()), lengths),
        );
    }

    fn packed(&mut self, layout: &PackedLayout) {
        let members = layout.members().iter().map(|it| {
            let (leaf, lengths) = Leaf::of_member(it.ty());
            (it.name(), accessors(!lengths.is_empty(), leaf.encoding()))
        });
        self.check_accessors(Owner::Packed, Arithmetic::NONE, members);
        self.open("packed_struct", "", &[], "struct");
        for member in layout.members() {
            self.docs("    ", member.docs());
            let (leaf, lengths) = Leaf::of_member(member.ty());
            if let Some(each) = Leaf::narrowed_width(member.ty()) {
                self.lines.push(format!(
                    "    #[bits({})]",
                    u64::from(each) * lengths.iter().product::<u64>()
                ));
            }
            self.typed_name(member.name(), member.is_private(), (leaf, lengths));
        }
    }

    fn enumeration(&mut self, layout: &EnumLayout) {
        let mut attributes = Vec::new();
        if layout.is_non_exhaustive() {
            attributes.push("#[non_exhaustive]");
        }
        if is_camel_case(layout.name())
            && !layout.variants().iter().all(|it| is_camel_case(it.name()))
        {
            attributes.push(ALLOW_CASE);
        }
        self.open("bitfield", &format!("(u{})", layout.width()), &attributes, "enum");
        for variant in layout.variants() {
            self.docs("    ", variant.docs());
            let name = self.ident(variant.name());
            self.lines.push(format!("    {name} = {},", variant.value()));
        }
    }

    fn open(&mut self, attribute: &'static str, options: &str, more: &[&str], keyword: &str) {
        let name = self.head(attribute, options, more);
        self.lines.push(format!("pub {keyword} {name} {{"));
    }

    /// Prints the attributes of an item, and gives its name.
    fn head(&mut self, attribute: &'static str, options: &str, more: &[&str]) -> String {
        self.imports.insert((attribute, None));
        self.lines.push(format!("#[{attribute}{options}]"));
        self.lines.extend(more.iter().map(|&line| line.into()));
        if !is_camel_case(self.owner) {
            self.lines.push(ALLOW_CASE.into());
        }
        self.ident(self.owner)
    }

    fn typed_name(&mut self, name: &str, private: bool, (leaf, lengths): (Leaf<'_>, Vec<u64>)) {
        self.lines.extend(leaf.encoding().attributes().into_iter().map(|(name, arguments)| {
            match &*arguments {
                "" => format!("    #[{name}]"),
                _ => format!("    #[{name}({arguments})]"),
            }
        }));
        let visibility = if private || name.starts_with('_') { "" } else { "pub " };
        let scalar = self.scalar(name, &leaf);
        let ty = lengths.into_iter().rfold(scalar, |element, len| format!("[{element}; {len}]"));
        // The accessors' check has refused the other names that have no raw form.
        let name = if name == "_" { self.ident(name) } else { raw(name).unwrap_or_default() };
        self.lines.push(format!("    {visibility}{name}: {ty},"));
    }

    fn scalar(&mut self, field: &str, leaf: &Leaf<'_>) -> String {
        let (Leaf::Value(ty), None) = (leaf, Definition::of(leaf)) else {
            return Definition::of(leaf).and_then(|it| raw(it.name())).unwrap_or_default();
        };
        if let Some(ty) = ty.value_type() {
            return raw(ty.name()).unwrap_or_default();
        }
        let (bits, signed) = (ty.bits(), ty.kind() == Kind::Int);
        match ty.kind() {
            Kind::Bool => self.primitive("bool".into()),
            Kind::Address => self.imported(("Address", None)),
            Kind::Bytes if bits == 256 => self.imported(("B", Some(256))),
            Kind::Bytes => format!("{}<{}>", self.imported(("FixedBytes", None)), bits / 8),
            _ if matches!(bits, 8 | 16 | 32 | 64 | 128) => {
                self.primitive(format!("{}{bits}", if signed { 'i' } else { 'u' }))
            }
            _ if bits <= 256 && bits % 8 == 0 => {
                self.imported((if signed { "I" } else { "U" }, Some(bits)))
            }
            _ => {
                if bits > MAX_TYPE_BITS {
                    let field = format!("{}.{}", brief(self.owner), brief(field));
                    self.errors.push(format!(
                        "`{field}` has a type of {bits} bits; use at most {MAX_TYPE_BITS}"
                    ));
                }
                let generic = self.imported((if signed { "Signed" } else { "Uint" }, None));
                format!("{generic}<{bits}, {}>", bits.div_ceil(64))
            }
        }
    }

    fn primitive(&self, name: String) -> String {
        if self.declared.contains(&*name) { format!("::core::primitive::{name}") } else { name }
    }

    fn imported(&mut self, import: Import) -> String {
        let (name, is_alias) = (spell(&import), import.1.is_some_and(|bits| bits != 256));
        if self.declared.contains(&*name) {
            return format!("evm_bitfield::{}{name}", if is_alias { "aliases::" } else { "" });
        }
        (if is_alias { &mut self.aliases } else { &mut self.imports }).insert(import);
        name
    }

    fn ident(&mut self, name: &str) -> String {
        raw(name).unwrap_or_else(|| {
            let place = if name == self.owner {
                String::new()
            } else {
                format!(" in `{}`", brief(self.owner))
            };
            self.errors
                .push(format!("`{name}`{place} is a name that Rust cannot spell; rename it"));
            String::new()
        })
    }

    fn check_accessors<'f>(
        &mut self,
        owner: Owner,
        ops: Arithmetic,
        fields: impl Iterator<Item = (&'f str, Accessors)>,
    ) {
        let reserved: Vec<_> = ops.names().map(|op| format!("checked_{op}")).collect();
        let clashes = clashes_beside(owner, &reserved, &fields.collect::<Vec<_>>()).into_iter();
        self.errors
            .extend(clashes.map(|clash| format!("in `{}`, {}", brief(self.owner), clash.message)));
    }

    /// A line that a comment would lose or be refused for becomes an attribute.
    fn docs(&mut self, indent: &str, docs: &str) {
        self.lines.extend(docs.split('\n').filter(|_| !docs.is_empty()).map(|line| {
            if line.is_empty() {
                format!("{indent}///")
            } else if line.contains(is_hidden) || line.ends_with(char::is_whitespace) {
                format!("{indent}#[doc = {:?}]", format!(" {line}"))
            } else {
                format!("{indent}/// {line}")
            }
        }));
    }
}

fn accessors(is_array: bool, encoding: &Encoding) -> Accessors {
    Accessors { is_array, raw: encoding.has_raw(), ops: encoding.ops }
}

const ALLOW_CASE: &str = "#[allow(non_camel_case_types)]";

fn is_camel_case(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_uppercase()) && !name.contains('_')
}

/// The name as an identifier, with `r#` if it is a keyword.
fn raw(name: &str) -> Option<String> {
    if matches!(name, "_" | "self" | "Self" | "super" | "crate") {
        return None;
    }
    // syn does not know that edition 2024 reserves `gen`.
    let plain = syn::parse2::<Ident>(Ident::new(name, Span::call_site()).into_token_stream());
    Some(if plain.is_ok() && name != "gen" { name.into() } else { format!("r#{name}") })
}

fn spell(&(stem, bits): &Import) -> String {
    bits.map_or_else(|| stem.into(), |bits| format!("{stem}{bits}"))
}

fn import(module: &str, names: &BTreeSet<Import>) -> String {
    let names: Vec<String> = names.iter().map(spell).collect();
    let line = format!("use {module}::{{{}}};\n", names.join(", "));
    match &names[..] {
        [] => String::new(),
        [name] => format!("use {module}::{name};\n"),
        _ if line.len() < MAX_LINE => line,
        _ => {
            let mut rows = vec![String::from("   ")];
            for name in names {
                match rows.last_mut().filter(|row| row.len() + name.len() + 2 < MAX_LINE) {
                    Some(row) => *row += &format!(" {name},"),
                    None => rows.push(format!("    {name},")),
                }
            }
            format!("use {module}::{{\n{}\n}};\n", rows.join("\n"))
        }
    }
}
