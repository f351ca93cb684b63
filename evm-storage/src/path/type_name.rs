//! Reads the type of a path's root, as Solidity or Vyper spells it.

use super::parse::{Scanner, is_name_char};
use crate::error::{choices, list};
use crate::sizes;
use crate::types::{Item, Language, Origin, Scalar, Shape, Type, TypeId, Types};
use evm_bitfield_core::{FieldType, Kind, U256, parse_word};
use std::sync::Arc;

/// The reader recurses, and a label holds those of its parts.
const MAX_DEPTH: usize = 64;

const VYPER_WORDS: [&str; 4] = ["HashMap", "DynArray", "Bytes", "String"];

type Read<T = TypeId> = Result<T, String>;

/// The type that `text` spells, in `types` or in a copy that has it too.
pub(super) fn read(types: &Arc<Types>, text: &str, is_vyper: bool) -> Read<(Arc<Types>, TypeId)> {
    // Vyper's words are followed by `[`. Solidity may declare types of the same names.
    let is_vypers = |word: &str| {
        VYPER_WORDS.contains(&word)
            && !types.all.iter().any(|ty| ty.is_declared() && ty.name() == word)
    };
    let before_brackets = text.rsplit('[').skip(1);
    let mut words =
        before_brackets.filter_map(|it| it.trim_end().rsplit(|c| !is_name_char(c)).next());
    let is_vyper = is_vyper || words.any(is_vypers);
    let mut reader = Reader { types: types.clone(), text: Scanner::new(text), is_vyper };
    let id = reader.ty(0)?;
    match reader.text.rest.trim() {
        "" => Ok((reader.types, id)),
        rest => Err(format!("the type ends before `{rest:.40}`")),
    }
}

struct Reader<'a> {
    types: Arc<Types>,
    text: Scanner<'a>,
    is_vyper: bool,
}

