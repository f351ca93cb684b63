//! The used bits and the invalid members of a packed struct.

use crate::access::limbs::{insert, truncate};
use crate::access::meaning::meaning_of;
use crate::access::validate::{can_be_invalid, check_scalar, check_stray};
use crate::packed::members::{Place, footprint};
use crate::{InvalidBits, Member, MemberType, PackedLayout, U256};
use evm_bitfield_core::__private::is_padding;
use evm_bitfield_core::meaning::Meaning;

/// The bits of each word that belong to a member.
pub const fn used_masks<const N: usize>(layout: &PackedLayout) -> [U256; N] {
    let mut used = [U256::ZERO; N];
    mark_members(&mut used, layout, Place::START);
    used
}

const fn mark_members(used: &mut [U256], layout: &PackedLayout, start: Place) {
    let mut rest = layout.static_members();
    while let [member, others @ ..] = rest {
        let place = place_of(member, start);
        // A member that was refused has no words.
        if !is_padding(member.static_name())
            && let Ok(room) = member.ty().static_footprint()
            && (place.word + room.words()) as usize <= used.len()
        {
            mark(used, member.ty(), place);
        }
        rest = others;
    }
}

const fn mark(used: &mut [U256], ty: &MemberType, place: Place) {
    if let Some(layout) = ty.as_static_packed() {
        mark_members(used, layout, place);
    } else if let Some((element, len)) = ty.as_static_array() {
        mark_array(used, element, len as usize, place);
    } else if let Some(scalar) = ty.as_value() {
        let width = footprint(ty).byte_len() * 8;
        let bits = match scalar.as_static_nested() {
            Some(inner) => inner.used_mask().into_limbs(),
            None => truncate(&[u64::MAX; 4], width),
        };
        let mut limbs = used[place.word as usize].into_limbs();
        insert(&mut limbs, place.byte * 8, width, &bits);
        used[place.word as usize] = U256::from_limbs(limbs);
    }
}

/// Full words repeat, and are copied: rustc gives up on a constant that visits every element of a
/// long array.
const fn mark_array(used: &mut [U256], element: &MemberType, len: usize, start: Place) {
    let each = footprint(element);
    let (per_word, words) = (each.per_word() as usize, each.words() as usize);
    let mut index = 0;
    while index < len {
        let place = start.element(each, index);
        if index >= per_word && place.byte == 0 && index + per_word <= len {
            let (first, mut word) = (place.word as usize, place.word as usize);
            while word < first + words {
                used[word] = used[word - words];
                word += 1;
            }
            index += per_word;
        } else {
            mark(used, element, place);
            index += 1;
        }
    }
}

const fn place_of(member: &Member, start: Place) -> Place {
    Place { word: start.word + member.word(), byte: member.byte_offset() }
}

/// `words` without their stray bits.
#[inline]
pub const fn sanitize_words<const N: usize>(mut words: [U256; N], used: &[U256; N]) -> [U256; N] {
    let mut index = 0;
    while index < N {
        words[index] = words[index].bitand(used[index]);
        index += 1;
    }
    words
}

/// Refuses bits that are not in `used`, and invalid members.
pub const fn validate_words(
    layout: &PackedLayout,
    words: &[U256],
    used: &[U256],
) -> Result<(), InvalidBits> {
    let mut index = 0;
    while index < words.len() {
        if let Err(error) = check_stray(index, words[index], used[index]) {
            return Err(error);
        }
        index += 1;
    }
    check_members(words, layout, Place::START)
}

const fn check_members(
    words: &[U256],
    layout: &PackedLayout,
    start: Place,
) -> Result<(), InvalidBits> {
    let mut rest = layout.static_members();
    while let [member, others @ ..] = rest {
        let name = member.static_name();
        if !is_padding(name)
            && holds_invalid_bits(member.ty())
            && let Err(error) = check(
                words,
                name,
                (member.ty(), meaning(member.ty()).as_ref()),
                place_of(member, start),
            )
        {
            return Err(error);
        }
        rest = others;
    }
    Ok(())
}

/// The meaning of the scalars in `ty`, if they have attributes.
const fn meaning(ty: &MemberType) -> Option<Meaning<'static>> {
    match (ty.as_static_array(), ty.as_value(), ty.value_width()) {
        (Some((element, _)), ..) => meaning(element),
        (_, Some(scalar), Some(width)) => meaning_of(scalar, width),
        _ => None,
    }
}

const fn check(
    words: &[U256],
    name: &'static str,
    (ty, meaning): (&MemberType, Option<&Meaning<'_>>),
    place: Place,
) -> Result<(), InvalidBits> {
    if let Some(layout) = ty.as_static_packed() {
        return check_members(words, layout, place);
    }
    if let Some(scalar) = ty.as_value() {
        let (word, width) = (words[place.word as usize].as_limbs(), footprint(ty).byte_len() * 8);
        return check_scalar(name, (scalar, meaning), word, place.byte * 8, width);
    }
    let Some((element, len)) = ty.as_static_array() else { return Ok(()) };
    let (each, mut index) = (footprint(element), 0);
    while index < len as usize {
        if let Err(error) = check(words, name, (element, meaning), place.element(each, index)) {
            return Err(error);
        }
        index += 1;
    }
    Ok(())
}

const fn holds_invalid_bits(ty: &MemberType) -> bool {
    if let Some((element, _)) = ty.as_static_array() {
        return holds_invalid_bits(element);
    }
    if let Some(scalar) = ty.as_value() {
        return can_be_invalid(scalar);
    }
    let Some(layout) = ty.as_static_packed() else { return false };
    let mut rest = layout.static_members();
    while let [member, others @ ..] = rest
        && !holds_invalid_bits(member.ty())
    {
        rest = others;
    }
    !rest.is_empty()
}
