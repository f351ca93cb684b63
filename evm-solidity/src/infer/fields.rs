//! Gathers what the functions of one word show into its fields, and says which fields each touches.

use super::function::{Function, WordType, clean};
use super::meaning;
use super::place::{self, Place, Writer};
use crate::{Operand, Primitive};
use evm_bitfield_codegen::solidity::escape;
use evm_bitfield_core::meaning::Interval;
use evm_bitfield_core::report::plain_name;
use evm_bitfield_core::{FieldLayout, Kind, U256};
use evm_bitfield_syntax::solidity::{ItemId, Operation};

/// A field that some function seems to read or write.
#[derive(Clone)]
pub(super) struct Field {
    pub(super) name: String,
    pub(super) place: Place,
    /// The scalar at bit 0, without a range or a rounding.
    pub(super) scalar: FieldLayout,
    /// The scalar with those, and the function that showed them.
    pub(super) refined: Option<(FieldLayout, usize)>,
    /// The type of the operand that first showed it.
    pub(super) declared: (Primitive, Option<ItemId>),
    /// The function that first showed it.
    pub(super) origin: usize,
    /// Whether it stands in the declaration. One that overlaps another, or is not proved, does not.
    pub(super) is_kept: bool,
}

impl Field {
    pub(super) fn best(&self) -> &FieldLayout {
        self.refined.as_ref().map_or(&self.scalar, |(field, _)| field)
    }

    pub(super) fn mask(&self) -> U256 {
        let (offset, width) = self.place.whole();
        Place { offset, width, array: None }.mask()
    }
}

/// A field as a tag names it.
#[derive(Clone)]
pub(super) struct Path {
    pub(super) field: usize,
    pub(super) form: Form,
}

#[derive(Clone)]
pub(super) enum Form {
    Value,
    Negated,
    Raw,
    Constant(String),
}

/// An accessor that a function may be. Only a proof says that it is.
#[derive(Clone)]
pub(super) struct Guess {
    pub(super) operation: Operation,
    pub(super) paths: Vec<Path>,
    /// Arguments that such an accessor must refuse, to learn its error from.
    pub(super) invalid: Vec<Vec<U256>>,
    /// Whether the function is named for a field that a getter has shown, so that it ought to agree.
    pub(super) is_namesake: bool,
}

impl Guess {
    pub(super) fn new(operation: Operation, paths: Vec<Path>) -> Self {
        Self { operation, paths, invalid: Vec::new(), is_namesake: false }
    }

    pub(super) fn touches(&self, field: usize) -> bool {
        self.paths.iter().any(|path| path.field == field)
    }
}

/// The fields found so far. A function is known by its index among all functions.
pub(super) struct Fields {
    pub(super) ty: WordType,
    pub(super) list: Vec<Field>,
}

type Found = Result<Guess, &'static str>;

impl Fields {
    fn base(&self) -> u32 {
        self.ty.primitive.bits()
    }

    /// Whether two different fields share a bit.
    pub(super) fn overlap(&self, a: usize, b: usize) -> bool {
        a != b && !(self.list[a].mask() & self.list[b].mask()).is_zero()
    }

    /// Chooses, by their indices, the fields that stand in the declaration.
    pub(super) fn keep(&mut self, is_kept: impl Fn(usize) -> bool) {
        self.list.iter_mut().enumerate().for_each(|(at, field)| field.is_kept = is_kept(at));
    }

    pub(super) fn getter(&mut self, id: usize, function: &Function<'_>) -> Found {
        let (places, results) = (place::of_getter(function, self.base())?, &function.shape.results);
        let index = vec![U256::ZERO; function.values().len()];
        let scalar = |(at, place): (usize, &Place)| {
            let read = |bits: U256| {
                Some(function.call(&[&[bits << place.offset], &index[..]].concat()).ok()?[at])
            };
            meaning::of_reads(results[at].primitive, place.width, read)
                .ok_or("no attribute gives a result from its bits")
        };
        let scalars = places.iter().enumerate().map(scalar).collect::<Result<Vec<_>, _>>()?;
        let mut guess = Guess::new(Operation::Get, Vec::new());
        for ((place, scalar), operand) in places.into_iter().zip(scalars).zip(results) {
            let name = if results.len() == 1 { subject(function) } else { stem(&operand.name) };
            guess.invalid.extend(place.array.map(|array| vec![U256::ZERO, U256::from(array.len)]));
            guess.paths.push(self.add(Field::new(name, place, scalar, operand, id)));
        }
        Ok(guess)
    }

