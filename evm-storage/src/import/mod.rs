//! A contract's structs and variables as Rust declarations.

mod constants;
mod lookups;
mod names;

use crate::types::{Item, Scalar, Shape, Type, TypeId, Types};
use crate::{Error, StorageLayout, erc7201};
use constants::{Constant, Modules};
use evm_bitfield_core::{
    EnumLayout, FieldType, Kind, Layout, MAX_DEPTH, Member, MemberType, PackedLayout, U256,
};
use evm_bitfield_syntax::Declaration;
use lookups::Lookup;
use names::Names;
use std::collections::{BTreeMap, BTreeSet};

/// A declaration is read and copied whole, and rustc checks it element by element. What is larger,
/// such as an oracle's ring of 65535 observations, is better reached by a path.
const MAX_SLOTS: u32 = 256;

impl StorageLayout {
    /// A Rust module that needs only the crate `evm-bitfield`.
    ///
    /// Each struct becomes a `#[packed_struct]`. So do the values that share a slot, and each fixed
    /// array, named after the first variable there. The modules `slots`, `transient_slots` and
    /// `namespaces` say where everything is, and each mapping has a function from its keys to a
    /// slot. [Joined](Self::join) layouts are declared and used. What the file does not tell is
    /// left out, and is named in a comment and by [`omissions`](Self::omissions).
    ///
    /// ```
    /// # use evm_bitfield_storage::StorageLayout;
    /// # let storage = StorageLayout::parse(include_str!("../example.json"), None)?;
    /// let rust = storage.to_rust()?;
    /// assert!(rust.contains("pub struct Position {") && rust.contains("pub tick: I24,"));
    /// assert!(rust.contains("pub const POSITIONS: U256 = U256::from_limbs([1, 0, 0, 0]);"));
    /// # Ok::<(), evm_bitfield_storage::Error>(())
    /// ```
    pub fn to_rust(&self) -> Result<String, Error> {
        let mut import = Import::new(&self.types);
        let mut order = self.types.inner_first.iter().filter(|&&id| id < self.types.used);
        order.try_for_each(|&id| import.add_type(id))?;
        for (transient, module, docs) in [
            (false, "slots", "The slot of each state variable."),
            (true, "transient_slots", "The slot of each transient variable."),
        ] {
            let variables = self.variables.iter().filter(|it| it.transient == transient);
            let items: Vec<_> = variables.map(|variable| variable.item.clone()).collect();
            import.add_slots("", &items, module, docs)?;
        }
        let roots = self.namespaces.iter().map(|namespace| {
            let holds = namespace.ty.as_ref().map(|&ty| format!("`{}`", self.types[ty].label));
            let holds = holds.unwrap_or_else(|problem| format!("not declared, as {problem}"));
            let docs = format!("The root of `{}`: {holds}.", namespace.id);
            Constant { name: &namespace.id, slot: erc7201(&namespace.id), docs, lookup: None }
        });
        let roots: Vec<_> = roots.collect();
        import.modules.add(
            "namespaces",
            "The first slot of each ERC-7201 namespace.",
            &roots,
            false,
        );
        import.add_mapping_modules();

        let declarations = evm_bitfield_syntax::to_rust(&import.declarations)
            .map_err(|error| Error::Join(error.to_string()))?;
        let text = declarations + &import.modules.text + &self.notes();
        Ok(text.trim_start().into())
    }

    /// What is left out, as comments.
    fn notes(&self) -> String {
        let doubts = self.namespace_doubts();
        let notes = doubts.iter().chain(&self.omissions[self.namespace_omissions..]);
        notes.map(|note| format!("\n// Note: {note}.\n")).collect()
    }
}

struct Import<'a> {
    types: &'a Types,
    /// Each type as a member, with its number of dimensions. `None` if it is too large or too deep.
    members: Vec<Option<(MemberType, u32)>>,
    type_names: Names,
    /// How many of solc's types have each name.
    namesakes: BTreeMap<&'a str, usize>,
    /// The enums inside joined layouts, which the printer declares under their own names.
    held_enums: BTreeMap<String, EnumLayout>,
    declarations: Vec<Declaration>,
    /// The name of each declared struct that holds a mapping.
    with_mappings: BTreeMap<TypeId, String>,
    modules: Modules,
}

impl<'a> Import<'a> {
    fn new(types: &'a Types) -> Self {
        let mut import = Self {
            types,
            members: vec![None; types.used],
            type_names: Names::default(),
            namesakes: BTreeMap::new(),
            held_enums: BTreeMap::new(),
            declarations: Vec::new(),
            with_mappings: BTreeMap::new(),
            modules: Modules::default(),
        };
        let mut seen = BTreeSet::new();
        for ty in types.all[..types.used].iter().filter(|ty| ty.is_declared()) {
            *import.namesakes.entry(ty.name()).or_default() += 1;
            if let Shape::Scalar(scalar) = &ty.shape
                && let Some(joined) = scalar.joined()
                && matches!(joined.kind(), Kind::Nested(_))
            {
                import.reserve_names(joined.kind(), &mut seen);
            }
        }
        import
    }

