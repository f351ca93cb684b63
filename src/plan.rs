//! Places the fields of a declaration in a constant, by core's rules.
//!
//! Placing never panics. Each field has a constant of its own, spanned at it, that raises its
//! fault: so all mistakes show in one run, each once, and what uses the type still compiles.

use crate::field::Access;
use crate::slot::{Slot, Slots};
use core::mem;
use evm_bitfield_core::__private::{
    BitRange, Fault, Placer, Request, check_overlap, check_variant, is_padding,
};
use evm_bitfield_core::{Abi, CPacking, FieldLayout, FieldType, Group, Layout, Position, Variant};

/// A field as it is declared.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Entry {
    pub name: &'static str,
    pub docs: &'static str,
    pub private: bool,
    pub ty: &'static FieldType,
    /// `None` if the macro has refused it.
    pub position: Option<Position>,
    pub extras: Extras,
}

/// The attributes that few fields have.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Extras {
    pub whole_bytes: bool,
    pub align: Option<i128>,
    pub packed: bool,
}

impl Extras {
    /// None of them.
    pub const NONE: Self = Self { whole_bytes: false, align: None, packed: false };
}

/// What became of a field.
#[derive(Clone, Copy, Debug)]
enum Placed {
    At(BitRange),
    Refused(Fault<'static>),
    /// Its mistake, or the one that it follows from, is reported elsewhere.
    Skipped,
}

/// The `N` fields of a declaration, padding included, and their bits.
#[derive(Debug)]
pub struct Plan<const N: usize> {
    base: u32,
    entries: [Entry; N],
    placed: [Placed; N],
    whole: Result<(), Fault<'static>>,
    /// Whether the placer gave every field bits.
    sound: bool,
}

impl<const N: usize> Plan<N> {
    /// Places `entries` in a word of `base` bits.
    pub const fn new(base: u32, packing: Option<CPacking>, entries: [Entry; N]) -> Self {
        let mut placer = Placer::new(base, packing);
        let mut placed = [Placed::Skipped; N];
        let (mut index, mut count, mut end, mut ascending) = (0, 0, 0, true);
        while index < N {
            if let Entry { name, ty, position: Some(position), extras, .. } = entries[index] {
                let Extras { whole_bytes, align, packed } = extras;
                let (shape, padding) = (ty.shape(), is_padding(name));
                let request = Request { shape, position, padding, whole_bytes, align, packed };
                match placer.place(&request) {
                    Ok(bits) => {
                        ascending &= bits.offset() >= end;
                        end = bits.end();
                        placed[index] = Placed::At(bits);
                        count += 1;
                    }
                    Err(Fault::AfterOverflow) => {}
                    Err(fault) => placed[index] = Placed::Refused(fault),
                }
            }
            index += 1;
        }
        // Comparing all pairs is slow in a constant, and most layouts need none of it.
        if !ascending {
            placed = refuse_overlaps(&entries, &placed);
        }
        Self { base, entries, placed, whole: placer.finish(), sound: count == N }
    }

    /// Raises the fault of the whole layout, which only a C layout can have.
    #[track_caller]
    pub const fn check(&self, name: &str) {
        if let Err(fault) = self.whole {
            fault.raise(name);
        }
    }

    /// Raises the fault of field `index`.
    #[track_caller]
    pub const fn check_field(&self, index: usize) {
        if let Placed::Refused(fault) = &self.placed[index] {
            fault.raise(self.entries[index].name);
        }
    }

    /// The bits of field `index`, or of the first of its `len` elements.
    const fn slot(&self, index: usize, len: usize) -> Slot {
        let Placed::At(bits) = self.placed[index] else { return Slot::UNPLACED };
        let entry = &self.entries[index];
        Slot::new(entry.name, entry.ty.shape(), bits.offset(), bits.width() / len as u32)
    }

    /// The fields, then the padding, for [`layout`](Self::layout).
    pub const fn fields(&self) -> Fields<N> {
        let mut fields = Fields { list: [const { stand_in() }; N], used: 0, padding: 0 };
        if self.sound {
            fields.used = self.describe(false, &mut fields.list);
        }
        if self.sound && fields.used < N {
            fields.padding = self.describe(true, fields.list.split_at_mut(fields.used).1);
        }
        fields
    }

