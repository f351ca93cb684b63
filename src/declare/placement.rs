//! Places the fields of a declaration in a constant, by core's rules.
//!
//! Placing never panics. Each field has a constant of its own, spanned at it, that raises its
//! fault: so all mistakes show in one run, each once, and what uses the type still compiles.

use crate::access::field_bits::FieldBits;
use core::mem;
use evm_bitfield_core::__private::{
    BitRange, Fault, Modifiers, Placer, Request, Shape, check_overlap, is_padding,
};
use evm_bitfield_core::{
    Abi, Arithmetic, CPacking, FieldLayout, FieldType, Group, Layout, Order, Position,
};

/// A `#[bitfield]` struct. rustc evaluates an associated constant only where it is used.
pub trait Declared {
    /// What was written.
    const DECLARATION: Declaration;
    /// Where its fields go.
    const PLACEMENT: &'static Placement;
}

/// A struct as it is declared.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Declaration {
    pub name: &'static str,
    pub docs: &'static str,
    pub base: u32,
    pub abi: Abi,
    pub packing: Option<CPacking>,
    pub order: Order,
    pub ops: Arithmetic,
    pub groups: &'static [Group],
    pub entries: &'static [Entry],
}

/// A field as it is declared.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Entry {
    pub name: &'static str,
    pub docs: &'static str,
    pub ty: &'static FieldType,
    pub position: Position,
    /// `None` for a plain `pub` field.
    pub extras: Option<Extras>,
}

/// Rarely used attributes, kept apart so that a plain field expands to less code.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Extras {
    pub private: bool,
    pub padding: bool,
    /// The macro has refused the position.
    pub misplaced: bool,
    pub modifiers: Modifiers,
}

impl Extras {
    const NONE: Self =
        Self { private: false, padding: false, misplaced: false, modifiers: Modifiers::NONE };
}

/// What became of a field.
#[derive(Clone, Copy, Debug)]
pub enum Placed {
    /// It has these bits.
    At(BitRange),
    /// The field of this name breaks a rule.
    Refused(&'static str, Fault<'static>),
    /// Its mistake, or the one that it follows from, is reported elsewhere.
    Skipped,
}

/// What became of each field of a declaration, padding included. It does not point to the
/// declaration, because rustc validates all that a constant can reach.
#[derive(Debug)]
pub struct Placement<List: ?Sized = [Placed]> {
    whole: Result<(), Fault<'static>>,
    placed: List,
}

impl<const N: usize> Placement<[Placed; N]> {
    /// Places a declaration of `N` entries.
    ///
    /// rustc interprets this for every declaration, and each call costs it more than a branch does.
    pub const fn new(declaration: Declaration) -> Self {
        let Declaration { base, packing, order, entries, .. } = declaration;
        let mut placer = Placer::new(base, packing).with_order(order);
        let (mut placed, mut index, mut any_explicit) = ([Placed::Skipped; N], 0, false);
        while index < N {
            let Entry { name, ty, position, extras, .. } = entries[index];
            let Extras { padding, misplaced, modifiers, .. } =
                if let Some(extras) = extras { extras } else { Extras::NONE };
            if !misplaced {
                let request = Request { shape: ty.shape(), position, padding, modifiers };
                match placer.place(&request) {
                    Ok(bits) => placed[index] = Placed::At(bits),
                    Err(Fault::AfterOverflow) => {}
                    Err(fault) => placed[index] = Placed::Refused(name, fault),
                }
            }
            any_explicit |= !matches!(position, Position::Auto | Position::Width(_));
            index += 1;
        }
        // Comparing all pairs is slow in a constant, and most layouts need none of it.
        if any_explicit && !is_ascending(&placed) {
            placed = refuse_overlaps(entries, &placed);
        }
        Self { whole: placer.finish(), placed }
    }
}

/// Raises the fault of field `index`.
#[track_caller]
pub const fn check_field(placement: &Placement, index: usize) {
    if let Placed::Refused(name, fault) = &placement.placed[index] {
        fault.raise(name);
    }
}

/// The bits of field `index` of `S`; for one that has none, and so never compiles, a stand-in.
pub(crate) const fn field_bits<S: Declared>(index: usize) -> FieldBits {
    let Entry { name, ty, .. } = S::DECLARATION.entries[index];
    let Some((offset, width)) = S::PLACEMENT.element(index, ty.shape()) else {
        return FieldBits::stand_in(ty);
    };
    let reversed = matches!(S::DECLARATION.order, Order::Msb) && ty.shape().array_len().is_some();
    FieldBits { reversed, ..FieldBits::new(name, ty, offset, width) }
}

