//! How a compiled function is called, and what is seen of one of its paths.

use crate::{Binding, Code, Entry, Mutability, Operation, Primitive, Receiver};
use evm_bitfield_codegen::symbolic::{self, Byte, Call, End, Path, Range, Terms, Unknown, Word};
use evm_bitfield_core::U256;

/// The most combinations of valid indices that are run one by one.
const MAX_CASES: usize = 4096;
const CALLVALUE: u8 = 0x34;

impl Code {
    /// The code for the executor, to which its immutables and the addresses of libraries are unknown.
    /// `None` if one of them is not the data of a push.
    pub fn symbolic(&self) -> Option<symbolic::Code> {
        let immutables = self.immutables.iter().map(|(id, at)| (format!("immutable {id}"), at));
        let links = self.links.iter().map(|at| (format!("library at byte {}", at.start), at));
        let code = symbolic::Code::new(&self.bytes);
        immutables.chain(links).try_fold(code, |code, (name, at)| code.with_hole(&name, at.clone()))
    }
}

/// The value that Solidity sees in a word of this type. The other bits are dirt.
pub(super) fn clean(terms: &mut Terms, primitive: Primitive, word: Word) -> Word {
    match primitive {
        Primitive::Bool => {
            let is_zero = terms.is_zero(word);
            terms.flag(!is_zero)
        }
        Primitive::Bytes(_) => terms.mask(word, U256::MAX << (256 - primitive.bits())),
        // solc never masks an enum: any use of one with upper bits set is a panic.
        Primitive::Enum(_) => word,
        Primitive::Int(bits) => terms.extract(word, 0, bits, true),
        Primitive::Uint(_) | Primitive::Address => terms.extract(word, 0, primitive.bits(), false),
    }
}

/// The values of a Solidity enum with `count` variants.
pub(super) fn variants(count: u32) -> Range {
    Range::new(U256::ZERO, U256::from(count.saturating_sub(1)))
}

/// Input `number`, as any clean word of this type.
fn clean_input(terms: &mut Terms, primitive: Primitive, number: usize) -> Word {
    let range = match primitive {
        Primitive::Int(bits) => Range::signed(bits),
        Primitive::Enum(count) => variants(count),
        Primitive::Bytes(_) => Range::ALL,
        Primitive::Bool | Primitive::Uint(_) | Primitive::Address => {
            Range::unsigned(primitive.bits())
        }
    };
    let input = terms.unknown(Unknown::Input(number), range);
    clean(terms, primitive, input)
}

/// Arguments that stand for a part of all calls.
///
/// A shift by an unknown index takes a solver minutes, so each valid index is a case of its own.
#[derive(Clone, Debug)]
pub(super) struct Case {
    /// A word for each of the binding's parameters, as it is passed.
    pub(super) arguments: Vec<Word>,
    /// The value of each parameter that is an index, or `None` if one is past its end.
    pub(super) indices: Option<Vec<u32>>,
    /// What the harness puts in the caller's memory.
    pub(super) guards: Vec<Word>,
}

impl Case {
    /// Cases that together stand for every call, with dirty arguments or only with clean ones.
    pub(super) fn all(
        terms: &mut Terms,
        binding: &Binding,
        dirty: bool,
    ) -> Result<Vec<Self>, String> {
        let count = binding.parameters.len();
        let argument = |(at, operand): (usize, &crate::Operand)| match binding.receiver {
            Receiver::Storage { .. } if at == 0 => terms.input(at),
            _ if dirty => terms.input(at),
            _ => clean_input(terms, operand.primitive, at),
        };
        let mut arguments: Vec<_> = binding.parameters.iter().enumerate().map(argument).collect();
        let takes_word = matches!(binding.receiver, Receiver::Value | Receiver::Memory { .. });
        if binding.operation == Operation::Valid && takes_word {
            arguments[0] = terms.by_fields(&binding.layout, arguments[0]);
        }
        let guard_count = if binding.site.selector.is_none() { 2 } else { 0 };
        let guards = (count..count + guard_count).map(|at| terms.input(at)).collect();
        let mut valid = vec![Self { arguments, indices: Some(vec![0; count]), guards }];
        let (mut any_valid, mut invalid) = (valid[0].clone(), Vec::new());

        for (at, _) in binding.indices() {
            let lens = binding.targets.iter().flat_map(|target| target.indices());
            let len = lens.filter(|&(other, _)| other == at).map(|(_, len)| len).min().unwrap_or(1);
            let primitive = binding.parameters[at].primitive;
            let (bits, max) = match primitive {
                Primitive::Enum(count) => (256, variants(count).max()),
                _ => (primitive.bits(), U256::MAX >> (256 - primitive.bits())),
            };
            let last = max.min(U256::from(len - 1));
            let mut with = |case: &Self, range| {
                let (mut case, index) = (case.clone(), terms.unknown(Unknown::Input(at), range));
                let dirt = if dirty { terms.input(at) } else { Word::ZERO };
                case.arguments[at] = terms.insert(dirt, 0, bits, index);
                case
            };
            if last < max {
                invalid.push(Self {
                    indices: None,
                    ..with(&any_valid, Range::new(last + U256::ONE, max))
                });
            }
            any_valid = with(&any_valid, Range::new(U256::ZERO, last));
            let all =
                valid.iter().flat_map(|case| (0..=last.to()).map(move |index: u32| (case, index)));
            let fix = |(case, index)| {
                let mut case = with(case, Range::new(U256::from(index), U256::from(index)));
                case.indices.iter_mut().for_each(|indices| indices[at] = index);
                case
            };
            valid = all.take(MAX_CASES + 1).map(fix).collect();
            if valid.len() > MAX_CASES {
                return Err(format!("its indices have more than {MAX_CASES} combinations"));
            }
        }
        valid.extend(invalid);
        Ok(valid)
    }
}

