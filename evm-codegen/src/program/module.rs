//! A program in memory: functions of the IR, with their names, types and fields.

use crate::ir::{Action, FieldId, Function, Operand, Span, Type, ValueMap};
use evm_bitfield_core::{FieldLayout, FieldSpec, FieldType, Layout};
use std::collections::HashMap;

#[derive(Clone, Debug, Default)]
pub(super) struct Module {
    pub(super) routines: Vec<Routine>,
    pub(super) fields: Fields,
}

/// A function with its signature.
#[derive(Clone, Debug, Default)]
pub(super) struct Routine {
    pub(super) name: String,
    pub(super) span: Span,
    pub(super) params: Vec<Type>,
    pub(super) returns: Option<Type>,
    pub(super) payable: bool,
    pub(super) body: Function,
    /// Inlining may repeat a name, here and among the locals.
    pub(super) names: ValueMap<String>,
    pub(super) locals: Vec<String>,
    /// What the text declares, until the verifier fills in the rest.
    pub(super) types: ValueMap<Type>,
}

impl Routine {
    pub(super) fn is_external(&self) -> bool {
        !self.name.starts_with('_')
    }

    /// Such as `promote(address,uint256)`.
    pub(super) fn signature(&self) -> String {
        let types: Vec<_> = self.params.iter().map(|ty| ty.abi_name()).collect();
        format!("{}({})", self.name, types.join(","))
    }

    pub(super) fn selector(&self) -> u32 {
        selector(&self.signature())
    }

    /// What each statement does, and where.
    pub(super) fn actions(&self) -> impl Iterator<Item = (Action, Span)> {
        let insts = self.body.blocks.iter().flat_map(|block| block.iter());
        insts.filter_map(|(inst, span)| Some((inst.action()?, span)))
    }

    /// The callee and the place of each internal call.
    pub(super) fn calls(&self) -> impl Iterator<Item = (usize, Span)> {
        self.actions().filter_map(|(action, span)| match action {
            Action::Call(callee) => Some((callee, span)),
            _ => None,
        })
    }
}

impl Module {
    pub(super) fn actions(&self) -> impl Iterator<Item = (Action, Span)> {
        self.routines.iter().flat_map(Routine::actions)
    }

    /// The routines, each after those that it calls. Any that lead to recursion are missing.
    pub(super) fn callees_first(&self) -> Vec<usize> {
        let mut callers = vec![Vec::new(); self.routines.len()];
        let mut waiting = vec![0; self.routines.len()];
        for (caller, routine) in self.routines.iter().enumerate() {
            for (callee, _) in routine.calls() {
                callers[callee].push(caller);
                waiting[caller] += 1;
            }
        }
        let mut order: Vec<_> = (0..waiting.len()).filter(|&index| waiting[index] == 0).collect();
        let mut done = 0;
        while let Some(&callee) = order.get(done) {
            for &caller in &callers[callee] {
                waiting[caller] -= 1;
                if waiting[caller] == 0 {
                    order.push(caller);
                }
            }
            done += 1;
        }
        order
    }

    /// For each routine, whether an external one calls it, however indirectly.
    pub(super) fn called(&self) -> Vec<bool> {
        let mut called = vec![false; self.routines.len()];
        for index in self.callees_first().into_iter().rev() {
            if called[index] || self.routines[index].is_external() {
                self.routines[index].calls().for_each(|(callee, _)| called[callee] = true);
            }
        }
        called
    }
}

pub(super) fn selector(signature: &str) -> u32 {
    let [a, b, c, d, ..] = alloy_primitives::keccak256(signature).0;
    u32::from_be_bytes([a, b, c, d])
}

/// The index of the local that a read or a write names.
pub(super) fn local_index(address: Operand) -> usize {
    address.constant().expect("a local's address is its index").to()
}

/// The fields that a program names, each at its bits in the outermost word.
#[derive(Clone, Debug, Default)]
pub(super) struct Fields {
    list: Vec<(String, FieldLayout)>,
    by_path: HashMap<String, FieldId>,
}

impl Fields {
    pub(super) fn add(&mut self, path: String, field: impl FnOnce() -> FieldLayout) -> FieldId {
        *self.by_path.entry(path).or_insert_with_key(|path| {
            self.list.push((path.clone(), field()));
            FieldId(self.list.len() - 1)
        })
    }

    /// Some bits of a word, as an unsigned field.
    pub(super) fn bits(&mut self, offset: u32, width: u32) -> FieldId {
        self.add(format!("{offset}..{}", offset + width), || unsigned_field(offset, width))
    }

    /// Such as `Pool.fees[2]`.
    pub(super) fn path(&self, id: FieldId) -> &str {
        &self.list[id.0].0
    }
}

impl std::ops::Index<FieldId> for Fields {
    type Output = FieldLayout;

    fn index(&self, id: FieldId) -> &FieldLayout {
        &self.list[id.0].1
    }
}

pub(super) fn unsigned_field(offset: u32, width: u32) -> FieldLayout {
    let field = FieldSpec::new("u256", FieldType::uint(256)).at(offset, width);
    let layout = Layout::builder("Word", 256).field(field).build();
    layout.expect("the bits lie within a word").fields()[0].clone()
}
