//! The interpreter's reads and writes. Fields go through the bit-by-bit model.

use super::interpreter::{Frame, Interpreter, Message, Outcome, lock_key, require};
use evm_bitfield_codegen::Panic;
use evm_bitfield_core::{FieldLayout, Kind, U256};
use std::ops::Range;
use test_support::model;

impl<'a> Interpreter<'a> {
    /// Does the write, or gives what is read.
    pub fn access(
        &mut self,
        tokens: &[&'a str],
        frame: &mut Frame<'a>,
        message: &mut Message,
    ) -> Outcome<U256> {
        let mut sides = tokens.split(|&token| token == "=");
        let (location, name, part) = match *sides.next().unwrap() {
            [location, address] => (location, address, &[][..]),
            [location, _, address, ref part @ ..] => (location, address, part),
            _ => panic!("cannot run {tokens:?}"),
        };
        let written = sides.next().map(|it| (it[0] == "truncate", frame.get(it[it.len() - 1])));
        let address = if location == "local" { U256::ZERO } else { frame.get(name) };
        if location == "storage" && written.is_some() && self.has_locks {
            require(self.transient.get(&lock_key(address)).is_none_or(U256::is_zero), None)?;
        }
        let bytes = byte_range(location, part, frame)?;
        let mut word = match location {
            "storage" => self.storage.get(&address).copied().unwrap_or_default().to_be_bytes(),
            "transient" => self.transient.get(&address).copied().unwrap_or_default().to_be_bytes(),
            "local" => frame.0.get(name).copied().unwrap_or_default().to_be_bytes(),
            "memory" => message.load(address, 32)?.try_into().unwrap(),
            "calldata" => padded(&message.calldata, address),
            _ => {
                let end = address.saturating_add(U256::from(bytes.end));
                require(end <= U256::from(message.returndata.len()), None)?;
                padded(&message.returndata, address)
            }
        };
        let field = match part {
            ["field:", path @ ..] => Some(self.field(path, frame)?),
            _ => None,
        };
        let old = U256::from_be_bytes(word);
        let new = match (field, written) {
            (None, None) => return Ok(U256::from_be_slice(&word[bytes])),
            (Some(field), None) => {
                let value = model::get(&field, old);
                // Only an enum is checked when it is read.
                let is_enum = matches!(field.kind(), Kind::Enum(_));
                return if is_enum {
                    checked(&field, old, value).map(|_| value)
                } else {
                    Ok(value)
                };
            }
            (None, Some((_, value))) => {
                word[bytes.clone()].copy_from_slice(&value.to_be_bytes::<32>()[32 - bytes.len()..]);
                U256::from_be_bytes(word)
            }
            (Some(field), Some((true, value))) => model::set_truncated(&field, old, value),
            (Some(field), Some((false, value))) => checked(&field, old, value)?,
        };
        match location {
            "storage" if new.is_zero() => drop(self.storage.remove(&address)),
            "storage" => drop(self.storage.insert(address, new)),
            "transient" => drop(self.transient.insert(address, new)),
            "local" => drop(frame.0.insert(name, new)),
            _ => message.store(address, &new.to_be_bytes::<32>()),
        }
        Ok(U256::ZERO)
    }

    /// `path` is runs of names between dots, and indices.
    fn field(&self, path: &[&str], frame: &Frame<'_>) -> Outcome<FieldLayout> {
        let mut steps = path.iter().flat_map(|run| run.split('.')).filter(|step| !step.is_empty());
        let (layout, first) = (steps.next().unwrap(), steps.next().unwrap());
        let layout = self.layouts.iter().find(|it| it.name() == layout).unwrap();
        steps.try_fold(layout.field(first).unwrap().clone(), |field, step| match field.kind() {
            Kind::Nested(inner) => Ok(field.descend(inner.field(step).unwrap()).unwrap()),
            _ => field.element(frame.get(step).saturating_to()).ok_or(Panic::BadIndex.data()),
        })
    }
}

/// Which bytes of the word are meant, counted from its high end.
fn byte_range(location: &str, part: &[&str], frame: &Frame<'_>) -> Outcome<Range<usize>> {
    let count = |token| frame.get(token).saturating_to::<u16>() as usize;
    let (offset, len) = match *part {
        ["offset:", offset, "length:", len] => (count(offset), count(len)),
        ["length:", len] => (0, count(len)),
        _ => (0, 32),
    };
    require(offset + len <= 32, Some(Panic::BadIndex))?;
    let names_words = matches!(location, "storage" | "transient" | "local");
    Ok(if names_words { 32 - offset - len..32 - offset } else { 0..len })
}

fn padded(data: &[u8], address: U256) -> [u8; 32] {
    let rest = data.get(address.saturating_to::<usize>()..).unwrap_or_default();
    std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0))
}

fn checked(field: &FieldLayout, word: U256, value: U256) -> Outcome<U256> {
    let is_enum = matches!(field.kind(), Kind::Enum(_));
    let panic = if is_enum { Panic::InvalidVariant } else { Panic::OutOfRange };
    model::set(field, word, value).ok_or(panic.data())
}
