//! What a Solidity file declares, as plain data. Ranges are bytes of its [`File::text`].

use super::expression::{Expr, TypeName};
use super::value::Value;
use crate::files::report::Problem;
use std::collections::HashMap;
use std::fmt;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::OnceLock;

/// The index of a file in its project.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub(super) usize);

impl FileId {
    /// The file that the project was opened from.
    pub const ROOT: Self = Self(0);
}

/// The index of an item in its project.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ItemId(pub(super) usize);

/// Where a name is looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scope {
    /// The file.
    pub file: FileId,
    /// The contract, interface or library, unless it is the top level.
    pub container: Option<ItemId>,
}

/// One source file.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct File {
    /// The path to show.
    pub name: String,
    /// The absolute path.
    pub path: PathBuf,
    /// The text with its own line ends, but without a byte-order mark.
    pub text: String,
    /// Its imports, in order.
    pub imports: Vec<Import>,
    /// Its items in order, with those of each contract after the contract.
    pub items: Vec<ItemId>,
    /// Every comment, in order.
    pub(super) comments: Vec<Comment>,
    /// Bit `n` is set if a pragma rules out solc 0.8.`n`.
    pub(super) refused_patches: u128,
    /// Where the text starts among those of the project.
    pub(super) base: usize,
    pub(super) line_starts: Vec<usize>,
    pub(super) names: HashMap<String, Origin>,
    /// The indices of the imports that bring every name.
    pub(super) open_imports: Vec<usize>,
}

impl File {
    /// The line of a byte, counted from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// Whether the file's pragmas allow solc 0.8.`patch`.
    pub fn admits(&self, patch: u32) -> bool {
        self.refused_patches >> patch.min(127) & 1 == 0
    }
}

/// Where a name at the top level of a file comes from.
#[derive(Debug)]
pub(super) enum Origin {
    Own(ItemId),
    /// The import of this index, under this name there.
    Imported(usize, String),
    /// The whole import of this index.
    Module(usize),
}

#[derive(Clone, Debug)]
pub(super) struct Comment {
    pub(super) span: Range<usize>,
    pub(super) is_doc: bool,
    /// The start of the code after it.
    pub(super) before: usize,
}

/// An `import`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Import {
    /// The path as written.
    pub path: String,
    /// The string literal, with its quotes.
    pub span: Range<usize>,
    /// `None` if no such file was found.
    pub file: Option<FileId>,
}

/// Anything with a name at the top level of a file or of a contract.
#[derive(Debug)]
#[non_exhaustive]
pub struct Item {
    /// Its name.
    pub name: String,
    /// Where it stands.
    pub scope: Scope,
    /// All of it, without its doc comments.
    pub span: Range<usize>,
    /// Its name.
    pub name_span: Range<usize>,
    /// Each `///` line and `/** */` block before it.
    pub docs: Vec<Range<usize>>,
    /// What it is.
    pub kind: ItemKind,
}

impl Item {
    /// The function, if it is one.
    pub fn as_function(&self) -> Option<&Function> {
        if let ItemKind::Function(function) = &self.kind { Some(function) } else { None }
    }

    /// The contract, interface or library, if it is one.
    pub fn as_contract(&self) -> Option<&Contract> {
        if let ItemKind::Contract(contract) = &self.kind { Some(contract) } else { None }
    }
}

/// What an item is.
#[derive(Debug)]
pub enum ItemKind {
    /// A contract, an interface or a library.
    Contract(Contract),
    /// An ordinary function.
    Function(Function),
    /// A struct and its members.
    Struct(Vec<Variable>),
    /// An enum, and the name of each variant.
    Enum(Vec<Range<usize>>),
    /// A user-defined value type, and what it wraps.
    ValueType(Option<Primitive>),
    /// A constant.
    Constant(Constant),
    /// A custom error and its parameters.
    Error(Vec<Variable>),
    /// A state variable, an event or a modifier.
    Other,
}

/// A contract, an interface or a library.
#[derive(Debug)]
#[non_exhaustive]
pub struct Contract {
    /// Which of them.
    pub kind: ContractKind,
    /// The direct bases that were found.
    pub bases: Vec<ItemId>,
    pub(super) base_names: Vec<Vec<String>>,
    pub(super) names: HashMap<String, ItemId>,
}

/// The keyword of a [`Contract`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum ContractKind {
    Contract,
    Abstract,
    Interface,
    Library,
}

