//! Runtime code as solc prints it, with the bytes that only a deployment fills in.

use alloy_primitives::hex;
use std::ops::Range;
use std::sync::Arc;

const PUSH1: u8 = 0x60;
const PUSH20: u8 = 0x73;
const PUSH32: u8 = 0x7f;
const ADDRESS: u8 = 0x30;

/// A contract's runtime code.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Code {
    /// The code, with zeros in `immutables` and `links`.
    pub bytes: Arc<[u8]>,
    /// Each place of an immutable, with a number that all places of one immutable share where the
    /// artifact says which they are.
    pub immutables: Vec<(usize, Range<usize>)>,
    /// Each place of a library's address.
    pub links: Vec<Range<usize>>,
}

impl Code {
    /// Reads hex with placeholders for libraries. `references` is solc's `immutableReferences`, or null.
    pub(crate) fn parse(text: &str, references: &serde_json::Value) -> Option<Self> {
        let (mut bytes, mut links) = (Vec::new(), Vec::new());
        let mut rest = text.trim().trim_start_matches("0x");
        while let Some(start) = rest.find("__") {
            bytes.extend(hex::decode(&rest[..start]).ok()?);
            links.push(bytes.len()..bytes.len() + 20);
            bytes.extend([0; 20]);
            rest = rest.get(start + 40..)?;
        }
        bytes.extend(hex::decode(rest).ok()?);
        // A library starts by comparing its own address, which its constructor writes there.
        if bytes.get(..22).is_some_and(|it| *it == [&[PUSH20][..], &[0; 20], &[ADDRESS]].concat()) {
            links.push(1..21);
        }
        let mut immutables = Vec::new();
        for (id, places) in
            references.as_object().into_iter().flat_map(|it| it.values()).enumerate()
        {
            for place in places.as_array()? {
                let [start, len] = ["start", "length"].map(|key| place[key].as_u64());
                let place = start? as usize..start?.checked_add(len?)? as usize;
                bytes.get(place.clone())?;
                immutables.push((id, place));
            }
        }
        for place in zero_words(&bytes) {
            if !immutables.iter().any(|(_, known)| *known == place) {
                immutables.push((immutables.len(), place));
            }
        }
        Some(Self { bytes: bytes.into(), immutables, links })
    }
}

/// The operand of each `PUSH32 0`. solc emits one only for an immutable, and Hardhat's artifacts
/// do not list those.
fn zero_words(code: &[u8]) -> Vec<Range<usize>> {
    let (mut places, mut at) = (Vec::new(), 0);
    while let Some(&opcode) = code.get(at) {
        let len = if (PUSH1..=PUSH32).contains(&opcode) { opcode - PUSH1 + 1 } else { 0 };
        let operand = at + 1..at + 1 + usize::from(len);
        at = operand.end;
        if code.get(operand.clone()) == Some(&[0; 32]) {
            places.push(operand);
        }
    }
    places
}
