//! Shifts and masks that touch only the limbs which a field covers.
//!
//! Nothing here loops, and all is inlined, so that constant offsets fold at every optimisation level.

/// A word, least significant limb first.
pub type Limbs = [u64; 4];

/// Limb `index` of `2^width - 1`.
#[inline(always)]
pub(crate) const fn mask(width: u32, index: u32) -> u64 {
    if width <= 64 * index { 0 } else { ones(width - 64 * index) }
}

/// The low `count` bits, or all 64 if there are more.
#[inline(always)]
const fn ones(count: u32) -> u64 {
    if count < 64 { !(u64::MAX << count) } else { u64::MAX }
}

/// The highest limb of `2^width - 1` that is not zero.
#[inline(always)]
const fn top_mask(width: u32) -> u64 {
    u64::MAX >> (width.wrapping_neg() % 64)
}

/// The low `width` bits of `value`, where `width` is not 0.
#[inline(always)]
pub(crate) const fn truncate(value: &Limbs, width: u32) -> Limbs {
    let [a, b, c, d] = *value;
    let top = top_mask(width);
    if width <= 64 {
        [a & top, 0, 0, 0]
    } else if width <= 128 {
        [a, b & top, 0, 0]
    } else if width <= 192 {
        [a, b, c & top, 0]
    } else {
        [a, b, c, d & top]
    }
}

/// Whether the two are equal: `==` is not `const` for arrays.
#[inline(always)]
pub(crate) const fn same(a: &Limbs, b: &Limbs) -> bool {
    (a[0] ^ b[0]) | (a[1] ^ b[1]) | (a[2] ^ b[2]) | (a[3] ^ b[3]) == 0
}

/// The low `width` bits of `value`, with the highest of them copied into all above.
#[inline(always)]
pub(crate) const fn sign_extend(value: &Limbs, width: u32) -> Limbs {
    let (index, spare) = ((width - 1) / 64, width.wrapping_neg() % 64);
    let top = (value[index as usize] << spare) as i64 >> spare;
    let (top, fill) = (top as u64, (top >> 63) as u64);
    match index {
        0 => [top, fill, fill, fill],
        1 => [value[0], top, fill, fill],
        2 => [value[0], value[1], top, fill],
        _ => [value[0], value[1], value[2], top],
    }
}

/// Bits `offset..offset + width` of `word`, moved down to bit 0.
#[inline(always)]
pub(crate) const fn extract(word: &Limbs, offset: u32, width: u32) -> Limbs {
    if offset == 0 {
        return truncate(word, width);
    }
    let mut value = [piece(word, offset, width), 0, 0, 0];
    if width > 64 {
        value[1] = piece(word, offset + 64, width - 64);
    }
    if width > 128 {
        value[2] = piece(word, offset + 128, width - 128);
    }
    if width > 192 {
        value[3] = piece(word, offset + 192, width - 192);
    }
    value
}

/// The first limb of [`extract`].
#[inline(always)]
const fn piece(word: &Limbs, offset: u32, width: u32) -> u64 {
    // The `% 4` changes nothing, but spares the bounds check when the offset is not constant.
    let (index, shift) = (offset as usize / 64 % 4, offset % 64);
    let bits = if shift != 0 && shift + width > 64 {
        (((word[(index + 1) % 4] as u128) << 64 | word[index] as u128) >> shift) as u64
    } else {
        word[index] >> shift
    };
    if width < 64 { bits & !(u64::MAX << width) } else { bits }
}

/// Replaces bits `offset..offset + width` of `word` with `value`, which must fit `width` bits.
#[inline(always)]
pub(crate) const fn insert(word: &mut Limbs, offset: u32, width: u32, value: &Limbs) {
    if offset == 0 {
        return replace_bottom(word, width, value);
    }
    let (index, shift) = (offset as usize / 64 % 4, offset % 64);
    let span = shift + width;
    word[index] = word[index] & !(ones(width) << shift) | value[0] << shift;
    if span > 64 {
        replace_low(&mut word[(index + 1) % 4], span - 64, funnel(value[1], value[0], shift));
    }
    if span > 128 {
        replace_low(&mut word[(index + 2) % 4], span - 128, funnel(value[2], value[1], shift));
    }
    if span > 192 {
        replace_low(&mut word[3], span - 192, funnel(value[3], value[2], shift));
    }
}

/// [`insert`] at bit 0, where the widest fields tend to be. It only spares debug builds the shifts.
#[inline(always)]
const fn replace_bottom(word: &mut Limbs, width: u32, value: &Limbs) {
    let kept = !top_mask(width);
    if width <= 64 {
        word[0] = word[0] & kept | value[0];
    } else if width <= 128 {
        word[0] = value[0];
        word[1] = word[1] & kept | value[1];
    } else if width <= 192 {
        word[0] = value[0];
        word[1] = value[1];
        word[2] = word[2] & kept | value[2];
    } else {
        *word = [value[0], value[1], value[2], word[3] & kept | value[3]];
    }
}

/// The high limb of `high:low << shift`.
#[inline(always)]
const fn funnel(high: u64, low: u64, shift: u32) -> u64 {
    if shift == 0 { high } else { high << shift | low >> (64 - shift) }
}

#[inline(always)]
const fn replace_low(limb: &mut u64, count: u32, bits: u64) {
    *limb = if count < 64 { *limb & u64::MAX << count | bits } else { bits };
}
