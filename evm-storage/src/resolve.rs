//! Walks a path through a contract's types, as the contract's own code would.

use crate::error::{choices, list};
use crate::layout::data_slot;
use crate::location::{Bound, Content};
use crate::path::{self, Key, Root, Step};
use crate::types::{Item, Scalar, Shape, Type, field};
use crate::{Error, Location, StorageLayout, erc7201};
use alloy_primitives::keccak256;
use evm_bitfield_core::{FieldLayout, FieldType, Kind, Layout, U256, parse_word};
use std::borrow::Cow;

pub(crate) fn locate(
    storage: &StorageLayout,
    text: &str,
    cast: Option<&Layout>,
) -> Result<Location, Error> {
    let path = path::parse(text)?;
    let mut walk = Walk { storage, cast, slot: U256::ZERO, transient: false, bounds: Vec::new() };
    let mut walked = path.root_text;
    let mut place = walk.root(&path.root).map_err(|problem| path::error(walked, &problem))?;
    for (step, text) in &path.steps {
        let next = match &place {
            Place::Whole(ty) => walk.step(ty, step, walked.len()),
            Place::Bits { field, label, .. } => field_step(field, label, step),
        };
        place = next.map_err(|problem| path::error(text, &problem))?;
        walked = text;
    }
    let (label, content) = match place {
        Place::Bits { field, label, hidden } => (label, Content::Scalar { field, hidden }),
        Place::Whole(Type { label, shape, slots }) => match (cast, shape) {
            (Some(layout), _) => {
                let problem = format!(
                    "`{label}` is not one value, so it cannot be taken as `{}`",
                    layout.name()
                );
                return Err(path::error(walked, &problem));
            }
            (None, Shape::Bytes) => (label.clone(), Content::Bytes),
            (None, Shape::Struct(_) | Shape::Array { len: Some(_), .. }) => {
                (label.clone(), Content::Slots(*slots))
            }
            (None, _) => (label.clone(), Content::Elsewhere),
        },
    };
    let Walk { slot, transient, bounds, .. } = walk;
    Ok(Location { path: walked.into(), label, slot, transient, content, bounds })
}

/// What stands at the walk's slot.
enum Place<'a> {
    /// A type that takes whole slots.
    Whole(&'a Type),
    /// A value, or a field of one.
    Bits { field: FieldLayout, label: String, hidden: bool },
}

struct Walk<'a> {
    storage: &'a StorageLayout,
    cast: Option<&'a Layout>,
    slot: U256,
    transient: bool,
    bounds: Vec<Bound>,
}

/// The error says why the step cannot be taken.
type Stepped<'a> = Result<Place<'a>, String>;

impl<'a> Walk<'a> {
    fn root(&mut self, root: &Root<'_>) -> Stepped<'a> {
        let ty;
        (self.slot, ty) = match root {
            Root::Variable { name, nth } => return self.variable(name, *nth),
            // Its hash would be a valid slot, and the wrong one.
            Root::Namespace { id, .. } if let Some(id) = id.strip_prefix("erc7201:") => {
                return Err(format!("`erc7201:` names the formula; the namespace is `{id}`"));
            }
            Root::Namespace { id, ty: None } => return self.namespace(id),
            Root::Namespace { id, ty } => (erc7201(id), ty),
            Root::Slot { slot, ty } => (parse_word(slot).map_err(|error| error.to_string())?, ty),
        };
        self.named_type(ty.unwrap_or("uint256"))
    }

    fn variable(&mut self, name: &str, nth: Option<usize>) -> Stepped<'a> {
        let all = &self.storage.variables;
        let found: Vec<_> = all.iter().filter(|variable| variable.item.name == name).collect();
        let variable = match (nth, &found[..]) {
            (_, []) => {
                if let Some(id) = self.namespace_with(name) {
                    return Err(format!(
                        "there is no such variable; did you mean `erc7201({id}).{name}`?"
                    ));
                }
                let variables = all.iter().map(|variable| Cow::from(&variable.item.name));
                let namespaces = self.storage.namespaces.iter();
                let namespaces = namespaces.map(|space| format!("erc7201({})", space.id).into());
                let names: Vec<_> = variables.chain(namespaces).collect();
                return Err(format!("there is no variable `{name}`; {}", choices(name, &names)));
            }
            (None, [only]) => Some(only),
            (nth, _) => nth.and_then(|nth| found.get(nth.checked_sub(1)?)),
        };
        let variable = variable.ok_or_else(|| {
            let each = (1..).zip(&found).map(|(nth, variable)| {
                let Item { slot, ty, .. } = &variable.item;
                format!("`{name}#{nth}` (the `{}` in slot {slot})", self.storage.types[*ty].label)
            });
            format!("write one of {}", each.collect::<Vec<_>>().join(", "))
        })?;
        self.transient = variable.transient;
        self.item(&variable.item)
    }