    /// The user's layouts keep their names, so solc's types must avoid them. Each is visited once:
    /// through padding, the paths to a layout can double at every level.
    fn reserve_names(&mut self, kind: Kind<'_>, seen: &mut BTreeSet<*const Layout>) {
        match kind {
            Kind::Nested(layout) if seen.insert(layout) => {
                self.type_names.reserve_type(layout.name());
                for field in layout.fields().iter().chain(layout.padding()) {
                    let element = field.ty().element();
                    element.value_type().inspect(|it| self.type_names.reserve_type(it.name()));
                    self.reserve_names(element.kind(), seen);
                }
            }
            Kind::Enum(layout) => {
                self.type_names.reserve_type(layout.name());
                self.held_enums.insert(layout.name().into(), layout.clone());
            }
            _ => {}
        }
    }

    /// `Tick.Info` and `Position.Info` are `TickInfo` and `PositionInfo`, whichever comes first.
    fn claim_name(&mut self, ty: &Type) -> String {
        let is_alone = self.namesakes[ty.name()] == 1;
        self.type_names.claim_type(if is_alone { ty.name() } else { ty.qualified_name() })
    }

    /// The types that this one holds by value have been added.
    fn add_type(&mut self, id: TypeId) -> Result<(), Error> {
        let ty = &self.types[id];
        let value = |ty| Some((MemberType::value(ty), 0));
        self.members[id] = match &ty.shape {
            Shape::Scalar(scalar) => value(self.scalar(ty, scalar)),
            Shape::Bytes => value(FieldType::bytes(32)),
            Shape::Array { len: Some(_), .. } if ty.slots > U256::from(MAX_SLOTS) => None,
            Shape::Mapping { .. } | Shape::Array { len: None, .. } => value(FieldType::uint(256)),
            Shape::Array { element, len: Some(len) } => {
                let element = self.members[*element].clone().filter(|it| it.1 < MAX_DEPTH);
                element.map(|(element, dimensions)| (element.array(len.to()), dimensions + 1))
            }
            Shape::Struct(members) => self.add_struct(id, members)?,
        };
        Ok(())
    }

    fn scalar(&mut self, ty: &Type, scalar: &Scalar) -> FieldType {
        let known = scalar.ty();
        match known.kind() {
            Kind::Int if scalar.is_padded() => return FieldType::int(256),
            Kind::Bytes if scalar.is_padded() => return FieldType::bytes(32),
            _ if scalar.is_padded() => return FieldType::uint(256),
            Kind::Nested(layout) => self.declarations.push(layout.clone().into()),
            Kind::Enum(layout) if self.held_enums.get(layout.name()) == Some(layout) => {}
            Kind::Enum(layout) if layout.variants().iter().any(|it| is_unspellable(it.name())) => {
                return FieldType::uint(scalar.bits);
            }
            Kind::Enum(layout) => {
                let name = self.claim_name(ty);
                let docs = Some(layout.docs().into()).filter(|docs: &String| !docs.is_empty());
                let layout = EnumLayout::new(&name, layout.width(), layout.variants().to_vec())
                    .expect("only the name has changed")
                    .with_docs(&docs.unwrap_or_else(|| format!("`{}`.", ty.label)))
                    .with_non_exhaustive(layout.is_non_exhaustive());
                self.declarations.push(layout.clone().into());
                return FieldType::enumeration(layout);
            }
            _ => {}
        }
        known
    }

    fn add_struct(
        &mut self,
        id: TypeId,
        items: &[Item],
    ) -> Result<Option<(MemberType, u32)>, Error> {
        let ty = &self.types[id];
        let name = self.claim_name(ty);
        if let Some(layout) = self.declare(&name, &format!("`{}`.", ty.label), items, U256::ZERO)? {
            if items.iter().any(|item| self.holds_mapping(item.ty)) {
                self.with_mappings.insert(id, name);
            }
            return Ok(Some((MemberType::packed(layout), 0)));
        }
        let docs = format!(
            "`{}` is too large or too deep for one declaration. These count from its first slot.",
            ty.label
        );
        self.add_slots(&name, items, &format!("{}_slots", names::snake_case(&name)), &docs)?;
        Ok(None)
    }

    /// Whether the type is a mapping, or holds one by value.
    fn holds_mapping(&self, mut id: TypeId) -> bool {
        while let Shape::Array { element, len: Some(_) } = self.types[id].shape {
            id = element;
        }
        matches!(self.types[id].shape, Shape::Mapping { .. })
            || self.with_mappings.contains_key(&id)
    }