impl Reader<'_> {
    fn ty(&mut self, depth: usize) -> Read {
        let check = |depth| match depth {
            MAX_DEPTH.. => Err(format!("the type nests over {MAX_DEPTH} deep")),
            _ => Ok(()),
        };
        check(depth)?;
        let mut id = self.base(depth + 1)?;
        for depth in depth.. {
            if !self.text.eat('[') {
                break;
            }
            check(depth)?;
            let element = self.types[id].label.clone();
            let (len, label) = match self.text.eat(']') {
                true if self.is_vyper => return Err("Vyper writes `DynArray[TYPE, N]`".into()),
                true => (None, format!("{element}[]")),
                false => self.count().map(|len| (Some(len), format!("{element}[{len}]")))?,
            };
            id = self.add(&label, Shape::Array { element: id, len }, U256::ZERO)?;
        }
        Ok(id)
    }

    /// A type without the brackets that may follow it.
    fn base(&mut self, depth: usize) -> Read {
        if self.text.eat('{') {
            return self.structure(depth);
        }
        match self.text.name("a type")? {
            "mapping" if self.is_vyper => Err("Vyper writes `HashMap[KEY, VALUE]`".into()),
            "mapping" => {
                self.text.expect('(')?;
                let key = self.ty(depth)?;
                self.skip_name();
                if !(self.text.eat('=') && self.text.eat('>')) {
                    return Err("expected `=>`".into());
                }
                let value = self.ty(depth)?;
                self.skip_name();
                self.text.expect(')')?;
                let label = format!("mapping({} => {})", self.label(key), self.label(value));
                self.add(&label, Shape::Mapping { key, value }, U256::ZERO)
            }
            word if self.is_vyper && VYPER_WORDS.contains(&word) => self.vyper(word, depth),
            "struct" if self.text.eat('{') => self.structure(depth),
            "struct" | "enum" => {
                let name = self.text.name("the name of a type")?;
                self.named(name)
            }
            "contract" => {
                self.text.name("the name of a contract").and_then(|_| self.named("address"))
            }
            "address" => {
                let rest = self.text.rest.trim_start().strip_prefix("payable");
                let rest = rest.filter(|rest| !rest.starts_with(is_name_char));
                self.text.rest = rest.unwrap_or(self.text.rest);
                self.named("address")
            }
            name => self.named(name),
        }
    }

    /// What follows one of [`VYPER_WORDS`].
    fn vyper(&mut self, word: &str, depth: usize) -> Read {
        self.text.expect('[')?;
        if matches!(word, "Bytes" | "String") {
            let capacity = self.count()?;
            return self.add(&format!("{word}[{capacity}]"), Shape::Bytes, capacity);
        }
        let first = self.ty(depth)?;
        self.text.expect(',')?;
        if word == "DynArray" {
            let capacity = self.count()?;
            let label = format!("DynArray[{}, {capacity}]", self.label(first));
            return self.add(&label, Shape::Array { element: first, len: None }, capacity);
        }
        let value = self.ty(depth)?;
        self.text.expect(']')?;
        let label = format!("HashMap[{}, {}]", self.label(first), self.label(value));
        self.add(&label, Shape::Mapping { key: first, value }, U256::ZERO)
    }

    /// The members after `{`, each as `TYPE name` or `name: TYPE`.
    fn structure(&mut self, depth: usize) -> Read {
        let mut members = Vec::<Item>::new();
        while !self.text.eat('}') {
            let start = self.text.rest;
            let (name, ty) = match self.text.name("a member or `}`") {
                Ok(name) if self.text.eat(':') => (name, self.ty(depth)?),
                _ => {
                    self.text.rest = start;
                    let ty = self.ty(depth)?;
                    (self.text.name("the name of a member")?, ty)
                }
            };
            if members.iter().any(|member| member.name == name) {
                return Err(format!("two members are called `{name}`"));
            }
            let (name, slot) = (name.into(), U256::ZERO);
            members.push(Item { name, slot, byte_offset: 0, ty, renamed_from: None });
            let _ = self.text.eat(';') || self.text.eat(',');
        }
        let names: Vec<_> = members.iter().map(|member| &*member.name).collect();
        self.add(&format!("{{{}}}", names.join(", ")), Shape::Struct(members), U256::ZERO)
    }

    /// A built-in type, one of the file with or without its contract, or a joined layout.
    fn named(&mut self, first: &str) -> Read {
        let mut name = first.to_owned();
        while self.text.eat('.') {
            name = format!("{name}.{}", self.text.name("a name after `.`")?);
        }
        let spelling = if self.is_vyper && name == "decimal" { "int168" } else { &name };
        if let Some(scalar) = Scalar::builtin(spelling) {
            return self.add_scalar(&name, scalar);
        }
        if !self.is_vyper && matches!(&*name, "bytes" | "string") {
            return self.add(&name, Shape::Bytes, U256::ZERO);
        }
        // The file's types are Solidity's, and those that this root spells out have no name.
        let is_named = |ty: &Type| ty.is_declared() && !ty.label.starts_with('{') && !self.is_vyper;
        let declared = || self.types.all.iter().enumerate().filter(|(_, ty)| is_named(ty));
        let mut found: Vec<_> = declared().filter(|(_, ty)| ty.qualified_name() == name).collect();
        if found.is_empty() {
            found.extend(declared().filter(|(_, ty)| ty.name() == name));
        }
        let mut joined = self.types.joined.iter().filter(|ty| joined_name(ty) == name);
        match (&found[..], joined.next()) {
            ([(id, _)], _) => Ok(*id),
            ([], Some(ty)) if joined.any(|other| other != ty) => {
                Err(format!("two joined layouts are called `{name}`; rename one"))
            }
            ([], Some(ty)) => self.add_scalar(&name, joined_scalar(ty.clone())),
            ([], None) => {
                let joined = self.types.joined.iter().map(joined_name);
                let names: Vec<_> = declared().map(|(_, ty)| ty.name()).chain(joined).collect();
                Err(format!("the file declares no type `{name}`; {}", choices(&name, &names)))
            }
            _ => {
                let names: Vec<_> = found.iter().map(|(_, ty)| ty.qualified_name()).collect();
                Err(format!("several types are called `{name}`: {}", list(&names)))
            }
        }
    }

    /// A length, and the `]` after it.
    fn count(&mut self) -> Read<U256> {
        let text = self.text.take_while(|c| c != ']').trim();
        self.text.expect(']')?;
        let count = parse_word(text).ok().filter(|count| !count.is_zero());
        count.ok_or_else(|| format!("`{text:.80}` is not a length of 1 or more"))
    }

    /// The name that Solidity allows after a mapping's key or value.
    fn skip_name(&mut self) {
        let _ = self.text.name("");
    }

    fn label(&self, id: TypeId) -> &str {
        &self.types[id].label
    }

    fn add_scalar(&mut self, label: &str, scalar: Scalar) -> Read {
        let scalar = if self.is_vyper { scalar.padded() } else { scalar };
        self.add(label, Shape::Scalar(scalar), U256::ZERO)
    }

    fn add(&mut self, label: &str, shape: Shape, capacity: U256) -> Read {
        let language =
            if self.is_vyper { Language::Vyper { capacity } } else { Language::Solidity };
        let ty = sizes::sized(&self.types, Type { language, ..Type::new(label, shape) }, true)?;
        Arc::make_mut(&mut self.types).all.push(ty);
        Ok(self.types.all.len() - 1)
    }
}

fn joined_name(ty: &FieldType) -> &str {
    match ty.kind() {
        Kind::Nested(layout) => layout.name(),
        Kind::Enum(layout) => layout.name(),
        _ => "",
    }
}

/// The Solidity type that a layout or an enum would be joined to.
fn joined_scalar(ty: FieldType) -> Scalar {
    let byte_len = ty.bits().div_ceil(8);
    let origin =
        if matches!(ty.kind(), Kind::Enum(_)) { Origin::Enum } else { Origin::UserDefined };
    let declared = (origin == Origin::Enum).then(|| FieldType::uint(byte_len * 8));
    let mut scalar = Scalar::new(byte_len, origin, declared);
    scalar.join(ty);
    scalar
}
