//! Prints declarations as layout JSON, one field a line.

use super::{FORMAT, MAX_SAFE_INTEGER};
use crate::files::catalog::{Catalog, Definition, Leaf};
use crate::files::declaration::{Declaration, abi_option};
use crate::files::report::is_hidden;
use evm_bitfield_core::{
    Arithmetic, Encoding, FieldLayout, FieldType, Group, Kind, Layout, Member, Number, Variant,
};
use std::collections::{BTreeSet, HashMap};
use std::fmt::Display;

/// Layout JSON for the declarations: an object for one, otherwise an array. Reading it gives equal
/// declarations. Types that they hold, and that are not among them, go under the key `types`.
///
/// ```
/// use evm_bitfield_core::{FieldSpec, FieldType, Layout};
///
/// let fee = Layout::builder("Fee", 24).field(FieldSpec::new("pips", FieldType::uint(24))).build()?;
/// let json = evm_bitfield_syntax::to_json(&[fee.into()]);
/// assert!(json.contains(r#"{"name": "pips", "kind": "uint", "offset": 0, "width": 24}"#));
/// # Ok::<(), evm_bitfield_core::LayoutErrors>(())
/// ```
pub fn to_json(declarations: &[Declaration]) -> String {
    let mut catalog = Catalog::default();
    let indices: Vec<usize> = declarations.iter().map(|it| catalog.add(it.into())).collect();

    // A definition that is listed twice is referred to by its first id.
    let mut namesakes = HashMap::new();
    let mut fresh_id = |index: usize| {
        let name = catalog.definitions[index].name();
        let count = namesakes.entry(name).and_modify(|count| *count += 1).or_insert(1);
        if *count == 1 { name.to_owned() } else { format!("{name}#{count}") }
    };
    let listed_ids: Vec<String> = indices.iter().map(|&index| fresh_id(index)).collect();
    let listed: HashMap<usize, &String> = indices.iter().copied().zip(&listed_ids).rev().collect();
    let ids = (0..catalog.definitions.len())
        .map(|index| listed.get(&index).map_or_else(|| fresh_id(index), |&id| id.clone()))
        .collect();

    let printer = Printer { catalog: &catalog, ids };
    let top_level = |(&index, id): (&usize, &String)| {
        let mut types = BTreeSet::new();
        let mut stack = catalog.held[index].clone();
        while let Some(held) = stack.pop() {
            if !listed.contains_key(&held) && types.insert(held) {
                stack.extend(&catalog.held[held]);
            }
        }
        let mut printed =
            types.iter().chain([&index]).map(|&it| Definition::from(&catalog.definitions[it]));
        let format = if printed.any(needs_format_2) { FORMAT } else { 1 };
        let types = types
            .iter()
            .copied()
            .map(|it| printer.definition(Pairs::default(), it, &printer.ids[it]).block());
        printer
            .definition(Pairs::default().with("format", format), index, id)
            .list("types", types)
            .block()
    };
    let mut objects: Vec<String> = indices.iter().zip(&listed_ids).map(top_level).collect();
    (if objects.len() == 1 { objects.remove(0) } else { block('[', &objects, ']') }) + "\n"
}

/// Whether the definition has a key that format 1 lacks.
fn needs_format_2(definition: Definition<'_>) -> bool {
    let is_newer =
        |ty: &FieldType| ty.is_encoded() || ty.is_reversed() || ty.value_type().is_some();
    match definition {
        Definition::Layout(layout) => {
            !layout.ops().is_empty()
                || layout.fields().iter().chain(layout.padding()).any(|it| is_newer(it.ty()))
        }
        _ => definition.leaves().iter().any(|leaf| matches!(leaf, Leaf::Value(ty) if is_newer(ty))),
    }
}

struct Printer<'a> {
    catalog: &'a Catalog,
    ids: Vec<String>,
}