    /// A packed struct holds only the unused slot of a mapping, so its values need a module too.
    fn add_mapping_modules(&mut self) {
        for (id, name) in std::mem::take(&mut self.with_mappings) {
            let Type { shape: Shape::Struct(items), label, .. } = &self.types[id] else { continue };
            let constant = |item| self.constant(item, "");
            let constants: Vec<_> = items.iter().map(constant).collect();
            let docs = format!("The slots of the members of `{label}`, counted from its first.");
            self.modules.add(
                &format!("{}_slots", names::snake_case(&name)),
                &docs,
                &constants,
                true,
            );
        }
    }

    fn constant<'b>(&self, item: &'b Item, note: &str) -> Constant<'b> {
        let (docs, lookup) =
            (format!("{}{note}.", self.describe(item)), Lookup::of(self.types, item));
        Constant { name: &item.name, slot: item.slot, docs, lookup }
    }

    /// Declares `items`, which start at `first_slot`, unless that is beyond a packed struct.
    fn declare(
        &mut self,
        name: &str,
        docs: &str,
        items: &[Item],
        first_slot: U256,
    ) -> Result<Option<PackedLayout>, Error> {
        let wanted = items.iter().map(|item| {
            let shape = &self.types[item.ty].shape;
            let is_array = matches!(shape, Shape::Array { len: Some(_), .. });
            (item.name.clone() + stand_in(shape).0, is_array)
        });
        let names = names::members(&wanted.collect::<Vec<_>>());
        let members = items.iter().zip(names).map(|(item, name)| {
            let (ty, _) = self.members[item.ty].clone()?;
            let note = stand_in(&self.types[item.ty].shape).1;
            Some(Member::new(&name, ty).with_docs(&format!("{}{note}.", self.describe(item))))
        });
        let members = members.collect::<Option<Vec<_>>>();
        let layout = members.and_then(|members| PackedLayout::new(name, members).ok());
        let Some(layout) = layout.filter(|layout| layout.word_count() <= MAX_SLOTS) else {
            return Ok(None);
        };
        for (item, member) in items.iter().zip(layout.members()) {
            let place = (first_slot.wrapping_add(U256::from(member.word())), member.byte_offset());
            if place != (item.slot, item.byte_offset) {
                return Err(Error::Input(format!(
                    "`{}` is at slot {}, offset {}, but solc would put it at slot {}, offset {}; \
                     use the compiler's own output",
                    item.name, item.slot, item.byte_offset, place.0, place.1
                )));
            }
        }
        let layout = layout.with_docs(docs);
        self.declarations.push(layout.clone().into());
        Ok(Some(layout))
    }

    /// Declares `items` slot by slot, and adds a module that says where each one is.
    fn add_slots(
        &mut self,
        owner: &str,
        items: &[Item],
        module: &str,
        docs: &str,
    ) -> Result<(), Error> {
        let mut constants = Vec::new();
        for group in items.chunk_by(|a, b| a.slot == b.slot) {
            let Item { name: first, slot, ty, .. } = &group[0];
            let mut declared = String::new();
            if let Shape::Scalar(_) | Shape::Array { len: Some(_), .. } = self.types[*ty].shape {
                let name = self.type_names.claim_type(&format!("{owner}_{first}_slot"));
                let docs = format!("The words from the slot of `{first}`.");
                declared = match self.declare(&name, &docs, group, *slot)? {
                    Some(_) => format!(", in [`{name}`](super::{name})"),
                    None => ", which is too large or too deep to declare".into(),
                };
            }
            constants.extend(group.iter().map(|item| self.constant(item, &declared)));
        }
        self.modules.add(module, docs, &constants, !owner.is_empty());
        Ok(())
    }

    fn describe(&self, item: &Item) -> String {
        format!("`{} {}`", self.types[item.ty].label, item.name)
    }
}

/// For a type whose slot holds something other than its value: a suffix for the member's name, and
/// one for its doc comment.
fn stand_in(shape: &Shape) -> (&'static str, &'static str) {
    match shape {
        Shape::Mapping { .. } => ("_root", ": the slot is unused, and the values are at hashes"),
        Shape::Array { len: None, .. } => ("_length", ": the elements are at the slot's hash"),
        Shape::Bytes => ("_head", ": the length, and up to 31 bytes of data"),
        Shape::Scalar(scalar) if scalar.is_padded() => {
            ("", ": the whole slot that solc 0.8.8 gives it")
        }
        Shape::Scalar(scalar) if scalar.is_hidden() => {
            ("", ": the bits, as its inner type is unknown")
        }
        Shape::Scalar(_) | Shape::Struct(_) | Shape::Array { .. } => ("", ""),
    }
}

fn is_unspellable(variant: &str) -> bool {
    matches!(variant, "_" | "self" | "Self" | "super" | "crate")
}