    /// The id of a namespace that has a member called `name`.
    fn namespace_with(&self, name: &str) -> Option<&str> {
        self.storage.namespaces.iter().find_map(|namespace| {
            let shape = &self.storage.types[*namespace.ty.as_ref().ok()?].shape;
            let Shape::Struct(members) = shape else { return None };
            members.iter().any(|member| member.name == name).then_some(&*namespace.id)
        })
    }

    fn namespace(&mut self, id: &str) -> Stepped<'a> {
        self.slot = erc7201(id);
        let all = &self.storage.namespaces;
        let found: Vec<_> = all.iter().filter(|namespace| namespace.id == id).collect();
        let problem = match found[..] {
            [only] => match &only.ty {
                Ok(ty) => return self.enter(&self.storage.types[*ty], 0),
                Err(problem) => {
                    format!("its struct cannot be placed, as {problem}; use build-info")
                }
            },
            [] if all.is_empty() => {
                "the file declares no namespace; use build-info, which has syntax trees".into()
            }
            [] => {
                let ids: Vec<_> = all.iter().map(|namespace| &namespace.id).collect();
                return Err(format!("there is no such namespace; {}", choices(id, &ids)));
            }
            _ => format!("{} structs claim this namespace; remove all but one", found.len()),
        };
        Err(format!("{problem}, or name the type: `erc7201({id}, TYPE)`"))
    }

    /// A type as a path spells it: built in, or declared, with or without its contract.
    fn named_type(&mut self, name: &str) -> Stepped<'a> {
        if let Some(scalar) = Scalar::builtin(name) {
            return self.value(&scalar, name, 0);
        }
        let declared = || self.storage.types.all.iter().filter(|ty| ty.is_declared());
        let mut found: Vec<_> = declared().filter(|ty| ty.qualified_name() == name).collect();
        if found.is_empty() {
            found.extend(declared().filter(|ty| ty.name() == name));
        }
        match found[..] {
            [only] => self.enter(only, 0),
            [] => {
                let names: Vec<_> = declared().map(Type::name).collect();
                Err(format!("the file declares no type `{name}`; {}", choices(name, &names)))
            }
            _ => {
                let names: Vec<_> = found.iter().map(|ty| ty.qualified_name()).collect();
                Err(format!("several types are called `{name}`: {}", list(&names)))
            }
        }
    }

    /// `walked` is the length of the path before this step.
    fn step(&mut self, ty: &'a Type, step: &Step<'_>, walked: usize) -> Stepped<'a> {
        let (types, label) = (&self.storage.types, &ty.label);
        match (&ty.shape, step) {
            (Shape::Struct(members), _) => {
                let names: Vec<_> = members.iter().map(|member| &*member.name).collect();
                self.item(&members[member_index(label, &names, step)?])
            }
            (Shape::Mapping { key: key_type, value }, Step::Key(key)) => {
                let mut preimage = key.encode(&types[*key_type])?;
                preimage.extend(self.slot.to_be_bytes::<32>());
                self.slot = keccak256(preimage).into();
                self.enter(&types[*value], 0)
            }
            (Shape::Array { element, len: Some(len) }, Step::Key(key)) => {
                self.element(&types[*element], index_below(*len, key, label)?)
            }
            (Shape::Array { element, len: None }, Step::Key(key)) => {
                let index = key.index()?;
                self.bounds.push(Bound { length_slot: self.slot, index, path_len: walked });
                self.slot = data_slot(self.slot);
                self.element(&types[*element], index)
            }
            (Shape::Array { len: None, .. }, Step::Member("length")) => self.named_type("uint256"),
            (Shape::Array { len: None, .. }, _) => {
                Err(format!("`{label}` has only `[index]` and `.length`"))
            }
            (Shape::Array { len: Some(_), .. }, _) => {
                Err(format!("`{label}` has only `[index]`; its length is not stored"))
            }
            (Shape::Mapping { .. }, _) => Err(format!("`{label}` has only `[key]`")),
            (Shape::Bytes | Shape::Scalar(_), _) => Err(format!(
                "where `{label}` keeps its length and bytes depends on the length; read it whole"
            )),
        }
    }

    fn item(&mut self, item: &Item) -> Stepped<'a> {
        self.slot = self.slot.wrapping_add(item.slot);
        self.enter(&self.storage.types[item.ty], item.byte_offset)
    }

    fn element(&mut self, ty: &'a Type, index: U256) -> Stepped<'a> {
        let (row, column) = index.div_rem(U256::from(ty.per_slot()));
        self.slot = self.slot.wrapping_add(row.wrapping_mul(ty.slots));
        self.enter(ty, column.to::<u32>() * ty.byte_len().unwrap_or(0))
    }

    fn enter(&self, ty: &'a Type, byte_offset: u32) -> Stepped<'a> {
        match &ty.shape {
            Shape::Scalar(scalar) => self.value(scalar, &ty.label, byte_offset),
            _ => Ok(Place::Whole(ty)),
        }
    }

    fn value(&self, scalar: &Scalar, label: &str, byte_offset: u32) -> Stepped<'a> {
        let bits = scalar.bits();
        let (ty, label, hidden) = match self.cast {
            None => (scalar.ty(), label, scalar.is_hidden()),
            Some(cast) if cast.base() == bits => {
                (FieldType::nested(cast.clone()), cast.name(), false)
            }
            Some(cast) => {
                let (name, base) = (cast.name(), cast.base());
                return Err(format!("`{label}` has {bits} bits, but `{name}` has {base}"));
            }
        };
        let field = field("value", ty, byte_offset * 8, bits);
        let field = field.ok_or_else(|| format!("`{label}` nests too deep"))?;
        Ok(Place::Bits { field, label: label.into(), hidden })
    }
}