impl Printer<'_> {
    fn definition(&self, pairs: Pairs, index: usize, id: &str) -> Pairs {
        let definition = Definition::from(&self.catalog.definitions[index]);
        let head = |kind| {
            let id = if id == definition.name() { "" } else { id };
            pairs
                .text("name", definition.name())
                .text("id", id)
                .text("kind", kind)
                .text("docs", definition.docs())
        };
        match definition {
            Definition::Layout(layout) => head("")
                .with("base", layout.base())
                .text("abi", abi_option(layout).unwrap_or_default())
                .ops(layout.ops())
                .list("fields", layout.fields().iter().map(|field| self.field(field)))
                .list("padding", layout.padding().iter().map(|field| self.field(field)))
                .list("groups", layout.groups().iter().map(|it| group(layout, it))),
            Definition::Packed(layout) => head("packed_struct")
                .list("members", layout.members().iter().map(|it| self.member(it))),
            Definition::Enum(layout) => head("enum")
                .with("width", layout.width())
                .flag("non_exhaustive", layout.is_non_exhaustive())
                .list("variants", layout.variants().iter().map(variant)),
        }
    }

    fn field(&self, field: &FieldLayout) -> String {
        let scalar = field.scalar();
        let details = |pairs: Pairs| match scalar.kind() {
            Kind::Uint | Kind::Int if scalar.ty().bits() != scalar.width().next_multiple_of(8) => {
                pairs.with("type_width", scalar.ty().bits())
            }
            _ => pairs.text("type", self.id(&Leaf::Value(field.ty().element()))),
        };
        let pairs = Pairs::default()
            .text("name", field.name())
            .text("kind", field.kind().name())
            .with("offset", field.offset())
            .with("width", field.width());
        let pairs = match field.kind() {
            Kind::Array { len } => {
                let element = details(Pairs::default().text("kind", scalar.kind().name()));
                pairs.array(len.into(), element.value_type(field.ty()))
            }
            _ => details(pairs).value_type(field.ty()),
        };
        pairs
            .flag("reversed", field.ty().is_reversed())
            .encoding(field.encoding())
            .flag("whole_bytes", field.is_whole_bytes())
            .flag("private", field.is_private())
            .text("docs", field.docs())
            .line()
    }

    fn member(&self, member: &Member) -> String {
        let (leaf, lengths) = Leaf::of_member(member.ty());
        let kind = |kind| Pairs::default().text("kind", kind);
        let scalar = match &leaf {
            Leaf::Value(ty) if matches!(ty.kind(), Kind::Uint | Kind::Int | Kind::Bytes) => {
                let width = Leaf::narrowed_width(member.ty());
                let pairs = kind(ty.kind().name()).with("width", width.unwrap_or(ty.bits()));
                pairs.maybe("type_width", width.map(|_| ty.bits())).value_type(ty)
            }
            Leaf::Value(ty) => kind(ty.kind().name()).value_type(ty),
            Leaf::Packed(_) => kind("packed_struct"),
        };
        let scalar = scalar.text("type", self.id(&leaf));
        let ty =
            lengths.into_iter().rfold(scalar, |element, len| kind("array").array(len, element));
        let mut pairs = Pairs::default().text("name", member.name());
        pairs.0.extend(ty.0);
        if let Leaf::Value(ty) = &leaf {
            pairs = pairs.encoding(ty.encoding());
        }
        pairs.flag("private", member.is_private()).text("docs", member.docs()).line()
    }

    /// The id of a declared type; `""` for one that is built in.
    fn id(&self, leaf: &Leaf<'_>) -> &str {
        Definition::of(leaf).map_or("", |definition| &self.ids[self.catalog.index(definition)])
    }
}

fn group(layout: &Layout, group: &Group) -> String {
    let names = group.field_ids().iter().map(|&id| quote(layout.fields()[id as usize].name()));
    let names = format!("[{}]", names.collect::<Vec<_>>().join(", "));
    Pairs::default().text("name", group.name()).with("fields", names).line()
}

fn variant(variant: &Variant) -> String {
    let value = variant.value().to_string();
    let value = if variant.value() > MAX_SAFE_INTEGER { quote(&value) } else { value };
    Pairs::default()
        .text("name", variant.name())
        .with("value", value)
        .text("docs", variant.docs())
        .line()
}

/// The printed pairs of an object. Those that would say nothing are left out.
#[derive(Default)]
struct Pairs(Vec<String>);

impl Pairs {
    fn with(mut self, key: &str, value: impl Display) -> Self {
        self.0.push(format!("\"{key}\": {value}"));
        self
    }

    fn maybe(self, key: &str, value: Option<impl Display>) -> Self {
        value.into_iter().fold(self, |pairs, value| pairs.with(key, value))
    }

    fn value_type(self, ty: &FieldType) -> Self {
        let named = ty
            .value_type()
            .map(|it| Self::default().text("name", it.name()).text("docs", it.docs()));
        self.maybe("value_type", named.map(Self::line))
    }

    fn ops(self, ops: Arithmetic) -> Self {
        let names = ops.names().map(quote).collect::<Vec<_>>().join(", ");
        self.maybe("ops", (!ops.is_empty()).then(|| format!("[{names}]")))
    }

    fn encoding(self, encoding: &Encoding) -> Self {
        let decimal = |number: Option<Number>| number.map(|number| quote(&number.to_string()));
        self.maybe("scale", decimal(encoding.scale))
            .maybe("bias", decimal(encoding.bias))
            .maybe("exponent", encoding.exponent)
            .maybe("round", encoding.rounding.map(|rounding| quote(rounding.name())))
            .flag("inverted", encoding.inverted)
            .maybe("zero_means", decimal(encoding.zero_means))
            .maybe("min", decimal(encoding.min))
            .maybe("max", decimal(encoding.max))
            .ops(encoding.ops)
    }

    fn text(self, key: &str, text: &str) -> Self {
        if text.is_empty() { self } else { self.with(key, quote(text)) }
    }

    fn flag(self, key: &str, set: bool) -> Self {
        if set { self.with(key, true) } else { self }
    }

    fn list(self, key: &str, items: impl Iterator<Item = String>) -> Self {
        let items: Vec<String> = items.collect();
        if items.is_empty() { self } else { self.with(key, block('[', &items, ']')) }
    }

    fn array(self, len: u64, element: Self) -> Self {
        self.with("length", len).with("element", element.line())
    }

    fn line(self) -> String {
        format!("{{{}}}", self.0.join(", "))
    }

    fn block(self) -> String {
        block('{', &self.0, '}')
    }
}

fn block(open: char, items: &[String], close: char) -> String {
    format!("{open}\n  {}\n{close}", items.join(",\n").replace('\n', "\n  "))
}

/// A JSON string, in which the characters that could mislead a reader's eye are escaped too.
fn quote(text: &str) -> String {
    let mut quoted = String::new();
    for c in serde_json::Value::from(text).to_string().chars() {
        if is_hidden(c) { quoted += &format!("\\u{:04x}", c as u32) } else { quoted.push(c) }
    }
    quoted
}
