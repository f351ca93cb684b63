//! States a claim as a search for a counterexample, on top of `Layout::smt`.

use super::Law;
use super::execute::{End, Execution};
use super::term::{Terms, WORD, Word, all, any, concat};
use crate::{Accessor, Input, Op, Panic};
use evm_bitfield_core::{FieldLayout, Kind, Layout};

/// A claim holds if the assumption can hold, and never does together with `wrong`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Query {
    pub(super) input_count: usize,
    pub(super) definitions: String,
    pub(super) assumption: String,
    pub(super) wrong: String,
}

/// Calls a layout's definitions on whole stack words, whose bits above the base may be dirty.
pub(super) struct Definitions {
    pub(super) layout: Layout,
    sanitize: String,
    /// The read, the write and the range of each field.
    fields: Vec<[String; 3]>,
}

impl Definitions {
    pub(super) fn new(layout: &Layout) -> Self {
        let symbols = layout.smt_symbols();
        let fields = symbols.fields.into_iter().map(|s| [s.get, s.with, s.in_range]).collect();
        Self { layout: layout.clone(), sanitize: symbols.sanitize, fields }
    }

    fn base_of(&self, word: Word) -> String {
        format!("((_ extract {} 0) {word})", self.layout.base() - 1)
    }

    /// The arguments that say which bits are meant. `index` is for arrays.
    fn place(&self, field: &FieldLayout, word: Word, index: Word) -> String {
        match field.kind() {
            Kind::Array { .. } => format!("{} {index}", self.base_of(word)),
            _ => self.base_of(word),
        }
    }

    fn get(&self, field: &FieldLayout, word: Word, index: Word) -> String {
        format!("({} {})", self.fields[field.id() as usize][0], self.place(field, word, index))
    }

    fn with(&self, field: &FieldLayout, word: Word, index: Word, value: Word) -> String {
        let with = &self.fields[field.id() as usize][1];
        let written = format!("({with} {} {value})", self.place(field, word, index));
        match self.layout.base() {
            256 => written,
            base => format!("(concat ((_ extract 255 {base}) {word}) {written})"),
        }
    }

    fn in_range(&self, field: &FieldLayout, value: Word) -> String {
        format!("({} {value})", self.fields[field.id() as usize][2])
    }

    fn sanitize(&self, word: Word) -> String {
        let spare = 256 - self.layout.base();
        format!("((_ zero_extend {spare}) ({} {}))", self.sanitize, self.base_of(word))
    }

    /// That on every path the code does what `accessor` must.
    pub(super) fn code(&self, accessor: &Accessor<'_>, execution: Execution) -> Query {
        let Execution { mut terms, paths } = execution;
        let duty = self.duty(accessor, &mut terms);
        let wrong =
            paths.iter().map(|(taken, end)| format!("(and {taken} (not {}))", duty.met(end)));
        Query {
            input_count: accessor.inputs().len(),
            wrong: any(wrong),
            definitions: terms.into_script(),
            assumption: duty.assumption,
        }
    }

    fn duty(&self, accessor: &Accessor<'_>, terms: &mut Terms) -> Duty {
        let op = accessor.op();
        let Operands { word, index, mut writes } = Operands::of(accessor);
        let constants = accessor.constants().iter();
        writes.extend(constants.map(|&(field, value)| (field, Word::ZERO, Word::Known(value))));
        let mut checked: Vec<_> = writes.iter().map(|&(field, _, value)| (field, value)).collect();
        let written = writes.into_iter().fold(word, |word, (field, index, value)| {
            terms.word(self.with(field, word, index, value))
        });

        let (mut assumption, mut result) = ("true".into(), written);
        match op {
            Op::Get | Op::Test | Op::GetAt => {
                let field = accessor.fields()[0];
                result = terms.word(self.get(field, word, index));
                checked.extend(is_enum(field).then_some((field, result)));
            }
            Op::Set | Op::SetAt | Op::Pack | Op::Update => {}
            Op::SetTruncated | Op::SetTruncatedAt => checked.clear(),
            Op::SetUnchecked | Op::SetUncheckedAt => {
                assumption =
                    all(checked.drain(..).map(|(field, value)| self.in_range(field, value)));
            }
            Op::Sanitize => result = terms.word(self.sanitize(word)),
        }

        let fit = |enums| {
            let checked = checked.iter().filter(|(field, _)| is_enum(field) == enums);
            all(checked.map(|&(field, value)| self.in_range(field, value)))
        };
        let inside = all(op.is_indexed().then(|| inside(accessor.fields()[0], index)));
        // A bad index reverts whatever the value, so the caller promises nothing then.
        let assumption = format!("(=> {inside} {assumption})");
        let checks = [
            (Panic::BadIndex, inside),
            (Panic::OutOfRange, fit(false)),
            (Panic::InvalidVariant, fit(true)),
        ];
        let checks = checks.map(|(panic, passes)| (panic, terms.condition(passes)));
        Duty { assumption, checks, result, is_test: op == Op::Test }
    }

