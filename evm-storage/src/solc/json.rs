//! The JSON of one `storageLayout`, and JSON that is read only as deep as it is needed.

use evm_bitfield_core::U256;
use serde::de::Error;
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;
use std::collections::BTreeMap;

/// An object whose values are still text. Build files are huge, and their syntax trees nest deeper
/// than serde_json will recurse.
pub(super) type Object<'a> = BTreeMap<String, &'a RawValue>;

pub(super) fn object(json: &RawValue) -> Object<'_> {
    serde_json::from_str(json.get()).unwrap_or_default()
}

#[derive(Deserialize)]
pub(super) struct LayoutJson {
    pub(super) storage: Vec<ItemJson>,
    pub(super) types: Option<BTreeMap<String, TypeJson>>,
}

#[derive(Deserialize)]
pub(super) struct ItemJson {
    /// The id of the declaration in the syntax trees. Other tools write other things here.
    #[serde(default, rename = "astId")]
    pub(super) ast_id: serde_json::Value,
    pub(super) label: String,
    #[serde(deserialize_with = "slot")]
    pub(super) slot: U256,
    #[serde(deserialize_with = "offset")]
    pub(super) offset: u32,
    #[serde(rename = "type")]
    pub(super) ty: String,
    /// `path:Name` of the contract that was compiled, even for an inherited variable.
    pub(super) contract: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct TypeJson {
    pub(super) label: String,
    /// Trusted only for value types: solc lets it wrap at 2^256.
    #[serde(deserialize_with = "digits")]
    pub(super) number_of_bytes: String,
    pub(super) members: Option<Vec<ItemJson>>,
    pub(super) base: Option<String>,
    pub(super) key: Option<String>,
    pub(super) value: Option<String>,
}

/// A number or a string: tools rewrite one as the other.
fn digits<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    let json = <&RawValue>::deserialize(deserializer)?.get();
    let digits = json.trim_matches('"');
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(D::Error::custom(format_args!("{json:.90} is not a decimal number")));
    }
    Ok(digits.into())
}

fn offset<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    let digits = digits(deserializer)?;
    digits
        .parse()
        .map_err(|_| D::Error::custom(format_args!("offset {digits:.90} is not below 32")))
}

fn slot<'de, D: Deserializer<'de>>(deserializer: D) -> Result<U256, D::Error> {
    let digits = digits(deserializer)?;
    U256::from_str_radix(&digits, 10)
        .map_err(|_| D::Error::custom(format_args!("slot {digits:.90} is not below 2^256")))
}
