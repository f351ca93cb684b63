//! What a bound function must do in one case, and the conditions under which a path has each fault.

use super::Fault;
use super::function::{Case, Returned, Seen, clean, variants};
use crate::{Binding, Mode, Operation, Origin, Place, Primitive, Receiver, Revert, Role, Target};
use evm_bitfield_codegen::Panic;
use evm_bitfield_codegen::symbolic::{Bit, Byte, Path, Space, Terms, Word, Write};
use evm_bitfield_core::{FieldLayout, Kind, U256};

/// A way to go wrong. The order is that in which they are looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Breach {
    WrongResult,
    Corrupts,
    /// Dirt in an argument changes the field itself.
    WrongWhenDirty,
    WrongError,
    Truncates,
    Refuses,
    BadIndex,
    ExtraWrite,
}

impl Breach {
    pub(super) const fn fault(self) -> Fault {
        match self {
            Self::WrongResult | Self::WrongWhenDirty | Self::WrongError => Fault::WrongResult,
            Self::Corrupts => Fault::Corrupts,
            Self::Truncates => Fault::Truncates,
            Self::Refuses => Fault::Refuses,
            Self::BadIndex => Fault::BadIndex,
            Self::ExtraWrite => Fault::ExtraWrite,
        }
    }
}

/// One scalar that is read or written.
pub(super) struct Part {
    pub(super) field: FieldLayout,
    /// Whether its value gives no cause to refuse.
    is_valid: Bit,
    /// Whether its argument has no dirt.
    is_clean: Bit,
}

pub(super) struct Duty<'a> {
    pub(super) binding: &'a Binding,
    pub(super) case: Case,
    /// The slot of the word, if it is in storage.
    pub(super) slot: Option<(Space, Word)>,
    /// The word as it arrives, with any dirt.
    pub(super) raw_word: Word,
    /// The value of each parameter.
    pub(super) values: Vec<Word>,
    pub(super) parts: Vec<Part>,
    /// Each result, or the one new word.
    pub(super) expected: Vec<Word>,
    /// What the caller promises.
    pub(super) assumption: Bit,
    /// Whether the function must succeed.
    pub(super) is_valid: Bit,
    /// Whether it may succeed. A getter may give the bits of an invalid variant as a plain number.
    pub(super) is_tolerated: Bit,
    pub(super) is_clean: Bit,
    /// Whether each argument of a Solidity enum is a variant. Only assembly makes one that is not,
    /// and then it is only required to leave other bits alone.
    is_defined: Bit,
}

impl<'a> Duty<'a> {
    pub(super) fn new(
        terms: &mut Terms,
        binding: &'a Binding,
        case: Case,
        slot: Option<(Space, Word)>,
    ) -> Self {
        let (mut values, mut cleans, mut defined) = (Vec::new(), Vec::new(), Vec::new());
        for (operand, &raw) in binding.parameters.iter().zip(&case.arguments) {
            let value = match operand.primitive {
                _ if operand.role == Role::Word && slot.is_some() => raw,
                Primitive::Enum(count) => {
                    defined.push(terms.within(raw, variants(count)));
                    raw
                }
                primitive => clean(terms, primitive, raw),
            };
            values.push(value);
            cleans.push(terms.equal(value, raw));
        }
        let raw_word = match (slot, &binding.receiver) {
            (Some((space, slot)), _) => terms.stored(space, slot),
            (None, Receiver::Value | Receiver::Memory { .. }) => case.arguments[0],
            (None, _) => Word::ZERO,
        };
        let mut duty = Self {
            is_clean: terms.all(cleans.iter().copied()),
            is_defined: terms.all(defined),
            binding,
            case,
            slot,
            raw_word,
            values,
            parts: Vec::new(),
            expected: Vec::new(),
            assumption: Bit::TRUE,
            is_valid: Bit::FALSE,
            is_tolerated: Bit::FALSE,
        };
        if let Some(indices) = duty.case.indices.clone() {
            duty.expect(terms, &indices, &cleans);
        }
        if binding.mode == Mode::Unchecked {
            duty.assumption = duty.is_valid;
        }
        duty
    }

    /// The type of the word where it arrives.
    fn word_type(&self) -> Primitive {
        let word = self.binding.parameters.first().filter(|operand| operand.role == Role::Word);
        word.map_or(Primitive::Uint(256), |operand| operand.primitive)
    }

    pub(super) fn is_write(&self) -> bool {
        !matches!(self.binding.operation, Operation::Get | Operation::Valid)
    }