/// A binding and its code.
pub(super) struct Function<'a> {
    pub(super) binding: &'a Binding,
    pub(super) code: symbolic::Code,
    selector: [u8; 4],
}

/// What a call gave back.
pub(super) enum Seen {
    Returned(Returned),
    /// It reverted with this data, or halted.
    Refused(Option<Vec<Byte>>),
    /// It succeeded with this many bytes, which are not its results.
    Misshapen(usize),
    /// The model cannot say, for this reason.
    Lost(String),
}

pub(super) struct Returned {
    /// A word for each of the binding's results, with any dirt.
    pub(super) results: Vec<Word>,
    /// The member of the struct in memory, after the call.
    pub(super) member: Option<Word>,
    /// The caller's other memory: a name, the word before the call, and the word after it.
    pub(super) memory: Vec<(&'static str, Word, Word)>,
}

impl<'a> Function<'a> {
    pub(super) fn new(binding: &'a Binding, entry: &Entry) -> Result<Self, String> {
        let code = entry.code.symbolic().ok_or("an immutable is not the data of a push")?;
        Ok(Self { binding, code, selector: entry.selector })
    }

    pub(super) fn call(&self, terms: &mut Terms, case: &Case) -> Call {
        let mut call =
            Call::new(terms, &self.selector, &[&case.arguments[..], &case.guards].concat());
        call.is_internal = self.binding.site.selector.is_none();
        // An internal function may be reached from a payable one, whatever its own mutability.
        if self.binding.mutability == Mutability::Payable || call.is_internal {
            call.value = terms.context(CALLVALUE).unwrap_or(call.value);
        }
        call
    }

    pub(super) fn see(&self, terms: &mut Terms, case: &Case, path: &Path) -> Seen {
        let data = match &path.end {
            End::Returned(data) => data,
            End::Reverted(data) => return Seen::Refused(Some(data.clone())),
            End::Halted | End::Left(_) => return Seen::Refused(None),
            End::Lost(offset, reason) => {
                return Seen::Lost(format!(
                    "the code cannot be followed past byte {offset}: {reason}"
                ));
            }
            End::Unmodelled(offset, opcode) => {
                return Seen::Lost(format!("`{opcode}` at byte {offset} is not modelled"));
            }
        };
        let is_in_memory = matches!(self.binding.receiver, Receiver::Memory { .. });
        let count = self.binding.results.len();
        let has_alias = self.binding.may_return_its_argument();
        let extra = usize::from(is_in_memory) + usize::from(has_alias);
        let len = 32 * (count + extra + case.guards.len());
        if data.len() < len || data.len() > len && !case.guards.is_empty() {
            return Seen::Misshapen(data.len());
        }
        let mut words = terms.words(&data[..len]).into_iter();
        let results = words.by_ref().take(count).collect();
        let member = if is_in_memory { words.next() } else { None };
        let alias = if has_alias { words.next() } else { None };
        let names = match is_in_memory {
            true => [
                "the memory before the struct",
                "the memory after the struct, another argument or a pointer",
            ],
            false => ["the caller's memory", "the caller's memory, an argument or a pointer"],
        };
        let guards = names.into_iter().zip(&case.guards).zip(words);
        let mut memory: Vec<_> =
            guards.map(|((name, &before), after)| (name, before, after)).collect();
        if !memory.is_empty() {
            memory.push(("the zero slot of memory", Word::ZERO, path.zero_slot));
        }
        // Either a copy or the argument is right, but two functions are the same only if they agree.
        memory.extend(alias.map(|alias| ("which arguments the result points to", alias, alias)));
        Seen::Returned(Returned { results, member, memory })
    }
}