    /// Fills `list` with the fields or the padding, and counts them.
    const fn describe(&self, padding: bool, list: &mut [FieldLayout]) -> usize {
        let (mut index, mut id) = (0, 0);
        while index < N {
            let Entry { name, docs, private, ty, .. } = self.entries[index];
            if let Placed::At(bits) = self.placed[index]
                && is_padding(name) == padding
                // A C layout's `T : 0` only moves the next field.
                && (!padding || bits.width() != 0)
            {
                let ty = ty.static_clone();
                let private = private && !padding;
                let field = FieldLayout::from_static(id as u32, name, docs, ty, bits, private);
                // A constant cannot run the stand-in's destructor, which has nothing to free.
                mem::forget(mem::replace(&mut list[id], field));
                id += 1;
            }
            index += 1;
        }
        id
    }

    /// The layout; for a declaration with a mistake, which never compiles, a stand-in.
    pub const fn layout(
        &self,
        name: &'static str,
        docs: &'static str,
        abi: Abi,
        fields: &'static Fields<N>,
        groups: &'static [Group],
    ) -> Layout {
        if fields.used == 0 {
            return Layout::from_static(
                name,
                docs,
                self.base,
                abi,
                const { &[stand_in()] },
                &[],
                &[],
            );
        }
        let (used, rest) = fields.list.split_at(fields.used);
        let padding = rest.split_at(fields.padding).0;
        Layout::from_static(name, docs, self.base, abi, used, padding, groups)
    }
}

/// `placed`, with a fault at both fields of each overlap.
const fn refuse_overlaps<const N: usize>(
    entries: &[Entry; N],
    placed: &[Placed; N],
) -> [Placed; N] {
    let (mut result, mut index) = (*placed, 0);
    while index < N {
        let mut other = 0;
        while other < index {
            if let (Placed::At(bits), Placed::At(other_bits)) = (&placed[index], &placed[other])
                && let Err(fault) = check_overlap(*bits, entries[other].name, *other_bits)
                && let Err(mirror) = check_overlap(*other_bits, entries[index].name, *bits)
            {
                (result[index], result[other]) = (Placed::Refused(fault), Placed::Refused(mirror));
            }
            other += 1;
        }
        index += 1;
    }
    result
}

/// What [`Plan::fields`] gives. It must be a constant of its own, to be borrowed for good.
#[derive(Debug)]
pub struct Fields<const N: usize> {
    list: [FieldLayout; N],
    used: usize,
    padding: usize,
}

const fn stand_in() -> FieldLayout {
    let Ok(bits) = BitRange::new(0, 1, 8) else { panic!("bit 0 lies in every base") };
    FieldLayout::from_static(0, "", "", FieldType::bool(), bits, true)
}

impl<C> Access<Slot, C> {
    /// This, as field `index` of `plan`.
    pub const fn at<const N: usize>(mut self, plan: &Plan<N>, index: usize) -> Self {
        self.slot = plan.slot(index, 1);
        self
    }
}

impl<C, const LEN: usize> Access<Slots<LEN>, C> {
    /// This, as field `index` of `plan`.
    pub const fn at<const N: usize>(mut self, plan: &Plan<N>, index: usize) -> Self {
        self.slot = Slots(plan.slot(index, LEN));
        self
    }
}

/// Raises the fault of a variant.
#[track_caller]
pub const fn require_variant(name: &str, value: i128, width: u32) {
    if let Err(fault) = check_variant(value, width) {
        fault.raise(name);
    }
}

/// A variant; in place of one that [`require_variant`] refuses, a stand-in.
pub const fn variant(name: &'static str, docs: &'static str, value: i128, width: u32) -> Variant {
    Variant::from_static(name, docs, if check_variant(value, width).is_ok() { value } else { 0 })
}

/// The types that an offset, a width or an alignment can have.
#[diagnostic::on_unimplemented(message = "a position must be an integer, not `{Self}`")]
pub trait Number {}

macro_rules! numbers {
    ($($ty:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Number for $ty {}
    )*};
}
numbers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

/// Keeps `as i128` from taking a float, a `bool` or a `char`.
pub const fn number<T: Number>(number: T) -> T {
    number
}
