//! The generated docs: a table of bits on the type, and a note for each field's accessors.

use crate::spelling::{Guess, encoding, guess, literal, request, text};
use evm_bitfield_core::__private::{
    BitRange, Class, Footprint, Placer, Request, Shape, SlotCursor,
};
use evm_bitfield_core::meaning::Meaning;
use evm_bitfield_core::{CPacking, Order};
use evm_bitfield_syntax::rust::{Attributes, Field, Packing, Position, Struct};
use std::fmt::Write;

pub(crate) struct Docs {
    pub(crate) table: String,
    /// One for each field, padding included.
    pub(crate) notes: Vec<String>,
}

impl Docs {
    /// `describe` gives a field's place, and its values if they are known.
    fn new(
        heading: &str,
        fields: &[Field],
        mut describe: impl FnMut(usize, Option<Guess>) -> (String, Option<String>),
    ) -> Self {
        let mut table =
            format!("\n{heading}\n\n| Field | Type | Place | Values |\n|---|---|---|---|\n");
        let (mut notes, mut guessed) = (Vec::new(), false);
        for (index, field) in fields.iter().enumerate() {
            let guess = guess(&field.ty);
            guessed |= guess.is_some_and(|guess| !guess.certain);
            let (place, values) = describe(index, guess);
            let values = if field.is_padding() { Some("padding".into()) } else { values };
            let meaning = meaning(&field.attributes);
            let row = [
                format!("`{}`", field.name()),
                format!("`{}`", text(field.indexed.as_ref().unwrap_or(&field.ty))),
                place.clone(),
                values.iter().chain(&meaning).cloned().collect::<Vec<_>>().join("; "),
            ];
            let _ = writeln!(table, "| {} |", row.map(|cell| cell.replace('|', "\\|")).join(" | "));
            let note = values.map_or(place.clone(), |values| format!("{place}, holding {values}"));
            notes.push(meaning.map_or(note.clone(), |meaning| format!("{note}; {meaning}")));
        }
        if guessed {
            table.push_str(
                "\nThis table knows types only by their names; `LAYOUT` has what rustc found.",
            );
        }
        Self { table, notes }
    }

    pub(crate) fn of_word(body: &Struct) -> Self {
        let mut placer = match &body.packing {
            None => Some(Placer::new(body.base, None)),
            Some(packing) => {
                c_packing(packing).map(|packing| Placer::new(body.base, Some(packing)))
            }
        };
        let order = if body.msb_first.is_some() { Order::Msb } else { Order::Lsb };
        placer = placer.map(|placer| placer.with_order(order));
        let heading =
            format!("A word of {} bits, where bit 0 is the least significant.", body.base);
        Self::new(&heading, &body.fields, |index, guess| {
            let field = &body.fields[index];
            let request = loose_request(field, guess, body.packing.is_some());
            let bits =
                placer.as_mut().zip(request).and_then(|(it, request)| it.place(&request).ok());
            if bits.is_none() && !field.attributes.position.is_explicit() {
                placer = None;
            }
            let width = bits.map(BitRange::width).or_else(|| request.and_then(own_width));
            let values =
                guess.zip(width).and_then(|(guess, width)| values(field, guess.shape, width));
            (bits.map_or_else(|| as_written(&body.fields, index, order), bit_range), values)
        })
    }

    pub(crate) fn of_packed(members: &[Field]) -> Self {
        let mut cursor = Some(SlotCursor::START);
        let heading = "Packed as solc stores a struct. Bytes count from a word's low end.";
        Self::new(heading, members, |index, guess| {
            let member = &members[index];
            let stored = guess.and_then(|guess| stored_bits(member, guess.shape));
            let footprint =
                guess.zip(stored).and_then(|(guess, bits)| footprint(guess.shape, bits));
            let start = cursor.as_mut().zip(footprint).and_then(|(it, room)| it.place(room).ok());
            let Some(((word, byte), room)) = start.zip(footprint) else {
                cursor = None;
                return (as_written(members, index, Order::Lsb), None);
            };
            let place = match room.byte_len() {
                0 => format!("words {word}..{}", word + room.words()),
                len => format!("word {word}, bytes {byte}..{}", byte + len),
            };
            let encoded =
                guess.filter(|_| member.attributes.meanings().next().is_some()).zip(stored);
            let values = encoded.and_then(|(Guess { shape, .. }, bits)| {
                let width = u64::from(bits).checked_mul(shape.array_len().unwrap_or(1))?;
                values(member, shape, width.try_into().ok()?)
            });
            (place, values)
        })
    }
}

fn c_packing(packing: &Packing) -> Option<CPacking> {
    let mut options = CPacking::new(packing.abi);
    if let Some(bytes) = &packing.pack {
        options = options.pack(literal(bytes)?);
    }
    Some(if packing.packed { options.packed() } else { options })
}

