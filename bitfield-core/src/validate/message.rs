//! Text that can be put together in a constant, where `format!` cannot run.

use crate::model::number::divide;
use crate::{Number, U256};
use core::fmt;

/// Room for a name, four numbers of 256 bits and the longest template.
const CAPACITY: usize = 576;
/// Longer names are cut, so that the numbers after them always fit.
const NAME_LIMIT: usize = 96;

/// A short text on the stack.
#[derive(Clone, Copy)]
pub struct Message {
    bytes: [u8; CAPACITY],
    len: usize,
    /// Where the template's first `;` went. A name may hold one too, so the text cannot be searched.
    semicolon: Option<usize>,
}

impl Message {
    /// `template`, with each `@` replaced by the next name and each `#` by the next number.
    /// A `#` before `[` starts an attribute, and stays. There are at most 8 numbers.
    pub const fn new(template: &str, names: &[&str], numbers: &[i128]) -> Self {
        let (mut wide, mut at) = ([Number::ZERO; 8], 0);
        while at < numbers.len() {
            wide[at] = Number::from_i128(numbers[at]);
            at += 1;
        }
        Self::with_numbers(template, names, &wide)
    }

    /// As [`new`](Self::new), for numbers of up to 256 bits.
    pub const fn with_numbers(template: &str, names: &[&str], numbers: &[Number]) -> Self {
        let mut message = Self { bytes: [0; CAPACITY], len: 0, semicolon: None };
        let template = template.as_bytes();
        let (mut at, mut name, mut number) = (0, 0, 0);
        while at < template.len() {
            let attribute = at + 1 < template.len() && template[at + 1] == b'[';
            match template[at] {
                b'@' => {
                    message.push_name(names[name]);
                    name += 1;
                }
                b'#' if !attribute => {
                    if numbers[number].is_negative() {
                        message.push(b'-');
                    }
                    message.push_digits(numbers[number].magnitude());
                    number += 1;
                }
                b';' if message.semicolon.is_none() => {
                    message.semicolon = Some(message.len);
                    message.push(b';');
                }
                byte => message.push(byte),
            }
            at += 1;
        }
        message
    }

    /// This text, followed by `text` as it is.
    #[must_use]
    pub const fn then(mut self, text: &str) -> Self {
        let mut at = 0;
        while self.len + text.len() - at <= CAPACITY && at < text.len() {
            self.push(text.as_bytes()[at]);
            at += 1;
        }
        self
    }

    const fn push(&mut self, byte: u8) {
        if self.len < CAPACITY {
            self.bytes[self.len] = byte;
            self.len += 1;
        }
    }

    const fn push_digits(&mut self, mut number: U256) {
        let start = self.len;
        while self.len < CAPACITY && (self.len == start || !number.const_is_zero()) {
            let (rest, digit) = divide(number, U256::from_limbs([10, 0, 0, 0]));
            self.push(b'0' + digit.byte(0));
            number = rest;
        }
        self.bytes.split_at_mut(self.len).0.split_at_mut(start).1.reverse();
    }

    const fn push_name(&mut self, name: &str) {
        let mut at = 0;
        while at < name.len() && (at < NAME_LIMIT || !name.is_char_boundary(at)) {
            // A control character in a bad name must not reach a terminal.
            let byte = name.as_bytes()[at];
            self.push(if byte.is_ascii_control() { b'?' } else { byte });
            at += 1;
        }
        if at < name.len() {
            self.push_name("...");
        }
    }

    /// The text before the template's `; `, and the text after it.
    pub fn problem_and_help(&self) -> (&str, Option<&str>) {
        let text = self.as_str();
        self.semicolon.map_or((text, None), |at| (&text[..at], text.get(at + 2..)))
    }

    /// The text.
    pub const fn as_str(&self) -> &str {
        match core::str::from_utf8(self.bytes.split_at(self.len).0) {
            Ok(text) => text,
            Err(_) => panic!("names are cut between characters, and the rest always fits"),
        }
    }
}

impl fmt::Debug for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}
