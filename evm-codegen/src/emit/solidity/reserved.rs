//! The names that Solidity keeps for itself.

/// Keywords, units, and the words that solc warns will become keywords.
const KEYWORDS: &str = "_ abstract address after alias anonymous apply as assembly at auto bool break byte \
    bytes calldata case catch constant constructor continue contract copyof days default define delete do \
    else emit enum error ether event external fallback false final finney fixed for function gwei hex hours \
    if immutable implements import in indexed inline int interface internal is layout leave let library \
    macro mapping match memory minutes modifier mutable new null of override partial payable pragma private \
    promise public pure receive reference relocatable return returns sealed seconds sizeof static storage \
    string struct supports switch szabo throw transient true try type typedef typeof ufixed uint unchecked \
    unicode using var view virtual weeks wei while years";

/// A declaration with one of these names is a warning.
const GLOBALS: &str = "abi addmod assert blobhash block blockhash ecrecover erc7201 gasleft keccak256 msg \
    mulmod now require revert ripemd160 selfdestruct sha256 sha3 suicide super this tx";

/// `name`, with a `_` if Solidity reserves it.
pub fn escape(name: &str) -> String {
    let is_listed = KEYWORDS.split(' ').chain(GLOBALS.split(' ')).any(|word| word == name);
    if is_listed || is_sized_type(name) { format!("{name}_") } else { name.into() }
}

fn is_sized_type(name: &str) -> bool {
    let within = |digits: &str, most: u32, step: u32| {
        digits
            .parse()
            .is_ok_and(|size: u32| (1..=most).contains(&size) && size.is_multiple_of(step))
    };
    let signed = name.strip_prefix('u').unwrap_or(name);
    let is_fixed =
        |(bits, decimals)| within(bits, 256, 8) && (decimals == "0" || within(decimals, 80, 1));
    name.strip_prefix("bytes").is_some_and(|size| within(size, 32, 1))
        || signed.strip_prefix("int").is_some_and(|bits| within(bits, 256, 8))
        || signed
            .strip_prefix("fixed")
            .and_then(|sizes| sizes.split_once('x'))
            .is_some_and(is_fixed)
}