    fn expect(&mut self, terms: &mut Terms, indices: &[u32], cleans: &[Bit]) {
        let (binding, word) = (self.binding, clean(terms, self.word_type(), self.raw_word));
        let locate = |target: &Target| {
            let field = target.locate(|at| indices[at]).expect("a case's indices are valid");
            if target.raw { field.raw() } else { field }
        };
        let (mut writes, mut required) = (Vec::<(FieldLayout, Write, Bit)>::new(), Vec::new());
        let subtract = binding.operation == Operation::Sub;
        match binding.operation {
            Operation::Get => {
                for (target, result) in binding.targets.iter().zip(&binding.results) {
                    let field = locate(target);
                    let value = terms.get(&field, word);
                    let is_valid = terms.is_variant(&field, value);
                    if binding.origin == Origin::Generator
                        || matches!(result.primitive, Primitive::Enum(_))
                    {
                        required.push(is_valid);
                    }
                    self.expected.push(negate(terms, target, value));
                    self.parts.push(Part { field, is_valid, is_clean: Bit::TRUE });
                }
            }
            Operation::Valid => {
                let beyond = terms.equal_under(word, Word::ZERO, !binding.layout.base_mask());
                let within = terms.is_valid(&binding.layout, word);
                let is_valid = terms.both(beyond, within);
                self.expected.push(terms.flag(is_valid));
            }
            Operation::Sanitize => self.expected.push(terms.mask(word, binding.layout.used_mask())),
            Operation::Add | Operation::Sub if binding.targets.is_empty() => {
                for field in binding.layout.fields().iter().flat_map(FieldLayout::elements) {
                    let amount = terms.get(&field, self.values[1]);
                    let write = terms.offset(&field, word, amount, subtract);
                    writes.push((field, write, cleans[1]));
                }
            }
            Operation::Set | Operation::Pack | Operation::Add | Operation::Sub => {
                for target in &binding.targets {
                    let (field, value) = (locate(target), self.value(terms, target.value));
                    let value = negate(terms, target, value);
                    let write = match binding.operation {
                        Operation::Add | Operation::Sub => {
                            terms.offset(&field, word, value, subtract)
                        }
                        _ => terms.write(&field, value),
                    };
                    let is_clean = if let Place::Parameter(at) = target.value {
                        cleans[at]
                    } else {
                        Bit::TRUE
                    };
                    writes.push((field, write, is_clean));
                }
            }
        }
        if self.is_write() && self.expected.is_empty() {
            let store =
                |word, (field, write, _): &(_, Write, _)| terms.set_bits(field, word, write.bits);
            self.expected.push(writes.iter().fold(word, store));
        }
        for (field, write, is_clean) in writes {
            let is_valid = if binding.mode == Mode::Truncate { Bit::TRUE } else { write.is_taken };
            required.push(is_valid);
            self.parts.push(Part { field, is_valid, is_clean });
        }
        self.is_valid =
            terms.all(self.parts.iter().map(|part| part.is_valid).chain([self.is_defined]));
        self.is_tolerated = terms.all(required.into_iter().chain([self.is_defined]));
    }

    fn value(&self, terms: &mut Terms, place: Place) -> Word {
        match place {
            Place::Parameter(at) => self.values[at],
            Place::Constant(value) => terms.known(value),
            Place::Result(_) => unreachable!("only a getter's values are results"),
        }
    }

    /// The revert data of the tag's `else`.
    pub(super) fn error(&self, terms: &mut Terms, error: &Revert) -> Vec<Byte> {
        let mut data = terms.bytes(&error.selector);
        data.extend(error.words.iter().flat_map(|&place| Byte::of(self.value(terms, place))));
        data
    }

    /// What is to be compared with [`expected`](Self::expected), without dirt.
    pub(super) fn actual(&self, terms: &mut Terms, path: &Path, returned: &Returned) -> Vec<Word> {
        let in_place = match (self.slot, returned.member) {
            _ if !returned.results.is_empty() => {
                let results = self.binding.results.iter().zip(&returned.results);
                return results
                    .map(|(operand, &raw)| clean(terms, operand.primitive, raw))
                    .collect();
            }
            (Some((space, slot)), _) => path.effects.load(terms, space, slot),
            (None, member) => member.unwrap_or(self.raw_word),
        };
        vec![clean(terms, self.word_type(), in_place)]
    }

    /// Each way in which a call that ends as `path` does may be wrong, and the condition for it.
    pub(super) fn breaches(
        &self,
        terms: &mut Terms,
        path: &Path,
        seen: &Seen,
    ) -> Vec<(Breach, Bit)> {
        let mut breaches = match seen {
            Seen::Returned(_) | Seen::Misshapen(_) if self.case.indices.is_none() => {
                vec![(Breach::BadIndex, Bit::TRUE)]
            }
            Seen::Returned(returned) => self.breaches_of_success(terms, path, returned),
            Seen::Misshapen(_) => vec![(Breach::WrongResult, Bit::TRUE)],
            Seen::Refused(data) => {
                let is_right = self.is_right_error(terms, data.as_deref());
                let wrong = terms.all([!self.is_valid, self.is_defined, !is_right]);
                vec![(Breach::Refuses, self.is_valid), (Breach::WrongError, wrong)]
            }
            Seen::Lost(_) => Vec::new(),
        };
        let taken = path.taken(terms);
        for (_, condition) in &mut breaches {
            *condition = terms.all([*condition, taken, self.assumption]);
        }
        breaches.retain(|&(_, condition)| condition != Bit::FALSE);
        breaches
    }

