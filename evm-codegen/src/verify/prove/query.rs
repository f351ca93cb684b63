//! States a claim as a search for a counterexample, on top of `Layout::smt`.

use super::{Doubt, Error, Law};
use crate::verify::symbolic::execute::{End, Executor};
use crate::verify::symbolic::term::{Terms, WORD, Word, all, any, concat};
use crate::{Accessor, Fork, Input, Op, Panic};
use alloy_primitives::hex;
use evm_bitfield_core::{FieldLayout, Kind, Layout};

/// A claim holds if the assumption can hold, and never does together with any of `wrong`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Query {
    pub(crate) input_count: usize,
    pub(crate) definitions: String,
    pub(crate) assumption: String,
    pub(crate) wrong: Vec<String>,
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

    /// That on every path `code` does what `accessor` must. Also says why, if a path cannot be followed.
    pub(super) fn code(
        &self,
        accessor: &Accessor<'_>,
        code: &[u8],
        fork: Fork,
    ) -> Result<(Query, Option<Doubt>), Error> {
        let provable = || Op::ALL.iter().take_while(|&&op| op != Op::GetRaw).map(|op| op.name());
        if provable().all(|name| name != accessor.op().name()) {
            return Err(crate::Error::unknown("proof of", accessor.op().name(), provable()).into());
        }
        let mut executor = Executor::new(code, fork);
        let (mut assumptions, mut wrong, mut lost) = (Vec::new(), Wrong::default(), None);
        for (condition, stack) in cases(accessor) {
            let duty = self.duty(accessor, &stack, executor.terms());
            assumptions.push(format!("(=> {condition} {})", duty.assumption));
            for (taken, end) in executor.run(stack, condition)? {
                wrong.add(&duty, &taken, &end);
                if let End::Lost(offset, reason) = end {
                    lost.get_or_insert(Doubt::Unfollowed { offset, reason });
                }
            }
        }
        let query = Query {
            input_count: accessor.inputs().len(),
            definitions: executor.terms().script().into(),
            assumption: all(assumptions),
            wrong: wrong.into_conditions(),
        };
        Ok((query, lost))
    }

    fn duty(&self, accessor: &Accessor<'_>, stack: &[Word], terms: &mut Terms) -> Duty {
        let op = accessor.op();
        let Operands { word, index, mut writes } = Operands::of(accessor, stack);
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
            _ => unreachable!("`code` has refused `{op}`"),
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
        let checks = checks.into_iter().filter(|(_, passes)| passes != "true");
        let checks = checks.map(|(panic, passes)| (panic, terms.condition(passes))).collect();
        Duty { assumption, checks, result, is_test: op == Op::Test }
    }

    /// That `law` holds for `field`, or for each of its elements.
    pub(super) fn law(&self, law: Law, field: &FieldLayout) -> Query {
        let [word, value] = [0, 1].map(Word::Input);
        let mut terms = Terms::default();
        let holds = all(field.elements().zip((0..).map(Word::of)).map(|(element, index)| {
            let read = self.get(field, word, index);
            let mut write = || terms.word(self.with(field, word, index, value));
            match law {
                Law::WriteReadsBack => format!("(= {} {value})", self.get(field, write(), index)),
                Law::WriteKeepsOtherBits => {
                    let others = Word::Known(!element.shifted_mask());
                    format!("(= (bvand {} {others}) (bvand {word} {others}))", write())
                }
                Law::ReadIsInRange if is_enum(field) => {
                    format!("(bvule {read} {})", Word::Known(element.mask()))
                }
                Law::ReadIsInRange => self.in_range(field, terms.word(read)),
                Law::SanitizeKeepsField => {
                    let kept = match element.kind() {
                        Kind::Nested(inner) => {
                            format!("(bvand {read} {})", Word::Known(inner.used_mask()))
                        }
                        _ => read,
                    };
                    let clean = terms.word(self.sanitize(word));
                    format!("(= {} {kept})", self.get(field, clean, index))
                }
            }
        }));
        Query {
            input_count: 2,
            definitions: terms.script().into(),
            assumption: all((law == Law::WriteReadsBack).then(|| self.in_range(field, value))),
            wrong: vec![format!("(not {holds})")],
        }
    }
}

