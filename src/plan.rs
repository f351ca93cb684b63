//! Places the fields of a declaration in a constant, by core's rules.
//!
//! Placing never panics. Each field has a constant of its own, spanned at it, that raises its
//! fault: so all mistakes show in one run, each once, and what uses the type still compiles.

use crate::slot::Slot;
use core::mem;
use evm_bitfield_core::__private::{BitRange, Fault, Placer, Request, check_overlap, is_padding};
use evm_bitfield_core::{Abi, CPacking, FieldLayout, FieldType, Group, Layout, Position};

/// A `#[bitfield]` struct. rustc evaluates an associated constant only where it is used.
pub trait Declared {
    /// What was written.
    const DECLARATION: Declaration;
    /// [`plan`] or [`sound_plan`].
    const PLAN: &'static Plan;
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

/// What few fields have.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Extras {
    pub private: bool,
    /// The macro has refused the position.
    pub misplaced: bool,
    pub whole_bytes: bool,
    pub align: Option<i128>,
    pub packed: bool,
}

/// What became of a field.
#[derive(Clone, Copy, Debug)]
pub enum Placed {
    /// It has these bits.
    At(BitRange),
    /// It breaks a rule.
    Refused(Fault<'static>),
    /// Its mistake, or the one that it follows from, is reported elsewhere.
    Skipped,
}

/// What became of each field of a declaration, padding included.
#[derive(Debug)]
pub struct Plan<List: ?Sized = [Placed]> {
    declaration: Declaration,
    whole: Result<(), Fault<'static>>,
    placed: List,
}

impl<const N: usize> Plan<[Placed; N]> {
    const fn new(declaration: Declaration) -> Self {
        let mut placer = Placer::new(declaration.base, declaration.packing);
        let mut placed = [Placed::Skipped; N];
        let (mut index, mut end, mut ascending) = (0, 0, true);
        while index < N {
            placed[index] = place(&mut placer, &declaration.entries[index]);
            if let Placed::At(bits) = placed[index] {
                ascending &= bits.offset() >= end;
                end = bits.end();
            }
            index += 1;
        }
        // Comparing all pairs is slow in a constant, and most layouts need none of it.
        if !ascending {
            placed = refuse_overlaps(declaration.entries, &placed);
        }
        Self { declaration, whole: placer.finish(), placed }
    }
}

impl Plan {
    /// Raises the fault of the whole layout, which only a C layout can have.
    #[track_caller]
    pub const fn check(&self) {
        if let Err(fault) = self.whole {
            fault.raise(self.declaration.name);
        }
    }

    /// Raises the fault of field `index`.
    #[track_caller]
    pub const fn check_field(&self, index: usize) {
        if let Placed::Refused(fault) = &self.placed[index] {
            fault.raise(self.declaration.entries[index].name);
        }
    }

    /// The bits of field `index`; for one that has none, and so never compiles, a stand-in.
    pub(crate) const fn slot(&self, index: usize) -> Slot {
        let entry = &self.declaration.entries[index];
        let shape = entry.ty.shape();
        match (&self.placed[index], shape.array_len()) {
            (Placed::At(bits), None) => Slot::new(entry.name, shape, bits.offset(), bits.width()),
            (Placed::At(bits), Some(len)) => {
                Slot::new(entry.name, shape, bits.offset(), bits.width() / len as u32)
            }
            _ => Slot::stand_in(shape),
        }
    }

    /// The fields, then the padding. There are none unless every field has bits.
    const fn fields<const N: usize>(&self) -> Fields<N> {
        let mut fields = Fields { list: [const { stand_in() }; N], used: 0, padding: 0 };
        let mut rest = &self.placed;
        while let [placed, others @ ..] = rest {
            let Placed::At(_) = placed else { return fields };
            rest = others;
        }
        fields.used = self.describe(false, &mut fields.list);
        if fields.used < N {
            fields.padding = self.describe(true, fields.list.split_at_mut(fields.used).1);
        }
        fields
    }

    /// Fills `list` with the fields or the padding, and counts them.
    const fn describe(&self, padding: bool, list: &mut [FieldLayout]) -> usize {
        let (mut index, mut id) = (0, 0);
        while index < self.placed.len() {
            let Entry { name, docs, ty, extras, .. } = &self.declaration.entries[index];
            if let Placed::At(bits) = self.placed[index]
                && is_padding(name) == padding
                // A C layout's `T : 0` only moves the next field.
                && (!padding || bits.width() != 0)
            {
                let ty = ty.static_clone();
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

    /// The layout; for a declaration with a mistake, which never compiles, a stand-in.
    const fn layout<const N: usize>(&self, fields: &'static Fields<N>) -> Layout {
        let Declaration { name, docs, base, abi, groups, .. } = self.declaration;
        if fields.used == 0 {
            return Layout::from_static(name, docs, base, abi, const { &[stand_in()] }, &[], &[]);
        }
        let (used, rest) = fields.list.split_at(fields.used);
        Layout::from_static(name, docs, base, abi, used, rest.split_at(fields.padding).0, groups)
    }
}

/// The plan of `S`, which has `N` entries.
pub const fn plan<S: Declared, const N: usize>() -> &'static Plan {
    const { &Plan::<[Placed; N]>::new(S::DECLARATION) }
}

/// As [`plan`], where the macro saw no fault and gave no field a constant. There can be one all
/// the same if a primitive's name stands for another type.
pub const fn sound_plan<S: Declared, const N: usize>() -> &'static Plan {
    let mut index = 0;
    while index < N {
        plan::<S, N>().check_field(index);
        index += 1;
    }
    plan::<S, N>()
}

/// The layout of `S`, which has `N` entries.
pub const fn layout<S: Declared, const N: usize>() -> &'static Layout {
    const { &S::PLAN.layout(const { &S::PLAN.fields::<N>() }) }
}

const fn place(placer: &mut Placer, entry: &Entry) -> Placed {
    let mut request = Request::new(entry.ty.shape(), entry.position);
    request.padding = is_padding(entry.name);
    if let Some(Extras { misplaced, whole_bytes, align, packed, .. }) = entry.extras {
        if misplaced {
            return Placed::Skipped;
        }
        request = Request { whole_bytes, align, packed, ..request };
    }
    match placer.place(&request) {
        Ok(bits) => Placed::At(bits),
        Err(Fault::AfterOverflow) => Placed::Skipped,
        Err(fault) => Placed::Refused(fault),
    }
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
                (result[index], result[other]) = (Placed::Refused(fault), Placed::Refused(mirror));
            }
            other += 1;
        }
        index += 1;
    }
    result
}

/// What [`Plan::fields`] gives. It must be a constant of its own, to be borrowed for good.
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