/// A step within one word.
fn field_step<'a>(field: &FieldLayout, label: &str, step: &Step<'_>) -> Stepped<'a> {
    let inner = match (field.kind(), step) {
        (Kind::Nested(layout), _) => {
            let names: Vec<_> = layout.fields().iter().map(FieldLayout::name).collect();
            field.descend(&layout.fields()[member_index(label, &names, step)?])
        }
        (Kind::Array { len }, Step::Key(key)) => {
            field.element(index_below(U256::from(len), key, label)?.to())
        }
        (Kind::Array { .. }, _) => return Err(format!("`{label}` has only `[index]`")),
        _ => return Err(format!("`{label}` has no parts, unless a layout is given for it")),
    };
    let field =
        inner.ok_or_else(|| format!("it lies outside the bits that `{label}` was given"))?;
    Ok(Place::Bits { label: field_label(&field), field, hidden: false })
}

fn field_label(field: &FieldLayout) -> String {
    match field.kind() {
        kind @ (Kind::Bool | Kind::Address) => kind.name().into(),
        kind @ (Kind::Uint | Kind::Int) => format!("{}{}", kind.name(), field.width()),
        Kind::Bytes => format!("bytes{}", field.width() / 8),
        Kind::Enum(layout) => format!("enum {}", layout.name()),
        Kind::Nested(layout) => layout.name().into(),
        Kind::Array { len } => format!("{}[{len}]", field_label(&field.scalar())),
    }
}

fn member_index(label: &str, names: &[&str], step: &Step<'_>) -> Result<usize, String> {
    let Step::Member(name) = step else {
        return Err(format!("`{label}` takes no key; its members are {}", list(names)));
    };
    let index = names.iter().position(|member| member == name);
    index.ok_or_else(|| format!("`{label}` has no member `{name}`; {}", choices(name, names)))
}

fn index_below(len: U256, key: &Key, label: &str) -> Result<U256, String> {
    let index = key.index()?;
    if index >= len {
        return Err(format!("the last index of `{label}` is {}", len - U256::ONE));
    }
    Ok(index)
}
