//! Lowers a function that a user declared: any paths, in any types, with any indices.
//!
//! It is lowered in steps that each have their own forms, so that the choices do not multiply.

mod task;
mod value;

pub use task::{Action, Given, Invalid, Path, Scalar, Stride, Task};

use super::choice::{Choices, explore};
use super::read;
use super::write::{self, Source};
use super::{Sign, arithmetic, index, range, validity};
use crate::Panic;
use crate::ir::{Builder, Function, Inst, Operand};
use evm_bitfield_core::meaning::Formula;
use evm_bitfield_core::{FieldLayout, Kind, U256};

/// One step of a task.
pub(crate) struct Step {
    /// Each takes the task's inputs, and then the word as the steps so far have left it.
    pub(crate) forms: Vec<Function>,
    pub(crate) gives: Gives,
}

/// What the result of a [`Step`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gives {
    /// The step only checks.
    Nothing,
    /// The word for the next step.
    Word,
    /// The output of this position.
    Output(usize),
}

/// What a form is built from.
struct Form<'a> {
    b: &'a Builder,
    choices: &'a mut Choices,
    inputs: &'a [Operand],
    word: Operand,
    task: &'a Task<'a>,
}

/// The steps of `task`: the checks of the indices, those of the values, and then the work.
pub(crate) fn steps(task: &Task<'_>) -> Vec<Step> {
    let mut steps = Vec::new();
    let mut step = |gives, lower: &dyn Fn(&mut Form<'_>) -> Option<Operand>| {
        let mut forms = explore(task.inputs.len() + 1, |b, choices, params| {
            let (&word, inputs) = params.split_last()?;
            lower(&mut Form { b, choices, inputs, word, task })
        });
        if task.invalid == Invalid::RuledOut {
            forms.iter_mut().for_each(remove_checks);
        }
        if gives != Gives::Nothing || forms.iter().all(|form| !form.insts().is_empty()) {
            steps.push(Step { forms, gives });
        }
    };
    let mut strides: Vec<_> = task.paths.iter().flat_map(|path| &path.strides).collect();
    strides.sort_by_key(|stride| stride.input);
    strides.dedup_by_key(|stride| stride.input);
    for stride in strides {
        step(Gives::Nothing, &|form| form.check_index(stride));
    }
    let (last, sign) =
        (Gives::Output(0), if task.action == Action::Sub { Sign::Minus } else { Sign::Plus });
    match (task.action, &task.paths[..]) {
        (Action::Get, paths) => {
            for (at, path) in paths.iter().enumerate() {
                step(Gives::Output(at), &|form| form.get(path, task.outputs[at]));
            }
        }
        (Action::Set | Action::Pack, paths) => {
            for path in paths.iter().filter(|_| task.invalid == Invalid::Refused) {
                step(Gives::Nothing, &|form| form.check_value(path));
            }
            if paths.len() != 1 && paths.iter().all(|path| path.strides.is_empty()) {
                step(last, &|form| Some(form.merge()));
            } else {
                // Two indices may choose one element, and then the later write wins.
                for (at, path) in paths.iter().enumerate() {
                    let gives = if at + 1 == paths.len() { last } else { Gives::Word };
                    step(gives, &|form| Some(form.set(path, at == 0)));
                }
            }
        }
        (Action::Add | Action::Sub, [path, ..]) => step(last, &|form| form.offset(path, sign)),
        (Action::Add | Action::Sub, []) => step(last, &|form| {
            let words = [form.kept_word(), form.inputs[1]];
            arithmetic::of_words(form.b, form.choices, task.layout, sign, words)
        }),
        (Action::Valid, _) => step(last, &|form| Some(form.is_valid())),
        (Action::Sanitize, _) => {
            step(last, &|form| Some(form.b.and(task.layout.used_mask(), form.word)));
        }
    }
    steps
}