/// Stacks that together stand for every input, each with the condition under which it does.
///
/// A shift by an unknown index takes a solver minutes, so each valid index is a case of its own.
fn cases(accessor: &Accessor<'_>) -> Vec<(String, Vec<Word>)> {
    let unknown: Vec<_> = (0..accessor.inputs().len()).map(Word::Input).collect();
    let Some(position) = accessor.inputs().iter().position(|input| *input == Input::Index) else {
        return vec![("true".into(), unknown)];
    };
    let (array, index) = (accessor.fields()[0], unknown[position]);
    let valid = (0..len(array)).map(Word::of).map(|known| {
        let mut stack = unknown.clone();
        stack[position] = known;
        (format!("(= {index} {known})"), stack)
    });
    valid.chain([(format!("(not {})", inside(array, index)), unknown.clone())]).collect()
}

impl Query {
    /// Declares the inputs and defines the terms.
    pub(crate) fn preamble(&self) -> String {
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
    fn of(accessor: &Accessor<'a>, stack: &[Word]) -> Self {
        let mut operands = Self { word: Word::ZERO, index: Word::ZERO, writes: Vec::new() };
        for (input, &item) in accessor.inputs().iter().zip(stack) {
            match input {
                Input::Word => operands.word = item,
                Input::Index => operands.index = item,
                Input::Bits | Input::Amount | Input::Other => {}
                Input::Value(element) => {
                    let field = &accessor.layout().fields()[element.id() as usize];
                    let fixed =
                        element.offset().abs_diff(field.scalar().offset()) / element.width();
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
    checks: Vec<(Panic, String)>,
    result: Word,
    /// Whether only zero or not matters.
    is_test: bool,
}

/// The ways in which code can fail its duty, each as conditions of which one is enough.
///
/// They are searched apart, so that a solver starts from the facts of one path and does not have
/// to learn them bit by bit.
#[derive(Default)]
struct Wrong {
    missed_revert: Vec<String>,
    result: Vec<String>,
    other: Vec<String>,
}

impl Wrong {
    fn add(&mut self, duty: &Duty, taken: &str, end: &End) {
        let (result, zero) = (duty.result, Word::ZERO);
        match end {
            End::Returned(word) => {
                let passes = all(duty.checks.iter().map(|(_, passes)| passes.clone()));
                let differs = if duty.is_test {
                    format!("(distinct (= {word} {zero}) (= {result} {zero}))")
                } else {
                    format!("(distinct {word} {result})")
                };
                if !duty.checks.is_empty() {
                    self.missed_revert.push(format!("(and {taken} (not {passes}))"));
                }
                self.result.push(format!("(and {taken} {passes} {differs})"));
            }
            End::Reverted(data) if data.len() == Panic::OutOfRange.data().len() => {
                let data = concat(data.iter().cloned());
                let right = duty.checks.iter().rfold("false".into(), |later, (panic, passes)| {
                    format!("(ite {passes} {later} (= {data} #x{}))", hex::encode(panic.data()))
                });
                self.other.push(format!("(and {taken} (not {right}))"));
            }
            End::Reverted(_) | End::Misbehaved | End::Lost(..) => self.other.push(taken.into()),
        }
    }

    fn into_conditions(self) -> Vec<String> {
        let ways = [self.result, self.missed_revert, self.other];
        ways.into_iter().filter(|way| !way.is_empty()).map(any).collect()
    }
}

fn is_enum(field: &FieldLayout) -> bool {
    matches!(field.scalar().kind(), Kind::Enum(_))
}

fn len(array: &FieldLayout) -> usize {
    (array.width() / array.scalar().width()) as usize
}

fn inside(array: &FieldLayout, index: Word) -> String {
    format!("(bvult {index} {})", Word::of(len(array)))
}
