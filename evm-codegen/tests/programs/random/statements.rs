//! Random statements. Numbers are mostly small, so that keys alias and comparisons go both ways.

use super::arithmetic::{BINARY, COMPARISONS, SHIFTS, UNARY};
use super::functions::{Generator, TYPES};
use evm_bitfield_core::{FieldLayout, Kind, U256};
use test_support::random::{self, Rng};

const ENVS: [&str; 8] = [
    "msg_sender",
    "msg_value",
    "tx_origin",
    "this",
    "block_number",
    "block_timestamp",
    "calldata_size",
    "returndata_size",
];

/// Small, or at an edge, or anything.
pub fn number(rng: &mut Rng) -> U256 {
    let power = U256::ONE << [rng.usize(..9), 8 * rng.usize(..32), 255][rng.usize(..3)];
    match rng.u8(..12) {
        0 => power,
        1 => power - U256::ONE,
        2 => -power,
        3 => -U256::from(rng.u8(1..4)),
        4 => random::word(rng),
        _ => U256::from(rng.u8(..4)),
    }
}

impl Generator<'_> {
    pub fn statement(&mut self) {
        let kinds = if self.is_contended && !self.one_in(5) { 16..28 } else { 0..32 };
        let is_about_a_lock = self.has_locks && self.is_contended && self.one_in(5);
        match if is_about_a_lock { 29 } else { self.rng.u8(kinds) } {
            0..=6 => self.arithmetic(),
            7 | 8 => drop(self.flag()),
            9..=12 => self.field_read(),
            13..=20 => self.field_write(),
            21..=23 => self.plain_access(),
            24 | 25 => self.overwrite(),
            26 | 27 => self.call(),
            28 => self.allocate(),
            29 if self.has_locks => {
                let (slot, verb) = (self.slot(), self.pick(&["lock", "unlock"]));
                self.line(format!("{verb} storage[{slot}*]"));
            }
            _ => self.check(),
        }
    }

    fn takes_risk(&mut self) -> bool {
        self.rng.u8(..100) < self.risk
    }

    pub fn word(&mut self) -> String {
        let count = self.known.words.len();
        if count == 0 || self.one_in(5) {
            return number(self.rng).to_string();
        }
        let oldest = if self.is_crowded || self.one_in(4) { 0 } else { count.saturating_sub(3) };
        self.known.words[self.rng.usize(oldest..count)].clone()
    }

    /// A constant, or a value, that is below `limit` unless a risk is taken.
    fn below(&mut self, limit: u32) -> String {
        let word = self.word();
        let limit = limit + u32::from(self.takes_risk());
        let constant = self.rng.u32(..limit);
        match self.rng.u8(..3) {
            0 => self.value(format!("mod {word}, {limit}")),
            1 => self.value(format!("const {constant}")),
            _ => self.opaque(constant.to_string()),
        }
    }

    /// The compiler knows nothing of what comes from memory.
    fn opaque(&mut self, word: String) -> String {
        self.line(format!("memory[0*] = {word}"));
        self.value("memory[0*]".into())
    }

    pub fn flag(&mut self) -> String {
        let flags = self.known.flags.clone();
        let (a, b, constant) = (self.word(), self.word(), number(self.rng));
        let op = self.pick(&COMPARISONS);
        let operation = match self.rng.u8(..10) {
            0 | 1 if !flags.is_empty() => return self.pick(&flags),
            2 if !flags.is_empty() => {
                format!(
                    "{} {}, {}",
                    self.pick(&["and", "or"]),
                    self.pick(&flags),
                    self.pick(&flags)
                )
            }
            3 => format!("iszero {a}"),
            4 => format!("cast {a} : bool"),
            5 | 6 => format!("{op} {a}, {b}"),
            _ => format!("{op} {a}, {constant}"),
        };
        let flag = self.value(operation);
        self.known.flags.push(flag.clone());
        flag
    }

    fn arithmetic(&mut self) {
        let (a, b, constant) = (self.word(), self.word(), number(self.rng));
        let count = self.pick(&[0, 1, 2, 3, 5, 8, 30, 31, 32, 160, 248, 255, 256]);
        let operation = match self.rng.u8(..12) {
            0 => format!("{} {a}", self.pick(&UNARY)),
            1 => format!("{} {a}, {b}", self.pick(&SHIFTS)),
            2 | 3 => format!("{} {count}, {b}", self.pick(&SHIFTS)),
            4 => format!("cast {a} : {}", self.pick(&TYPES)),
            5 => format!("env {}", self.pick(&ENVS)),
            6 => format!("{} {a}, {constant}", self.pick(&["add", "sub"])),
            9 => return self.difference(),
            7 | 8 => format!("{} {a}, {constant}", self.pick(&BINARY)),
            _ => format!("{} {a}, {b}", self.pick(&BINARY)),
        };
        self.value(operation);
    }

    /// A subtraction after a comparison of its operands, which may show that it cannot wrap.
    fn difference(&mut self) {
        let (low, base) = (self.below(4), self.below(4));
        let high = self.value(format!("add {low}, {base}"));
        let ordered = self.hidden(format!("le {low}, {high}"));
        self.line(format!("guard {ordered}"));
        let (a, b) = self.pick(&[(&low, &high), (&high, &low)]);
        let difference = self.value(format!("sub {a}, {b}"));
        let bound = self.pick(&[U256::MAX, U256::from(7)]);
        let small = self.value(format!("lt {difference}, {bound}"));
        self.known.flags.push(small);
    }

    fn check(&mut self) {
        let (word, code) = (self.word(), self.pick(&["", ", 0x11", ", 0x32"]));
        if self.takes_risk() {
            let (first, second) = (self.flag(), self.flag());
            return self.line(format!("guard {first}\n  revert_if {second}{code}"));
        }
        // These seldom fail, and still teach the compiler something.
        let (op, bound) = self.pick(&[("eq", "77"), ("slt", "-0x10000000000"), ("gt", "-2")]);
        if self.one_in(2) {
            let failed = self.value(format!("{op} {word}, {bound}"));
            self.line(format!("revert_if {failed}{code}"));
        } else {
            let small = self.below(6);
            let passed = self.value(format!("lt {small}, 6"));
            self.line(format!("guard {passed}"));
        }
    }

    fn slot(&mut self) -> String {
        let (slots, word) = (self.known.slots.clone(), self.word());
        let small = self.rng.u8(..if self.is_contended { 1 } else { 3 }).to_string();
        let base =
            if slots.is_empty() || self.rng.bool() { small.clone() } else { self.pick(&slots) };
        let key = if self.rng.bool() { self.below(2) } else { word.clone() };
        let operation = match self.rng.u8(..12) {
            // One slot under many names.
            0..=6 if self.is_contended => format!("slot[0].mapping[{}]", self.opaque("0".into())),
            7 | 8 if self.is_contended => "slot[0].mapping[0]".into(),
            0..=4 => return base,
            5 => format!("and {word}, 3"),
            6 => format!("add {base}, {}", self.pick(&[&*key, "1", "-1"])),
            7 => format!("slot[{base}].array[{key}]"),
            8 => format!("slot[{base}].field[{}]", self.pick(&["0", "31", "32", "64"])),
            // A slot that the compiler cannot see through may be any other.
            9 => return self.opaque(base),
            _ => format!("slot[{}].mapping[{key}]", self.pick(&[base, "0".into()])),
        };
        let slot = self.hidden(operation);
        self.known.slots.push(slot.clone());
        slot
    }

    /// The start of a place, such as `storage[slot: 3`. It is often a recent one again.
    fn place(&mut self) -> String {
        if let Some(place) =
            self.rng.choice(&self.known.places).cloned().filter(|_| !self.one_in(3))
        {
            return place;
        }
        let objects = self.known.objects.clone();
        let place = match self.rng.u8(..if self.is_contended { 40 } else { 12 }) {
            0 | 1 if self.has_transient => format!("transient[slot: {}", self.slot()),
            2..=4 => format!("local[name: {}", self.pick(&["x", "y", "z"])),
            5 if !objects.is_empty() => {
                let (object, offset) = (self.pick(&objects), self.rng.u8(32..=40));
                format!(
                    "memory[offset: {}",
                    self.hidden(format!("offset[{object}].byte[{offset}]"))
                )
            }
            6 if self.takes_risk() => format!("memory[offset: {}", self.opaque("-32".into())),
            6 => format!("memory[offset: {}", self.below(97)),
            _ => format!("storage[slot: {}", self.slot()),
        };
        self.known.places.truncate(2);
        self.known.places.insert(0, place.clone());
        place
    }

    /// A whole word, or some bytes of it.
    fn plain_access(&mut self) {
        let is_calldata = self.one_in(10);
        let place =
            if is_calldata { format!("calldata[offset: {}", self.below(70)) } else { self.place() };
        let (offset, len) = match self.rng.u8(..6) {
            0 => (self.rng.u8(..=12).to_string(), self.pick(&["1", "2", "20"]).into()),
            1 if self.takes_risk() => {
                (self.hidden("const 30".into()), self.hidden("const 33".into()))
            }
            1 => (self.below(17), self.below(17)),
            _ => Default::default(),
        };
        let place = match place.contains("[offset") {
            _ if len.is_empty() => format!("{place}]"),
            true => format!("{place}, length: {len}]"),
            false => format!("{place}, offset: {offset}, length: {len}]"),
        };
        if is_calldata || self.rng.bool() {
            self.value(place);
        } else {
            let word = self.word();
            self.line(format!("{place} = {word}"));
        }
    }

    /// Two writes to a word, around something that may see the first.
    fn overwrite(&mut self) {
        let (place, first, second) = (self.place(), self.word(), self.word());
        self.line(format!("{place}] = {first}"));
        if self.rng.bool() {
            self.call();
        } else {
            let other = self.place();
            self.value(format!("{other}]"));
        }
        self.line(format!("{place}] = {second}"));
    }

    fn field(&mut self) -> (String, FieldLayout) {
        let layout = &self.layouts[usize::from(self.one_in(4))];
        let mut field = self.pick(layout.fields());
        let mut path = format!("{}.{}", layout.name(), field.name());
        loop {
            field = match field.kind() {
                Kind::Array { len } if self.rng.bool() => {
                    return (format!("{path}[{}]", self.below(len)), field.scalar());
                }
                Kind::Array { len } => {
                    let index = self.rng.u32(..len);
                    path += &format!("[{index}]");
                    field.element(index).unwrap()
                }
                Kind::Nested(inner) if !self.one_in(3) => {
                    let member = self.pick(inner.fields());
                    path += &format!(".{}", member.name());
                    field.descend(&member).unwrap()
                }
                _ => return (path, field),
            };
        }
    }

    fn field_read(&mut self) {
        let (place, (path, field)) = (self.place(), self.field());
        if matches!(field.kind(), Kind::Enum(_)) && !self.takes_risk() {
            let variant = random::value(self.rng, &field).to_string();
            let variant = self.opaque(variant);
            self.line(format!("{place}, field: {path}] = {variant}"));
            self.plain_access();
        }
        let value = self.value(format!("{place}, field: {path}]"));
        self.known.flags.extend((field.kind() == Kind::Bool).then_some(value));
    }

    fn field_write(&mut self) {
        let (place, (path, field)) = (self.place(), self.field());
        let (word, fitting) = (self.word(), random::value(self.rng, &field));
        let can_truncate = !matches!(field.kind(), Kind::Enum(_)) && !field.encoding().has_raw();
        let value = match self.rng.u8(..6) {
            _ if self.takes_risk() => {
                let past = self.pick(&[field.max() + U256::ONE, field.min() - U256::ONE]);
                if self.rng.bool() { word } else { self.opaque(past.to_string()) }
            }
            0 if field.ty().is_encoded() && self.risk > 0 => self.near_the_limits(&field),
            // A copy of what was stored, which need not be valid.
            1 if field.ty().is_encoded() && self.risk > 0 => {
                let from = self.place();
                self.value(format!("{from}, field: {path}]"))
            }
            0 | 1 if can_truncate => format!("truncate {word}"),
            2 if can_truncate => {
                self.line(format!("local[name: z, field: {path}] = truncate {word}"));
                self.value(format!("local[name: z, field: {path}]"))
            }
            3 | 4 => self.opaque(fitting.to_string()),
            _ => fitting.to_string(),
        };
        self.line(format!("{place}, field: {path}] = {value}"));
        if field.ty().is_encoded() && self.rng.bool() {
            self.value(format!("{place}, field: {path}]"));
        }
    }

    /// A value at or beside a limit of `field`, of which the compiler knows only a short range.
    fn near_the_limits(&mut self, field: &FieldLayout) -> String {
        let candidates = random::candidates(self.rng, field);
        let (near, step) = (self.pick(&candidates), self.word());
        let step = self.hidden(format!("and {step}, 1"));
        self.value(format!("add {near}, {step}"))
    }

    fn allocate(&mut self) {
        let objects = self.known.objects.clone();
        if objects.is_empty() || self.one_in(3) {
            let (len, word) = (self.pick(&[72, 96, 97]), self.word());
            let object = self.hidden(format!("alloc_memory length={len}"));
            let data = self.hidden(format!("offset[{object}].array[1]"));
            self.line(format!("memory[{object}*] = 40\n  memory[{data}*] = {word}"));
            self.value(format!("cast {object} : u256"));
            return self.known.objects.push(object);
        }
        let (object, start, len) = (self.pick(&objects), self.below(20), self.below(22));
        let end = self.hidden(format!("add {start}, {len}"));
        let slice = self.hidden(format!("slice object={object}, start={start}, end={end}"));
        let data = self.hidden(format!("offset[{slice}].array[index: 2, stride: 16]"));
        self.value(format!("memory[{slice}*]"));
        self.value(format!("memory[{data}*]"));
    }

    pub fn read_returndata(&mut self) {
        let size = self.value("env returndata_size".into());
        let (offset, len) = match self.takes_risk() {
            true => (self.below(6), self.below(33)),
            false => ("0".into(), self.hidden(format!("mod {size}, 33"))),
        };
        self.value(format!("returndata[offset: {offset}, length: {len}]"));
    }
}