impl Placement {
    /// Raises the fault of the whole layout `name`, which only a C layout can have.
    #[track_caller]
    pub const fn check(&self, name: &str) {
        if let Err(fault) = self.whole {
            fault.raise(name);
        }
    }

    /// The offset of field `index`, whose shape is given, and the width of one element.
    pub(crate) const fn element(&self, index: usize, shape: Shape) -> Option<(u32, u32)> {
        match (&self.placed[index], shape.array_len()) {
            (Placed::At(bits), None) => Some((bits.offset(), bits.width())),
            (Placed::At(bits), Some(len)) => Some((bits.offset(), bits.width() / len as u32)),
            _ => None,
        }
    }

    /// The fields, then the padding. There are none unless every field has bits.
    const fn fields<const N: usize>(&self, declaration: &Declaration) -> Fields<N> {
        let mut fields = Fields { list: [const { stand_in() }; N], used: 0, padding: 0 };
        let mut rest = &self.placed;
        while let [placed, others @ ..] = rest {
            let Placed::At(_) = placed else { return fields };
            rest = others;
        }
        fields.used = self.describe(declaration, false, &mut fields.list);
        if fields.used < N {
            fields.padding =
                self.describe(declaration, true, fields.list.split_at_mut(fields.used).1);
        }
        fields
    }

    /// Fills `list` with the fields or the padding, and counts them.
    const fn describe(
        &self,
        declaration: &Declaration,
        padding: bool,
        list: &mut [FieldLayout],
    ) -> usize {
        let (mut index, mut id) = (0, 0);
        while index < self.placed.len() {
            let Entry { name, docs, ty, extras, .. } = &declaration.entries[index];
            if let Placed::At(bits) = self.placed[index]
                && is_padding(name) == padding
                // A C layout's `T : 0` only moves the next field.
                && (!padding || bits.width() != 0)
            {
                let ty = match declaration.order {
                    Order::Lsb => ty.static_clone(),
                    Order::Msb => ty.static_clone().reversed(),
                };
                let private = !padding && matches!(extras, Some(Extras { private: true, .. }));
                let field = FieldLayout::from_static(id as u32, name, docs, ty, bits, private);
                // A constant cannot run the stand-in's destructor, which has nothing to free.
                mem::forget(mem::replace(&mut list[id], field));
                id += 1;
            }
            index += 1;
        }
        id
    }
}

impl Declaration {
    /// The layout; for a declaration with a mistake, which never compiles, a stand-in.
    const fn layout<const N: usize>(self, fields: &'static Fields<N>) -> Layout {
        let Self { name, docs, base, abi, groups, ops, .. } = self;
        if fields.used == 0 {
            return Layout::from_static(name, docs, base, abi, const { &[stand_in()] }, &[], &[]);
        }
        let (used, rest) = fields.list.split_at(fields.used);
        let padding = rest.split_at(fields.padding).0;
        Layout::from_static(name, docs, base, abi, used, padding, groups).static_with_ops(ops)
    }
}

/// The layout of `S`, which has `N` entries.
pub const fn layout<S: Declared, const N: usize>() -> &'static Layout {
    const { &S::DECLARATION.layout(const { &S::PLACEMENT.fields::<N>(&S::DECLARATION) }) }
}

const fn is_ascending(mut rest: &[Placed]) -> bool {
    let mut end = 0;
    while let [placed, others @ ..] = rest {
        if let Placed::At(bits) = placed {
            if bits.offset() < end {
                return false;
            }
            end = bits.end();
        }
        rest = others;
    }
    true
}

/// `placed`, with a fault at both fields of each overlap.
const fn refuse_overlaps<const N: usize>(entries: &[Entry], placed: &[Placed; N]) -> [Placed; N] {
    let (mut result, mut index) = (*placed, 0);
    while index < N {
        let mut other = 0;
        while other < index {
            if let (Placed::At(bits), Placed::At(other_bits)) = (&placed[index], &placed[other])
                && let Err(fault) = check_overlap(*bits, entries[other].name, *other_bits)
                && let Err(mirror) = check_overlap(*other_bits, entries[index].name, *bits)
            {
                result[index] = Placed::Refused(entries[index].name, fault);
                result[other] = Placed::Refused(entries[other].name, mirror);
            }
            other += 1;
        }
        index += 1;
    }
    result
}

/// What [`Placement::fields`] gives. It is a constant of its own, so that the layout can borrow it for `'static`.
struct Fields<const N: usize> {
    list: [FieldLayout; N],
    used: usize,
    padding: usize,
}

/// Has the empty name, which no real field can.
const fn stand_in() -> FieldLayout {
    let Ok(bits) = BitRange::new(0, 1, 8) else { panic!("bit 0 lies in every base") };
    FieldLayout::from_static(0, "", "", FieldType::bool(), bits, true)
}
