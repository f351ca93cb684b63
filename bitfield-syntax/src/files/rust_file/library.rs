//! The names that a layout may take from other crates, which are known without reading them.

use super::integer::IntType;
use super::types::RustType;
use crate::files::draft::Scalar;
use crate::rust::Macro;

/// Something outside the file.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Known {
    Module(Module),
    Attribute(Macro),
    Integer(IntType),
    Scalar(Scalar),
    Generic(Generic),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Generic {
    Uint,
    Signed,
    FixedBytes,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Module {
    EvmBitfield,
    Revm,
    RevmPrimitives,
    Stylus,
    Alloy,
    AlloyPrimitives,
    AlloyAliases,
    Ruint,
    RuintAliases,
    Core,
    CorePrimitive,
}

/// The aliases that `alloy_primitives` has at its root too.
const ALLOY_ROOT: [&str; 29] = [
    "B64",
    "B128",
    "B256",
    "B512",
    "BlockHash",
    "BlockNumber",
    "BlockTimestamp",
    "ChainId",
    "I8",
    "I16",
    "I32",
    "I64",
    "I128",
    "I160",
    "I256",
    "Selector",
    "StorageKey",
    "StorageValue",
    "TxHash",
    "TxIndex",
    "TxNonce",
    "TxNumber",
    "U8",
    "U16",
    "U32",
    "U64",
    "U128",
    "U160",
    "U256",
];
/// What `revm_primitives` has of `alloy_primitives`.
const REVM_ROOT: [&str; 8] =
    ["ruint", "Address", "FixedBytes", "B256", "I128", "I256", "U128", "U256"];
const BYTES_ALIASES: [u32; 13] = [8, 16, 32, 64, 96, 128, 160, 192, 224, 256, 512, 1024, 2048];
const RUINT_ALIASES: [u32; 17] =
    [0, 1, 8, 16, 32, 64, 128, 160, 192, 256, 320, 384, 448, 512, 1024, 2048, 4096];

pub(super) fn attribute_macro(name: &str) -> Option<Macro> {
    match name {
        "bitfield" => Some(Macro::Bitfield),
        "packed_struct" => Some(Macro::PackedStruct),
        _ => None,
    }
}

pub(super) fn primitive(name: &str) -> Option<Known> {
    if name == "bool" {
        Some(Known::Scalar(Scalar::Bool))
    } else {
        IntType::named(name).map(Known::Integer)
    }
}

impl Module {
    pub(super) fn of_crate(name: &str) -> Option<Self> {
        Some(match name {
            "evm_bitfield" => Self::EvmBitfield,
            "alloy" | "alloy_core" => Self::Alloy,
            "revm" => Self::Revm,
            "revm_primitives" => Self::RevmPrimitives,
            "stylus_sdk" => Self::Stylus,
            "alloy_primitives" => Self::AlloyPrimitives,
            "ruint" => Self::Ruint,
            "core" | "std" => Self::Core,
            _ => return None,
        })
    }

    /// Whether [`member`](Self::member), or the macros of evm-bitfield, account for a name.
    pub(super) fn knows(self, name: &str) -> bool {
        let is_macro = self == Self::EvmBitfield && attribute_macro(name).is_some();
        name == "self" || is_macro || self.member(name).is_some()
    }

    /// A module or a type in this module.
    pub(super) fn member(self, name: &str) -> Option<Known> {
        let has_alloy_types = matches!(self, Self::EvmBitfield | Self::AlloyPrimitives);
        Some(match (self, name) {
            (Self::Alloy, "primitives") => Known::Module(Self::AlloyPrimitives),
            (Self::Revm, "primitives") => Known::Module(Self::RevmPrimitives),
            (Self::RevmPrimitives | Self::Stylus, "alloy_primitives") => {
                Known::Module(Self::AlloyPrimitives)
            }
            // Unlike alloy's, revm's storage key is a number.
            (Self::RevmPrimitives, "StorageKey" | "StorageValue") => {
                Known::Scalar(Scalar::Uint(256))
            }
            (Self::RevmPrimitives, _) if REVM_ROOT.contains(&name) => {
                Self::AlloyPrimitives.member(name)?
            }
            (Self::AlloyPrimitives, "ruint") => Known::Module(Self::Ruint),
            (Self::Ruint, "aliases") => Known::Module(Self::RuintAliases),
            (Self::Core, "primitive") => Known::Module(Self::CorePrimitive),
            (Self::Core | Self::CorePrimitive, _) => primitive(name)?,
            (_, "aliases") if has_alloy_types => Known::Module(Self::AlloyAliases),
            (_, "Address") if has_alloy_types => Known::Scalar(Scalar::Address),
            (_, "FixedBytes") if has_alloy_types => Known::Generic(Generic::FixedBytes),
            (_, "Signed") if has_alloy_types => Known::Generic(Generic::Signed),
            (_, "Uint") if has_alloy_types || self == Self::Ruint => Known::Generic(Generic::Uint),
            (Self::EvmBitfield, "U256" | "I256" | "B256")
            | (Self::AlloyPrimitives, "U512")
            | (Self::AlloyAliases, _) => alloy_alias(name)?,
            (Self::AlloyPrimitives, _) if ALLOY_ROOT.contains(&name) => alloy_alias(name)?,
            (Self::RuintAliases, _) => Known::Scalar(Scalar::Uint(
                numbered(name, "U").filter(|bits| RUINT_ALIASES.contains(bits))?,
            )),
            _ => return None,
        })
    }
}

impl Known {
    /// The type, if it is one that takes no arguments.
    pub(super) fn ty(self) -> Option<RustType> {
        match self {
            Self::Integer(ty) => Some(RustType::Integer(ty)),
            Self::Scalar(scalar) => Some(RustType::Other(scalar.into())),
            Self::Module(_) | Self::Attribute(_) | Self::Generic(_) => None,
        }
    }
}

fn alloy_alias(name: &str) -> Option<Known> {
    let is_alloy_width =
        |bits: u32| bits <= 256 && bits.is_multiple_of(8) || matches!(bits, 1 | 512);
    Some(Known::Scalar(match name {
        "BlockHash" | "TxHash" | "StorageKey" => Scalar::Bytes(32),
        "Selector" => Scalar::Bytes(4),
        "StorageValue" => Scalar::Uint(256),
        "BlockNumber" | "BlockTimestamp" | "ChainId" | "TxIndex" | "TxNonce" | "TxNumber" => {
            return primitive("u64");
        }
        _ => match (numbered(name, "U"), numbered(name, "I"), numbered(name, "B")) {
            (Some(bits), ..) if is_alloy_width(bits) || RUINT_ALIASES.contains(&bits) => {
                Scalar::Uint(bits)
            }
            (_, Some(bits), _) if is_alloy_width(bits) => Scalar::Int(bits),
            (.., Some(bits)) if BYTES_ALIASES.contains(&bits) => Scalar::Bytes(bits / 8),
            _ => return None,
        },
    }))
}

fn numbered(name: &str, prefix: &str) -> Option<u32> {
    let digits = name.strip_prefix(prefix)?;
    digits.parse().ok().filter(|number: &u32| number.to_string() == digits)
}

/// The import that would bring a name into scope, for a hint.
pub(super) fn import_of(name: &str) -> Option<String> {
    let module =
        [(Module::EvmBitfield, "evm_bitfield"), (Module::AlloyAliases, "evm_bitfield::aliases")];
    let (_, path) = module.into_iter().find(|(module, _)| module.member(name).is_some())?;
    Some(format!("use {path}::{name};"))
}
