//! The stack and the memory of one path, while it runs.

use super::{Bit, Byte, Effects, End, Path, Terms, Word};
use std::collections::BTreeMap;
use std::ops::Range;

/// Whether there is a next step.
pub(super) type Step<T = ()> = Result<T, End>;

pub(super) const HALTED: End = End::Halted;

/// Memory of this many bytes costs two billion gas, so no call gets past a use of it.
const UNAFFORDABLE: usize = 1 << 25;

pub(crate) const USES_FAR_MEMORY: &str = "it uses memory past the first 1024 bytes";
const READS_UNWRITTEN_MEMORY: &str = "it reads memory that it has not written";
pub(crate) const LOADS_CALLERS_MEMORY: &str =
    "it loads memory that its contract has set, such as the free memory pointer";

#[derive(Clone, Default)]
pub(super) struct Frame {
    /// The offset of the instruction that is running, or ran last.
    pub(super) offset: usize,
    pub(super) next_offset: usize,
    pub(super) branches: Vec<Bit>,
    pub(super) effects: Effects,
    /// How often the path has forked at each offset.
    pub(super) forks: BTreeMap<usize, usize>,
    pub(super) steps: usize,
    /// Whether a harness has begun to call its internal function.
    pub(super) is_entered: bool,
    /// What stands for the size of the calldata from then on, once it has been asked for.
    pub(super) calldata_size: Option<Word>,
    is_fragment: bool,
    /// Nothing lies below a fragment's inputs, so to reach there is to underflow.
    stack: Vec<Word>,
    /// `None` for a byte that has not been written.
    memory: Vec<Option<Byte>>,
}

impl Frame {
    pub(super) fn fragment(stack: Vec<Word>) -> Self {
        Self { is_fragment: true, stack, ..Self::default() }
    }

    pub(super) fn call() -> Self {
        Self::default()
    }

    pub(super) const fn lost(&self, reason: &'static str) -> End {
        End::Lost(self.offset, reason)
    }

    /// How a path ends that runs off the end of the code.
    pub(super) fn finish(&self) -> End {
        match self.stack[..] {
            _ if !self.is_fragment => End::Returned(Vec::new()),
            [result] if self.memory.is_empty() => End::Left(result),
            _ => HALTED,
        }
    }

    pub(super) fn into_path(self, terms: &mut Terms, end: End) -> Path {
        let bytes = self.memory.get(0x60..0x80).unwrap_or_default();
        let bytes: Vec<_> = bytes.iter().map(|byte| byte.unwrap_or(Byte::ZERO)).collect();
        Path { branches: self.branches, end, effects: self.effects, zero_slot: terms.word(&bytes) }
    }

    pub(super) fn pop(&mut self) -> Step<Word> {
        self.stack.pop().ok_or(HALTED)
    }

    /// Pops a constant, or loses the path for `reason`.
    pub(super) fn pop_number(&mut self, terms: &Terms, reason: &'static str) -> Step<usize> {
        Ok(terms.value(self.pop()?).ok_or(self.lost(reason))?.saturating_to())
    }

    pub(super) fn push(&mut self, word: Word) -> Step {
        self.stack.push(word);
        // `Machine` keeps two items below a fragment's inputs.
        let limit = if self.is_fragment { 1022 } else { 1024 };
        if self.stack.len() > limit { Err(HALTED) } else { Ok(()) }
    }

    /// The position of the item that has `above` items on top of it.
    fn under(&self, above: u8) -> Step<usize> {
        self.stack.len().checked_sub(usize::from(above) + 1).ok_or(HALTED)
    }

    pub(super) fn peek(&self, above: u8) -> Step<Word> {
        Ok(self.stack[self.under(above)?])
    }

    pub(super) fn duplicate(&mut self, above: u8) -> Step {
        self.push(self.peek(above)?)
    }

    pub(super) fn swap(&mut self, above: u8) -> Step {
        let (top, other) = (self.under(0)?, self.under(above)?);
        self.stack.swap(top, other);
        Ok(())
    }

    pub(super) const fn memory_len(&self) -> usize {
        self.memory.len()
    }

    /// Grows memory to hold `len` bytes at `offset`.
    fn touch(&mut self, terms: &Terms, offset: Word, len: Option<usize>) -> Step<Range<usize>> {
        let (limit, beyond) = match self.is_fragment {
            true => (1024, USES_FAR_MEMORY),
            false => (1 << 16, "it uses memory past the first 65536 bytes"),
        };
        match (terms.value(offset).map(|offset| offset.saturating_to()), len) {
            (_, Some(0)) => Ok(0..0),
            (Some(offset), Some(len)) if usize::saturating_add(offset, len) <= limit => {
                let end = (offset + len).next_multiple_of(32);
                self.memory.resize(self.memory.len().max(end), None);
                Ok(offset..offset + len)
            }
            (Some(offset), Some(len)) if offset.max(len) >= UNAFFORDABLE => Err(HALTED),
            (Some(_), Some(_)) => Err(self.lost(beyond)),
            _ => Err(self.lost("a place in memory depends on the inputs")),
        }
    }

    pub(super) fn write(&mut self, terms: &Terms, offset: Word, bytes: &[Byte]) -> Step {
        let range = self.touch(terms, offset, Some(bytes.len()))?;
        self.memory[range].iter_mut().zip(bytes).for_each(|(place, &byte)| *place = Some(byte));
        Ok(())
    }

    /// A call starts with zeros in memory. A fragment starts with whatever its contract left there.
    fn read(&mut self, terms: &Terms, offset: Word, len: Word) -> Step<Vec<Byte>> {
        let range = self.touch(terms, offset, terms.value(len).map(|len| len.saturating_to()))?;
        let unwritten = (!self.is_fragment).then_some(Byte::ZERO);
        let bytes = self.memory[range].iter().map(|byte| byte.or(unwritten));
        bytes.collect::<Option<_>>().ok_or(self.lost(READS_UNWRITTEN_MEMORY))
    }

    /// `MLOAD`.
    pub(super) fn load(&mut self, terms: &mut Terms) -> Step {
        let (offset, len) = (self.pop()?, terms.number(32));
        match self.read(terms, offset, len) {
            Err(End::Lost(_, READS_UNWRITTEN_MEMORY)) => Err(self.lost(LOADS_CALLERS_MEMORY)),
            bytes => self.push(terms.word(&bytes?)),
        }
    }

    /// Pops an offset and a length, and reads there.
    pub(super) fn pop_data(&mut self, terms: &Terms) -> Step<Vec<Byte>> {
        let (offset, len) = (self.pop()?, self.pop()?);
        self.read(terms, offset, len)
    }

    /// `CALLDATACOPY` or `CODECOPY`. `source` gives a byte, or `None` past its end.
    pub(super) fn copy(
        &mut self,
        terms: &mut Terms,
        source: impl Fn(&mut Terms, usize) -> Option<Byte>,
    ) -> Step {
        const REASON: &str = "the bytes to copy depend on the inputs";
        let target = self.pop()?;
        let (start, len) = (self.pop_number(terms, REASON)?, self.pop_number(terms, REASON)?);
        for (count, place) in self.touch(terms, target, Some(len))?.enumerate() {
            self.memory[place] = source(terms, start.saturating_add(count)).or(Some(Byte::ZERO));
        }
        Ok(())
    }
}
