//! Why Solidity or Yul cannot be generated.

/// Why Solidity or Yul cannot be generated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Error {
    /// Two things need one identifier, as `fee_a` and `feeA` do.
    #[error("{first} and {second} both need the name `{name}`; rename one of them")]
    #[non_exhaustive]
    Clash { name: String, first: String, second: String },
    /// The license is not an SPDX expression.
    #[error(
        "the license `{}` is not an SPDX expression; write one such as `MIT` or `MIT OR Apache-2.0`",
        license.escape_debug()
    )]
    #[non_exhaustive]
    License { license: String },
    /// The path of a hand-written type cannot stand in an `import`.
    #[error(
        "`{}` cannot be imported; write a path in printable ASCII, with `/` and without quotes",
        path.escape_debug()
    )]
    #[non_exhaustive]
    ImportPath { path: String },
}