/// As [`request`], but for a type that is not known either.
fn loose_request(field: &Field, guess: Option<Guess>, is_c: bool) -> Option<Request> {
    // With a width of its own, a field's type does not matter to where it goes, except in C.
    if is_c || matches!(field.attributes.position, Position::Auto) {
        return request(field, guess?.shape);
    }
    let mut request = request(field, Shape::scalar(Class::Uint, 256))?;
    request.modifiers.whole_bytes = false;
    Some(request)
}

/// The width of a field whose offset is not known.
fn own_width(request: Request) -> Option<u32> {
    Placer::new(256, None).place(&request).ok().map(BitRange::width)
}

/// The bits of one scalar in a member of a packed struct.
fn stored_bits(member: &Field, shape: Shape) -> Option<u32> {
    let Position::Width(width) = &member.attributes.position else { return Some(shape.bits()) };
    literal(width)?.checked_div(shape.array_len().unwrap_or(1).into())?.try_into().ok()
}

fn footprint(shape: Shape, bits: u32) -> Option<Footprint> {
    let each = Footprint::value(Shape::scalar(shape.class(), bits)).ok()?;
    match shape.array_len() {
        None => Some(each),
        Some(len) if shape == Shape::scalar(shape.class(), shape.bits()).array(len) => {
            each.array(len).ok()
        }
        Some(_) => None,
    }
}

fn bit_range(bits: BitRange) -> String {
    match bits.width() {
        0 => "no bits".into(),
        1 => format!("bit {}", bits.offset()),
        _ => format!("bits {}..{}", bits.offset(), bits.end()),
    }
}

/// The place of a field, when only rustc can work out its numbers.
fn as_written(fields: &[Field], index: usize, order: Order) -> String {
    let after = match index.checked_sub(1) {
        Some(previous) => format!("after `{}`", fields[previous].name()),
        None if order == Order::Msb => "from the top".into(),
        None => "from bit 0".into(),
    };
    match &fields[index].attributes.position {
        Position::Auto => after,
        Position::Width(width) => format!("`{}` bits {after}", text(width)),
        Position::At { offset, width } => {
            format!("`{}` bits from bit `{}`", text(width), text(offset))
        }
        Position::Range { start, end, inclusive } => {
            format!("bits `{}..{}{}`", text(start), if *inclusive { "=" } else { "" }, text(end))
        }
    }
}

/// How the bits become a value, in the declaration's own numbers. `None` if they are the value.
fn meaning(attributes: &Attributes) -> Option<String> {
    let Attributes { range, scale, bias, float, inverted, zero_means, .. } = attributes;
    let parts = [
        scale.as_ref().map(|it| format!("stored in units of `{}`", text(&it.number))),
        bias.as_ref().map(|bias| format!("stored plus `{}`", text(bias))),
        float.as_ref().map(|it| format!("a float with `{}` bits of exponent", text(&it.number))),
        attributes.rounding().map(|rounding| format!("rounded {}", rounding.name())),
        inverted.then(|| "true when its bits are zero".into()),
        zero_means.as_ref().map(|value| format!("zero bits read as `{}`", text(value))),
        range.as_ref().map(|range| {
            let dots = if range.inclusive { "..=" } else { ".." };
            format!("valid in `{}{dots}{}`", text(&range.start), text(&range.end))
        }),
    ];
    let parts: Vec<String> = parts.into_iter().flatten().collect();
    (!parts.is_empty()).then(|| parts.join(", "))
}

/// The range of an integer, or of each in an array, in a field of `width` bits.
fn values(field: &Field, shape: Shape, width: u32) -> Option<String> {
    let width = u64::from(width).checked_div(shape.array_len().unwrap_or(1))?;
    let range = match (shape.class(), width) {
        (Class::Uint | Class::Int, 1..=256) if field.attributes.meanings().next().is_some() => {
            let meaning = Meaning::new(shape, width as u32, &encoding(&field.attributes)?).ok()?;
            format!("{} to {}", meaning.ordinary().min, meaning.ordinary().max)
        }
        (Class::Uint, 1..=64) => format!("0 to {}", u64::MAX >> (64 - width)),
        (Class::Uint, 65..) => format!("0 to 2^{width} - 1"),
        (Class::Int, 1..=64) => {
            format!("{} to {}", i64::MIN >> (64 - width), i64::MAX >> (64 - width))
        }
        (Class::Int, 65..) => format!("-2^{0} to 2^{0} - 1", width - 1),
        _ => return None,
    };
    Some(if shape.array_len().is_some() { format!("{range} in each element") } else { range })
}