fn remove_checks(form: &mut Function) {
    form.blocks[0].retain(|_, inst| !matches!(inst, Inst::RevertIf { .. }));
    form.remove_unused();
}

impl Form<'_> {
    fn input(&self, at: usize) -> (Scalar, Operand) {
        (self.task.inputs[at], self.inputs[at])
    }

    fn clean_input(&self, at: usize) -> Operand {
        self.task.inputs[at].clean(self.b, self.inputs[at])
    }

    /// The word that a write starts from. Its dirt may stay only in a result of the same type.
    fn kept_word(&self) -> Operand {
        match (self.task.action, self.task.inputs.first()) {
            (Action::Pack, _) | (_, None) => 0.into(),
            (_, Some(&ty)) if ty == self.task.outputs[0] => self.word,
            (_, Some(&ty)) => ty.clean(self.b, self.word),
        }
    }

    fn check_index(&mut self, stride: &Stride) -> Option<Operand> {
        if self.task.inputs[stride.input].mask() >= U256::from(stride.len) {
            let is_bad = self.b.gt(self.clean_input(stride.input), stride.len - 1);
            self.b.revert_if(is_bad, Panic::BadIndex);
        }
        Some(0.into())
    }

    fn check_value(&mut self, path: &Path) -> Option<Operand> {
        if let Some(Given::Input(at)) = path.value {
            let (ty, value) = self.input(at);
            let is_enum = range::is_enum(&path.field);
            let panic = if is_enum { Panic::InvalidVariant } else { Panic::OutOfRange };
            self.b.revert_if(value::misfit(self.b, self.choices, &path.field, ty, value), panic);
        }
        Some(0.into())
    }

    /// How many bits the indices move the scalar up, and how many down.
    fn distances(&self, path: &Path) -> [Operand; 2] {
        [false, true].map(|reversed| {
            let strides = path.strides.iter().filter(|stride| stride.reversed == reversed);
            strides.fold(0.into(), |sum, stride| {
                self.b.add(sum, index::stride(self.b, stride.bits, self.clean_input(stride.input)))
            })
        })
    }

    fn get(&mut self, path: &Path, ty: Scalar) -> Option<Operand> {
        let (b, [up, down]) = (self.b, self.distances(path));
        let word = b.shl(down, b.shr(up, self.word));
        let field = &path.field;
        if let Some(is_opposite) = value::is_opposite(path) {
            let set = b.and(field.shifted_mask(), word);
            if is_opposite {
                return Some(b.iszero(set));
            }
            // A caller's branch drops both negations.
            if field.width() > 1 || (ty == Scalar::Bool && self.choices.pick(&[true, false])) {
                return Some(b.iszero(b.iszero(set)));
            }
            return read::get(b, self.choices, &field.raw(), word);
        }
        // A number that can hold any bits of an enum is given them, as a read of a number never fails.
        let holds_any =
            !matches!(ty, Scalar::Enum(_)) && ty.values().covers(field.meaning().readable());
        let raw = (range::is_enum(field) && holds_any).then(|| field.raw());
        read::get(b, self.choices, raw.as_ref().unwrap_or(field), word)
    }

    /// `raw` is the path's field as plain bits.
    fn source<'a>(&mut self, path: &'a Path, raw: &'a FieldLayout) -> Source<'a> {
        match path.value {
            Some(Given::Input(at)) => {
                let input = self.input(at);
                value::source(self.b, self.choices, (path, raw), input, self.task.invalid)
            }
            _ => Source::accepted(self.b, raw, (constant_bits(path) >> raw.offset()).into()),
        }
    }

    fn set(&mut self, path: &Path, is_first: bool) -> Operand {
        let (b, raw) = (self.b, path.field.raw());
        let word = if is_first { self.kept_word() } else { self.word };
        let flag = match path.value {
            Some(Given::Input(at)) => Some(self.input(at)).filter(|&(ty, _)| ty == Scalar::Bool),
            _ if path.strides.is_empty() => {
                return self.merge_into(word, std::slice::from_ref(path));
            }
            _ => None,
        };
        let [up, down] = self.distances(path);
        let offset = b.sub(b.add(raw.offset(), up), down);
        if let Some((_, flag)) = flag
            && value::is_opposite(path) == Some(false)
            && raw.width() == 1
            && self.choices.pick(&[true, false])
        {
            // Set the bit, and flip it back for `false`: one negation cleans the value.
            return b.xor(b.shl(offset, b.iszero(flag)), b.or(word, b.shl(offset, 1)));
        }
        let source = self.source(path, &raw);
        match path.strides.is_empty() {
            true => write::store(b, self.choices, source, word),
            false => index::store_at(b, self.choices, word, source, || offset),
        }
    }

    fn merge(&mut self) -> Operand {
        self.merge_into(self.kept_word(), &self.task.paths)
    }

    /// Writes paths without indices with one clear. A constant's ones need no clearing.
    fn merge_into(&mut self, word: Operand, paths: &[Path]) -> Operand {
        let ones = paths.iter().fold(U256::ZERO, |ones, path| ones | constant_bits(path));
        let all = paths.iter().fold(U256::ZERO, |all, path| all | path.field.shifted_mask());
        let b = self.b;
        let mut word = b.and(!(all & !ones), word);
        for path in paths.iter().filter(|path| matches!(path.value, Some(Given::Input(_)))) {
            let raw = path.field.raw();
            word = b.or(word, self.source(path, &raw).clean_at(b, raw.offset()));
        }
        b.or(word, ones)
    }

    fn offset(&mut self, path: &Path, sign: Sign) -> Option<Operand> {
        let Some(Given::Input(at)) = path.value else { return None };
        let (b, [up, down], word) = (self.b, self.distances(path), self.kept_word());
        let moved = b.shl(down, b.shr(up, word));
        let (operands, bits) = ([moved, self.clean_input(at)], self.task.inputs[at].bits());
        let new = arithmetic::in_field(b, self.choices, &path.field, sign, operands, bits)?;
        Some(match path.strides.is_empty() {
            true => new,
            false => b.xor(b.shl(up, b.shr(down, b.xor(moved, new))), word),
        })
    }

    fn is_valid(&mut self) -> Operand {
        let (b, word, layout) = (self.b, self.word, self.task.layout);
        let mut invalid = b.and(self.task.inputs[0].mask() & !layout.used_mask(), word);
        let mut tests = Vec::new();
        for scalar in validity::scalars(layout) {
            match end_in_place(&scalar) {
                Some(end) => tests.push(b.lt(b.and(scalar.shifted_mask(), word), end)),
                None => invalid = b.or(invalid, validity::invalid(b, &scalar, word)),
            }
        }
        tests.extend((invalid != 0.into()).then(|| b.iszero(invalid)));
        tests.into_iter().reduce(|all, test| b.and(all, test)).unwrap_or(1.into())
    }
}

/// What a constant stores, at its bits. It is zero for any other value.
fn constant_bits(path: &Path) -> U256 {
    let Some(Given::Constant(value)) = path.value else { return U256::ZERO };
    let value = value ^ U256::from(path.negated);
    path.field.set(U256::ZERO, value).expect("a task's constants are valid")
}

/// The least invalid bits, in place, of a plain number that has only an upper bound. Such a field
/// is tested without a shift.
fn end_in_place(scalar: &FieldLayout) -> Option<U256> {
    let meaning = scalar.meaning();
    let (valid, max) = (meaning.valid(), meaning.valid().max.magnitude());
    let is_plain = scalar.kind() == Kind::Uint
        && meaning.formula() == Formula::Unsigned
        && meaning.sentinel().is_none();
    (is_plain && valid.min.magnitude().is_zero() && max < scalar.mask())
        .then(|| (max + U256::ONE) << scalar.offset())
}
