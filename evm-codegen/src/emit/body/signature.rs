//! How a function's header spells the words that it takes and returns.

/// A function's header, and the error of its tag.
#[derive(Clone, Debug)]
pub struct Signature {
    /// Its parameters.
    pub parameters: Vec<Variable>,
    /// Its results. A write in place may have one, which is the pointer that it was given.
    pub results: Vec<Variable>,
    /// Where each input of the task is, among the parameters.
    pub inputs: Vec<Part>,
    /// Where each output is, among the results. It is empty for a write in place.
    pub outputs: Vec<Part>,
    /// The statement that refuses, without its semicolon. Without one, a refusal is a `Panic`.
    pub revert: Option<String>,
}

/// A parameter or a result.
#[derive(Clone, Debug)]
pub struct Variable {
    /// Its name, if it has one.
    pub name: Option<String>,
    /// Its type and data location.
    pub ty: String,
    /// Whether it points to storage.
    pub is_in_storage: bool,
}

/// A variable of one word, or one scalar of a struct or an array.
#[derive(Clone, Debug)]
pub struct Part {
    /// The position of its variable.
    pub variable: usize,
    /// The way from there in Solidity, such as `.data` or `[2]`.
    pub access: String,
    /// The index of the member or element at each level of `access`.
    pub positions: Vec<usize>,
    /// How it is converted.
    pub notation: Notation,
}

/// How Solidity converts a scalar to a number, and back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Notation {
    /// With casts.
    Elementary,
    /// With `wrap` and `unwrap` of this user-defined value type, too.
    Wrapped(String),
    /// It is left to assembly.
    Opaque,
}
