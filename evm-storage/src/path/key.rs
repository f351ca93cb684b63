//! The bytes that are hashed for a mapping's key, and the number of an index.

use super::parse::TextKey;
use crate::access::Datum;
use crate::solc::BUILD_INFO;
use crate::types::{Origin, Scalar, Shape, Type, field};
use alloy_primitives::{I256, hex};
use evm_bitfield_core::{FieldType, Kind, U256};
use std::fmt;

/// A key or an index, before its type is known.
#[derive(Clone, Copy)]
pub(crate) enum Key<'a> {
    Text(&'a TextKey),
    Value(&'a Datum),
}

/// A key as it is hashed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Encoded {
    /// A value type is padded to a word as on the stack.
    Word(U256),
    /// `bytes` and `string` are not padded.
    Bytes(Vec<u8>),
}

impl Key<'_> {
    pub(crate) fn encode(self, ty: &Type) -> Result<Encoded, String> {
        match (self, &ty.shape) {
            (Self::Text(key), Shape::Scalar(scalar)) => {
                key.word(scalar, &ty.label).map(Encoded::Word)
            }
            (Self::Text(key), _) => key.bytes(ty).map(Encoded::Bytes),
            (Self::Value(datum), Shape::Scalar(scalar))
                if let Some(word) = value_word(datum, scalar) =>
            {
                Ok(Encoded::Word(word))
            }
            (Self::Value(Datum::Bytes(bytes)), Shape::Bytes) => Ok(Encoded::Bytes(bytes.clone())),
            (Self::Value(datum), _) => {
                Err(format!("the key's type, `{}`, cannot hold {}", ty.label, datum.describe()))
            }
        }
    }

    pub(crate) fn index(self) -> Result<U256, String> {
        match self {
            Self::Text(key) => parse("index", FieldType::uint(256), 256, &key.text),
            Self::Value(datum) => {
                datum.unsigned().ok_or_else(|| format!("{} is not an index", datum.describe()))
            }
        }
    }
}

/// What a key of this type is padded as. A layout says what the bits mean, but not how they are
/// padded. `None` if that is unknown.
fn key_type(scalar: &Scalar) -> Option<&FieldType> {
    scalar.joined().filter(|_| scalar.origin == Origin::Enum).or(scalar.declared.as_ref())
}

/// A Rust value as a key, if it is one of this type. Where the type is unknown, the value's decides.
fn value_word(datum: &Datum, scalar: &Scalar) -> Option<U256> {
    let kind = key_type(scalar).map(FieldType::kind).unwrap_or_else(|| match datum {
        Datum::Bool(_) => Kind::Bool,
        Datum::Address(_) => Kind::Address,
        Datum::Fixed(..) => Kind::Bytes,
        Datum::Int(value) if value.is_negative() => Kind::Int,
        Datum::Int(_) | Datum::Uint(_) | Datum::Bytes(_) => Kind::Uint,
    });
    let word = datum.to_value(kind, scalar.bits)?;
    let fits = match kind {
        Kind::Bool => scalar.bits == 8,
        Kind::Address => scalar.bits == 160,
        Kind::Bytes => true,
        Kind::Int => I256::from_raw(word).bits() <= scalar.bits,
        Kind::Enum(layout) => layout.variant(word.try_into().ok()?).is_some(),
        Kind::Uint | Kind::Nested(_) | Kind::Array { .. } => word.bit_len() <= scalar.bits as usize,
    };
    fits.then_some(word)
}

impl Encoded {
    /// The key as a text path spells it.
    pub(crate) fn write(&self, ty: &Type, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (word, scalar) = match (self, &ty.shape) {
            (Self::Word(word), Shape::Scalar(scalar)) => (*word, scalar),
            (Self::Word(word), _) => return write!(f, "{word:#066x}"),
            (Self::Bytes(bytes), _) if ty.is_string() => {
                return write!(f, "{}", serde_json::Value::from(String::from_utf8_lossy(bytes)));
            }
            (Self::Bytes(bytes), _) => return f.write_str(&hex::encode_prefixed(bytes)),
        };
        let (bits, signed) = (scalar.bits, I256::from_raw(word));
        let ty = match key_type(scalar) {
            Some(ty) => ty.clone(),
            None if bits == 256 => FieldType::bytes(32),
            None if bits == 160 && word.bit_len() <= 160 => FieldType::address(),
            None if signed.is_negative() && signed.bits() <= bits => FieldType::int(bits),
            None => FieldType::uint(bits),
        };
        match field("key", ty, 0, bits).filter(|field| field.check(word).is_ok()) {
            Some(field) => write!(f, "{}", field.display_value(word)),
            None => write!(f, "{word:#066x}"),
        }
    }
}

impl TextKey {
    fn bytes(&self, ty: &Type) -> Result<Vec<u8>, String> {
        match (self.quoted, parse_bytes(&self.text)) {
            _ if ty.is_string() => Ok(self.text.clone().into_bytes()),
            // People quote any hex, because quotes around an address or `bytesN` change nothing.
            (true, Ok(_)) => Err(
                "quoted hex may mean its bytes or its text; write the bytes in hex, without quotes"
                    .into(),
            ),
            (true, Err(_)) => Ok(self.text.clone().into_bytes()),
            (false, bytes) => bytes.map_err(|problem| format!("{problem}, or quote text")),
        }
    }

    fn word(&self, scalar: &Scalar, label: &str) -> Result<U256, String> {
        match key_type(scalar) {
            Some(ty) => parse("key", ty.clone(), scalar.bits, &self.text),
            None => self.hidden_word(scalar.bits, label),
        }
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
                    "the file does not say whether `{label}` wraps an integer or `bytes{0}`, and \
                     they are padded differently; for `bytes{0}`, pad the key on the right to 32 \
                     bytes: `{1:0<66}`; for an integer only, write it in decimal; or {BUILD_INFO}",
                    bits / 8,
                    self.text.replace('_', ""),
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