    /// That `law` holds for `field`.
    pub(super) fn law(&self, law: Law, field: &FieldLayout) -> Query {
        let [word, index, value] = [0, 1, 2].map(Word::Input);
        let mut terms = Terms::default();
        let read = terms.word(self.get(field, word, index));
        let written = terms.word(self.with(field, word, index, value));
        let mut assumptions = vec![inside(field, index)];
        let holds = match law {
            Law::WriteReadsBack => {
                assumptions.push(self.in_range(field, value));
                format!("(= {} {value})", self.get(field, written, index))
            }
            Law::WriteKeepsOtherBits => all(field.elements().enumerate().map(|(at, element)| {
                let others = Word::Known(!element.shifted_mask());
                let kept = format!("(= (bvand {written} {others}) (bvand {word} {others}))");
                format!("(=> (= {index} {}) {kept})", Word::of(at))
            })),
            // A read of an enum checks its range, so what is left to show is that it fits the bits.
            Law::ReadIsInRange if is_enum(field) => {
                format!("(bvule {read} {})", Word::Known(field.scalar().mask()))
            }
            Law::ReadIsInRange => self.in_range(field, read),
            Law::SanitizeKeepsField => {
                let clean = terms.word(self.sanitize(word));
                let kept = match field.scalar().kind() {
                    Kind::Nested(inner) => {
                        format!("(bvand {read} {})", Word::Known(inner.used_mask()))
                    }
                    _ => read.to_string(),
                };
                format!("(= {} {kept})", self.get(field, clean, index))
            }
        };
        Query {
            input_count: 3,
            definitions: terms.into_script(),
            assumption: all(assumptions),
            wrong: format!("(not {holds})"),
        }
    }
}

impl Query {
    /// Declares the inputs and defines the terms.
    pub(super) fn preamble(&self) -> String {
        let inputs = (0..self.input_count).map(Word::Input);
        let declarations = inputs.map(|input| format!("(declare-const {input} {WORD})\n"));
        declarations.chain([self.definitions.clone()]).collect()
    }
}

/// The inputs of an accessor, by what they are for.
struct Operands<'a> {
    word: Word,
    index: Word,
    /// A field, the index of an element, and the value.
    writes: Vec<(&'a FieldLayout, Word, Word)>,
}

impl<'a> Operands<'a> {
    fn of(accessor: &Accessor<'a>) -> Self {
        let mut operands = Self { word: Word::ZERO, index: Word::ZERO, writes: Vec::new() };
        for (input, item) in accessor.inputs().iter().zip((0..).map(Word::Input)) {
            match input {
                Input::Word => operands.word = item,
                Input::Index => operands.index = item,
                Input::Value(element) => {
                    let field = &accessor.layout().fields()[element.id() as usize];
                    let fixed = (element.offset() - field.offset()) / element.width();
                    let indexed = accessor.op().is_indexed();
                    let index = if indexed { operands.index } else { Word::of(fixed as usize) };
                    operands.writes.push((field, index, item));
                }
            }
        }
        operands
    }
}

/// What an accessor must do.
struct Duty {
    /// What the caller promises.
    assumption: String,
    /// Conditions to meet. The first that fails decides the revert.
    checks: [(Panic, String); 3],
    result: Word,
    /// Whether only zero or not matters.
    is_test: bool,
}

impl Duty {
    /// Whether `end` is the right one.
    fn met(&self, end: &End) -> String {
        let (result, zero) = (self.result, Word::ZERO);
        let bytes = |panic: Panic| format!("#x{}", alloy_primitives::hex::encode(panic.data()));
        let (on_success, data) = match end {
            End::Returned(word) if self.is_test => {
                (format!("(= (= {word} {zero}) (= {result} {zero}))"), None)
            }
            End::Returned(word) => (format!("(= {word} {result})"), None),
            End::Reverted(data) if data.len() == Panic::OutOfRange.data().len() => {
                ("false".into(), Some(concat(data.iter().cloned())))
            }
            End::Reverted(_) | End::Misbehaved | End::Lost(..) => return "false".into(),
        };
        self.checks.iter().rev().fold(on_success, |later, (panic, passes)| match &data {
            Some(data) => format!("(ite {passes} {later} (= {data} {}))", bytes(*panic)),
            None => format!("(and {passes} {later})"),
        })
    }
}

fn is_enum(field: &FieldLayout) -> bool {
    matches!(field.scalar().kind(), Kind::Enum(_))
}

/// Whether `index` is that of an element. A scalar is its own element 0.
fn inside(field: &FieldLayout, index: Word) -> String {
    format!("(bvult {index} {})", Word::of((field.width() / field.scalar().width()) as usize))
}