    fn breaches_of_success(
        &self,
        terms: &mut Terms,
        path: &Path,
        returned: &Returned,
    ) -> Vec<(Breach, Bit)> {
        let actual = self.actual(terms, path, returned);
        let same: Vec<_> =
            actual.iter().zip(&self.expected).map(|(&a, &b)| terms.equal(a, b)).collect();
        let wrong = !terms.all(same);
        let mut spills = Bit::FALSE;
        if self.is_write() && wrong != Bit::FALSE {
            let (actual, expected) = (actual[0], self.expected[0]);
            let own =
                self.parts.iter().fold(U256::ZERO, |mask, part| mask | part.field.shifted_mask());
            let mut changed = vec![!terms.equal_under(actual, expected, !own)];
            // Where several fields are written, a good value's field is a neighbour of the others.
            for part in self.parts.iter().filter(|_| self.parts.len() > 1) {
                let same = terms.equal_under(actual, expected, part.field.shifted_mask());
                changed.push(terms.all([part.is_valid, part.is_clean, !same]));
            }
            spills = terms.any(changed);
        }
        let is_proper = terms.both(self.is_tolerated, self.is_clean);
        let strays: Vec<_> =
            self.strays(terms, path, returned).into_iter().map(|it| it.happens).collect();
        vec![
            (Breach::WrongResult, terms.both(is_proper, wrong)),
            (Breach::Corrupts, terms.both(!is_proper, spills)),
            (
                Breach::WrongWhenDirty,
                terms.all([self.is_tolerated, !self.is_clean, wrong, !spills]),
            ),
            (Breach::Truncates, terms.all([!self.is_tolerated, self.is_defined, !spills])),
            (Breach::ExtraWrite, terms.any(strays)),
        ]
    }

    /// Each place that `path` may change, and must not.
    pub(super) fn strays(&self, terms: &mut Terms, path: &Path, returned: &Returned) -> Vec<Stray> {
        let mut strays = Vec::new();
        for &(name, before, after) in &returned.memory {
            strays.push(Stray { place: Err(name), after, happens: !terms.equal(before, after) });
        }
        if let (Some(after), [result, ..]) = (returned.member, &self.binding.results[..]) {
            // A write that returns a struct may have changed the one that it was given.
            let is_alias = self.is_write() && !result.access.is_empty();
            let allowed = if is_alias { returned.results[0] } else { self.raw_word };
            let [kept, returned] = [self.raw_word, allowed].map(|word| terms.equal(word, after));
            let happens = terms.both(!kept, !returned);
            strays.push(Stray { place: Err("the struct in memory"), after, happens });
        }
        let own = self.slot.filter(|_| returned.results.is_empty());
        for store in &path.effects.stores {
            let is_own =
                own.filter(|own| own.0 == store.space).map(|own| terms.equal(own.1, store.slot));
            if is_own != Some(Bit::TRUE) {
                let place = (store.space, store.slot);
                let before = terms.stored(store.space, store.slot);
                let after = path.effects.load(terms, store.space, store.slot);
                let changed = !terms.equal(before, after);
                let happens = terms.both(!is_own.unwrap_or(Bit::FALSE), changed);
                strays.push(Stray { place: Ok(place), after, happens });
            }
        }
        strays
    }

    /// Whether `data` is right for an invalid input. `None` is a halt.
    fn is_right_error(&self, terms: &mut Terms, data: Option<&[Byte]>) -> Bit {
        let errors = self.errors(terms);
        let Some(data) = data else { return errors.is_empty().into() };
        let right: Vec<_> = errors
            .iter()
            .map(|(applies, error)| {
                let same = terms.equal_bytes(data, error);
                terms.both(*applies, same)
            })
            .collect();
        if errors.is_empty() { Bit::TRUE } else { terms.any(right) }
    }

    /// The revert data that an invalid input may give, each with the condition under which it may.
    /// If there are none, any will do.
    pub(super) fn errors(&self, terms: &mut Terms) -> Vec<(Bit, Vec<Byte>)> {
        let declared = self.binding.error.as_ref().map(|error| self.error(terms, error));
        if self.binding.origin != Origin::Generator {
            return declared.map(|data| (Bit::TRUE, data)).into_iter().collect();
        }
        if self.case.indices.is_none() {
            return vec![(Bit::TRUE, terms.bytes(&Panic::BadIndex.data()))];
        }
        let error = |(at, part): (usize, &Part)| {
            let data = match (
                part.field.kind(),
                self.binding.targets.get(at).and_then(|it| it.error.as_ref()),
            ) {
                (Kind::Enum(_), _) => terms.bytes(&Panic::InvalidVariant.data()),
                (_, Some(error)) => self.error(terms, error),
                (_, None) => {
                    declared.clone().unwrap_or_else(|| terms.bytes(&Panic::OutOfRange.data()))
                }
            };
            (!part.is_valid, data)
        };
        self.parts.iter().enumerate().map(error).collect()
    }
}

/// A change of some place other than the word.
pub(super) struct Stray {
    /// A slot, or the name of some memory.
    pub(super) place: Result<(Space, Word), &'static str>,
    pub(super) after: Word,
    pub(super) happens: Bit,
}

fn negate(terms: &mut Terms, target: &Target, value: Word) -> Word {
    if target.negated { terms.xor(value, Word::ONE) } else { value }
}