    pub(super) fn setter(&mut self, id: usize, function: &Function<'_>) -> Found {
        let writer = Writer::of_setter(function, self.base());
        let name = plain_name(&subject(function));
        let arity = |field: &Field| 1 + usize::from(field.place.array.is_some());
        let namesake = self
            .list
            .iter()
            .position(|it| plain_name(&it.name) == name && arity(it) == function.values().len());
        let Some(field) = namesake else {
            return self.writes(id, Operation::Set, &writer?);
        };
        // Its name says which field it means, so other bits or another meaning are a fault.
        let mut guess = Guess {
            is_namesake: true,
            ..Guess::new(Operation::Set, vec![Path { field, form: Form::Value }])
        };
        if let Ok(writer) = writer
            && let [(at, place)] = writer.values[..]
            && place == self.list[field].place
        {
            self.refine(id, field, &writer, at, &mut guess);
        }
        Ok(guess)
    }

    pub(super) fn packer(&mut self, id: usize, function: &Function<'_>) -> Found {
        self.writes(id, Operation::Pack, &Writer::of_packer(function, self.base())?)
    }

    fn writes(&mut self, id: usize, operation: Operation, writer: &Writer<'_>) -> Found {
        let (function, is_alone) = (writer.function, writer.values.len() == 1);
        let mut found = Vec::new();
        for &(at, mut place) in &writer.values {
            // With several values, probing shows where each field starts but not where it ends, so
            // a known field that starts at the same bit gives the width.
            let starts_here = |it: &&Field| {
                !is_alone && it.place.offset == place.offset && it.place.array.is_none()
            };
            place = self.list.iter().find(starts_here).map_or(place, |it| it.place);
            let known = self
                .list
                .iter()
                .find(|it| it.place == place && meaning::agrees(writer, at, place, &it.scalar));
            let scalar =
                known.map(|it| it.scalar.clone()).or_else(|| meaning::of_writes(writer, at, place));
            let operand = &function.shape.parameters[at];
            let name = if is_alone { subject(function) } else { stem(&operand.name) };
            found.push((
                at,
                Field::new(
                    name,
                    place,
                    scalar.ok_or("no attribute gives its bits from a value")?,
                    operand,
                    id,
                ),
            ));
        }
        let mut guess = Guess::new(operation, Vec::new());
        for (at, field) in found {
            let path = self.add(field);
            self.refine(id, path.field, writer, at, &mut guess);
            guess.paths.push(path);
        }
        Ok(guess)
    }

    /// Learns a field's range from parameter `at`, and adds the arguments that lie just outside it.
    fn refine(
        &mut self,
        id: usize,
        field: usize,
        writer: &Writer<'_>,
        at: usize,
        guess: &mut Guess,
    ) {
        let field = &mut self.list[field];
        if field.refined.is_none() && meaning::agrees(writer, at, field.place, &field.scalar) {
            let refined = meaning::refined(writer, at, field.place, &field.scalar);
            field.refined = refined.filter(|it| *it != field.scalar).map(|it| (it, id));
        }
        let (scalar, primitive) = (field.best(), writer.function.shape.parameters[at].primitive);
        let near = [
            scalar.max() + U256::ONE,
            scalar.min() - U256::ONE,
            scalar.max() - U256::ONE,
            scalar.mask() + U256::ONE,
        ];
        let is_invalid =
            |&value: &U256| clean(primitive, value) == value && scalar.check(value).is_err();
        guess
            .invalid
            .extend(near.into_iter().filter(is_invalid).map(|value| writer.with(at, value)));
        guess.invalid.extend(field.place.array.map(|array| writer.with(1, U256::from(array.len))));
    }

    /// A function that takes only the word and gives it back: it writes constants, or sanitizes.
    pub(super) fn rewriter(&self, function: &Function<'_>) -> Found {
        let replaced = place::replaced_bits(function, self.base(), &[])
            .ok_or("it refuses a word of zeros or of ones")?;
        let word = function.first(U256::ZERO, &[]).unwrap_or_default();
        let touched =
            self.list.iter().enumerate().filter(|(_, it)| !(it.mask() & replaced).is_zero());
        let constant = |(field, it): (usize, &Field)| {
            let is_simple = matches!(
                it.declared,
                (Primitive::Bool | Primitive::Uint(_) | Primitive::Int(_), _)
            ) && it.place.array.is_none();
            let form = Form::Constant(it.best().display(word >> it.place.offset).to_string());
            is_simple
                .then_some(Path { field, form })
                .ok_or("it writes a constant that a tag cannot spell")
        };
        let paths: Vec<_> = touched.map(constant).collect::<Result<_, _>>()?;
        Ok(Guess::new(if paths.is_empty() { Operation::Sanitize } else { Operation::Set }, paths))
    }

