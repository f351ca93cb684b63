//! Text that can be put together in a constant, where `format!` cannot run.

use core::fmt;

const CAPACITY: usize = 400;
/// Longer names are cut, so that the numbers after them always fit.
const NAME_LIMIT: usize = 96;

/// A short text on the stack.
#[derive(Clone, Copy)]
pub struct Message {
    bytes: [u8; CAPACITY],
    len: usize,
}

impl Message {
    /// `template`, with each `@` replaced by the next name and each `#` by the next number.
    /// A `#` before `[` starts an attribute, and stays.
    pub const fn new(template: &str, names: &[&str], numbers: &[i128]) -> Self {
        let mut message = Self { bytes: [0; CAPACITY], len: 0 };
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
                    if numbers[number] < 0 {
                        message.push(b'-');
                    }
                    message.push_digits(numbers[number].unsigned_abs());
                    number += 1;
                }
                byte => message.push(byte),
            }
            at += 1;
        }
        message
    }

    const fn push(&mut self, byte: u8) {
        if self.len < CAPACITY {
            self.bytes[self.len] = byte;
            self.len += 1;
        }
    }

    const fn push_digits(&mut self, number: u128) {
        if number >= 10 {
            self.push_digits(number / 10);
        }
        self.push(b'0' + (number % 10) as u8);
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