/// A function's header, and where its body is.
#[derive(Debug)]
#[non_exhaustive]
pub struct Function {
    /// `Internal` for a free function.
    pub visibility: Visibility,
    /// What it may do to state.
    pub mutability: Mutability,
    /// Whether it is `virtual`.
    pub is_virtual: bool,
    /// Whether it invokes a modifier.
    pub has_modifiers: bool,
    /// Its parameters.
    pub parameters: Vec<Variable>,
    /// Its results.
    pub results: Vec<Variable>,
    /// The body with its braces.
    pub body: Option<Range<usize>>,
    /// Whether the body has no statement. It may have comments.
    pub is_empty: bool,
}

/// Who may call a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Visibility {
    Private,
    Internal,
    Public,
    External,
}

/// What a function may do to state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Mutability {
    Pure,
    View,
    NonPayable,
    Payable,
}

/// Where a struct or an array lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum DataLocation {
    Memory,
    Storage,
    Calldata,
}

/// A parameter, a result or a member of a struct.
#[derive(Debug)]
#[non_exhaustive]
pub struct Variable {
    /// Its name, if it has one.
    pub name: Option<String>,
    /// Its type.
    pub ty: Type,
    /// Its data location, if it has one.
    pub location: Option<DataLocation>,
    /// From the type to the name. A missing name would follow its end.
    pub span: Range<usize>,
    /// The type, without the location.
    pub type_span: Range<usize>,
    /// Each `///` line and `/** */` block before it.
    pub docs: Vec<Range<usize>>,
    pub(super) type_name: TypeName,
}

/// A type whose names have been looked up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    /// One word on the stack, with the enum, user-defined value type or contract that it is.
    Value(Primitive, Option<ItemId>),
    /// A struct.
    Struct(ItemId),
    /// An array of fixed length.
    Array(Box<Type>, u64),
    /// `string`.
    String,
    /// `bytes`.
    Bytes,
    /// A mapping, a dynamic array, a function or a fixed-point number.
    Other,
    /// A name in it was not found, or a length could not be worked out.
    Unknown,
}

/// How a value lies in a word on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// `bool`.
    Bool,
    /// `uintN`, with its bits.
    Uint(u32),
    /// `intN`, with its bits.
    Int(u32),
    /// An address or a contract.
    Address,
    /// `bytesN`, with its bytes.
    Bytes(u32),
    /// An enum, with its number of variants.
    Enum(u32),
}

impl Primitive {
    /// The elementary type that the ABI calls `name`.
    pub fn from_abi(name: &str) -> Option<Self> {
        let size = |prefix| name.strip_prefix(prefix)?.parse::<u32>().ok();
        let bits = |prefix| size(prefix).filter(|bits| matches!(bits, 8..=256) && bits % 8 == 0);
        match name {
            "bool" => Some(Self::Bool),
            "address" => Some(Self::Address),
            _ => (bits("uint").map(Self::Uint))
                .or(bits("int").map(Self::Int))
                .or(size("bytes").filter(|len| matches!(len, 1..=32)).map(Self::Bytes)),
        }
    }

    /// How many bits of the word count.
    pub const fn bits(self) -> u32 {
        match self {
            Self::Bool => 1,
            Self::Uint(bits) | Self::Int(bits) => bits,
            Self::Address => 160,
            Self::Bytes(byte_len) => byte_len * 8,
            Self::Enum(_) => 8,
        }
    }
}

/// The name in the ABI.
impl fmt::Display for Primitive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool => f.write_str("bool"),
            Self::Uint(bits) => write!(f, "uint{bits}"),
            Self::Int(bits) => write!(f, "int{bits}"),
            Self::Address => f.write_str("address"),
            Self::Bytes(byte_len) => write!(f, "bytes{byte_len}"),
            Self::Enum(_) => f.write_str("uint8"),
        }
    }
}

/// A `constant`.
#[derive(Debug)]
pub struct Constant {
    /// Whether only its own contract sees it.
    pub is_private: bool,
    pub(super) type_name: TypeName,
    pub(super) definition: Expr,
    pub(super) value: OnceLock<Result<Value, Problem>>,
}

impl Constant {
    /// Its value, unless only solc can work that out.
    pub fn value(&self) -> Option<&Value> {
        self.value.get()?.as_ref().ok()
    }
}