    /// A function that adds to one field or takes from it, or does so for each field of another word.
    pub(super) fn arithmetic(&self, function: &Function<'_>, takes_word: bool) -> Option<Guess> {
        let integers = self.list.iter().enumerate().filter(|(_, it)| {
            it.place.array.is_none() && matches!(it.scalar.kind(), Kind::Uint | Kind::Int)
        });
        integers.into_iter().find_map(|(field, it)| {
            let (scalar, unit) = (it.best(), U256::ONE << it.place.offset);
            let holding = |value| scalar.set_truncated(U256::ZERO, value) << it.place.offset;
            let amount = if takes_word { unit } else { U256::ONE };
            let (min, max) = (scalar.min(), scalar.max());
            let tries =
                [(Operation::Add, max - U256::ONE, max), (Operation::Sub, min + U256::ONE, min)];
            // From zero bits, adding 1 would look the same as writing 1.
            let steps = |&(_, from, to): &_| {
                !holding(from).is_zero()
                    && function.first(holding(from), &[amount]) == Some(holding(to))
            };
            let (operation, _, end) = tries.into_iter().find(steps)?;
            let paths =
                if takes_word { Vec::new() } else { vec![Path { field, form: Form::Value }] };
            Some(Guess {
                invalid: vec![vec![holding(end), amount]],
                ..Guess::new(operation, paths)
            })
        })
    }

    /// A test of the whole word. It gives a range to each integer that no setter has limited.
    pub(super) fn validator(&mut self, id: usize, function: &Function<'_>) -> Guess {
        let lowest =
            |it: &Field| it.best().set_truncated(U256::ZERO, it.best().min()) << it.place.offset;
        let usual = self
            .list
            .iter()
            .filter(|it| it.refined.is_some())
            .fold(U256::ZERO, |word, it| word | lowest(it));
        let is_open = |it: &&mut Field| {
            it.refined.is_none() && matches!(it.declared.0, Primitive::Uint(_) | Primitive::Int(_))
        };
        for field in self.list.iter_mut().filter(is_open) {
            let (scalar, place) = (&field.scalar, field.place);
            let word = |value| usual | scalar.set_truncated(U256::ZERO, value) << place.offset;
            let (reach, starts): (Interval, _) =
                (scalar.meaning().valid(), place::samples(field.declared.0));
            let limited = meaning::limited(scalar, reach, starts, |value| {
                function.first(word(value), &[]) == Some(U256::ONE)
            });
            field.refined = limited.filter(|it| it != scalar).map(|it| (it, id));
        }
        Guess::new(Operation::Valid, Vec::new())
    }

    /// The path to a known field with the same bits, or else to `new`.
    fn add(&mut self, mut new: Field) -> Path {
        let reading = |it: &Field| *it.scalar.encoding();
        for (field, known) in self.list.iter().enumerate().filter(|(_, it)| it.place == new.place) {
            let is_alike = known.scalar.kind() == new.scalar.kind();
            let form = match new.scalar.kind() {
                _ if is_alike && reading(known) == reading(&new) => Form::Value,
                Kind::Bool if is_alike => Form::Negated,
                Kind::Uint if reading(known).has_raw() && reading(&new).is_plain() => Form::Raw,
                _ => continue,
            };
            return Path { field, form };
        }
        if new.name.is_empty() {
            new.name = format!("field{}", new.place.offset);
        }
        new.name = escape(&new.name);
        while self.list.iter().any(|it| it.name == new.name) {
            new.name.push('_');
        }
        self.list.push(new);
        Path { field: self.list.len() - 1, form: Form::Value }
    }
}

impl Field {
    fn new(
        name: String,
        place: Place,
        scalar: FieldLayout,
        operand: &Operand,
        origin: usize,
    ) -> Self {
        let declared = (operand.primitive, operand.named);
        Self { name, place, scalar, refined: None, declared, origin, is_kept: true }
    }
}

/// The [`stem`] of an accessor's name, without the `At` of one that takes an index.
fn subject(function: &Function<'_>) -> String {
    let name = &function.item.name;
    let takes_index =
        function.values().len() > usize::from(name.starts_with("set") || name.starts_with("with"));
    stem(name.strip_suffix("At").filter(|_| takes_index).unwrap_or(name))
}

/// The name of the field that a function or a variable is about: `getLTV` and `_ltv` give `ltv`.
fn stem(name: &str) -> String {
    let name = name.rsplit('.').next().unwrap_or(name).trim_matches('_');
    let starts_word = |rest: &&str| rest.starts_with(|c: char| c.is_ascii_uppercase() || c == '_');
    let rest = ["get", "set", "is", "with"]
        .iter()
        .find_map(|verb| name.strip_prefix(verb).filter(starts_word));
    let name = rest.unwrap_or(name).trim_start_matches('_');
    let name: String = name.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '_').collect();
    // Of several capitals, the last starts the next word: `EModeCategory` gives `eModeCategory`.
    let capitals = name.bytes().take_while(u8::is_ascii_uppercase).count();
    let lowered = if capitals > 1 && name[capitals..].starts_with(char::is_lowercase) {
        capitals - 1
    } else {
        capitals
    };
    let name = name[..lowered].to_ascii_lowercase() + &name[lowered..];
    if name.starts_with(|c: char| c.is_ascii_digit()) { String::new() } else { name }
}
