//! The bytes that solc hashes for a mapping's key, and the number of an index.

use crate::path::Key;
use crate::types::{Origin, Scalar, Shape, Type, field};
use alloy_primitives::hex;
use evm_bitfield_core::{FieldType, U256};

impl Key {
    /// A value type is padded to a word as on the stack. `bytes` and `string` are not padded.
    pub(crate) fn encode(&self, ty: &Type) -> Result<Vec<u8>, String> {
        match &ty.shape {
            Shape::Scalar(scalar) => Ok(self.word(scalar, &ty.label)?.to_be_bytes_vec()),
            _ if ty.label == "string" => Ok(self.text.clone().into_bytes()),
            // Quotes around an address or `bytesN` mean nothing, so people put them around any hex.
            _ if self.quoted && parse_bytes(&self.text).is_ok() => Err(
                "quoted hex may mean its bytes or its text; write the bytes in hex, without quotes"
                    .into(),
            ),
            _ if self.quoted => Ok(self.text.clone().into_bytes()),
            _ => parse_bytes(&self.text).map_err(|problem| format!("{problem}, or quote text")),
        }
    }

    pub(crate) fn index(&self) -> Result<U256, String> {
        parse("index", FieldType::uint(256), 256, &self.text)
    }

    fn word(&self, scalar: &Scalar, label: &str) -> Result<U256, String> {
        // A layout says what the bits mean, but not how solc pads them.
        let ty = match (&scalar.declared, scalar.origin) {
            (_, Origin::Enum) => scalar.ty(),
            (Some(declared), _) => declared.clone(),
            (None, _) => return self.hidden_word(scalar.bits(), label),
        };
        parse("key", ty, scalar.bits(), &self.text)
    }

    /// The key of a user-defined value type that could wrap an integer, an address or `bytesN`.
    /// The spelling tells which, but for hex that fills a narrow type.
    fn hidden_word(&self, bits: u32, label: &str) -> Result<U256, String> {
        let digits = strip_hex_prefix(&self.text).map(|digits| digits.replace('_', "").len() * 4);
        let (ty, bits) = match digits {
            Some(256) => (FieldType::bytes(32), 256),
            Some(160) if bits == 160 => (FieldType::address(), bits),
            Some(digits) if digits == bits as usize => {
                return Err(format!(
                    "the file does not say whether `{label}` wraps an integer or `bytes{}`, and \
                     they are padded differently; write a number in decimal, or pad the key to 32 bytes",
                    bits / 8
                ));
            }
            _ if self.text.starts_with('-') => (FieldType::int(bits), bits),
            _ if bits == 8 && matches!(&*self.text, "true" | "false") => (FieldType::bool(), bits),
            _ => (FieldType::uint(bits), bits),
        };
        parse("key", ty, bits, &self.text)
    }
}

fn parse(what: &str, ty: FieldType, bits: u32, text: &str) -> Result<U256, String> {
    let field = field(what, ty, 0, bits).expect("a type has its own width");
    let value = field.parse_value(text).map_err(|error| error.to_string())?;
    // Any number that fits an enum's bits parses, but solc reverts on a key that is no variant.
    field.check(value).map_err(|_| format!("`{text:.80}` is not a variant of the key's enum"))?;
    Ok(value)
}

fn strip_hex_prefix(text: &str) -> Option<&str> {
    text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"))
}

/// `0x` and any number of bytes.
pub(crate) fn parse_bytes(text: &str) -> Result<Vec<u8>, String> {
    let digits = strip_hex_prefix(text).filter(|digits| strip_hex_prefix(digits).is_none());
    digits
        .and_then(|digits| hex::decode(digits).ok())
        .ok_or_else(|| format!("`{text:.80}` is not bytes; write `0x` and pairs of hex digits"))
}
