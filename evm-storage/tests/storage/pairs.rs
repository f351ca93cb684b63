//! Pairs of contracts, with our verdict on the upgrade and, where it differs, OpenZeppelin's.

use evm_bitfield_core::Severity::{self, Breaking, Note, Warning};

pub struct Pair {
    /// The source of a contract `C`, or only its body. `<old|new>` marks where the two differ.
    source: &'static str,
    /// Our gravest change, and what one of that severity says.
    pub verdict: Option<(Severity, &'static str)>,
    /// Why OpenZeppelin's checker says the opposite.
    pub disagreement: Option<&'static str>,
}

impl Pair {
    /// The old source, and the new one.
    pub fn sources(&self) -> [String; 2] {
        [0, 1].map(|side| {
            let mut parts = self.source.split('<');
            let mut text = parts.next().unwrap().to_owned();
            for part in parts {
                let (old, rest) = part.split_once('|').unwrap();
                // The `>` of a mapping's arrow does not close the mark.
                let end = rest.replace("=>", "==").find('>').unwrap();
                text += [old, &rest[..end]][side];
                text += &rest[end + 1..];
            }
            let text = text.replace("@space ", "\n/// @custom:storage-location erc7201:");
            let text =
                if text.contains("contract C") { text } else { format!("contract C {{ {text} }}") };
            format!("pragma solidity ^0.8.29; {text}")
        })
    }

    const fn unlike_openzeppelin(self, why: &'static str) -> Self {
        Self { disagreement: Some(why), ..self }
    }
}

const fn same(source: &'static str) -> Pair {
    Pair { source, verdict: None, disagreement: None }
}

const fn pair(source: &'static str, severity: Severity, says: &'static str) -> Pair {
    Pair { verdict: Some((severity, says)), ..same(source) }
}

const SIZE_ONLY: &str = "it compares value types only by size";
const IN_PLACE: &str = "it refuses another type even where every stored value reads as before";

#[rustfmt::skip]
pub const PAIRS: &[Pair] = &[
    // Variables
    same("address owner; bool paused; mapping(address => uint256[]) lists;"),
    pair("address owner; <|bool paused; uint256 fee;>", Note, "`fee` is new in slot 1"),
    pair("<|uint256 fee;> address owner;", Breaking, "`owner` was moved from slot 0 to slot 1"),
    pair("<uint8 a; uint8 b;|uint8 b; uint8 a;>", Breaking, "from slot 0 to slot 0 at byte 1"),
    pair("uint256 a; <uint256 b;|>", Breaking, "`b` was removed"),
    pair("<uint256 total|address admin>;", Breaking, "`admin` is new in slot 0, which held `total`"),
    pair("uint256 <total|supply>;", Breaking, "`total` was renamed to `supply`"),
    pair("<uint256 total|\n/// @custom:oz-renamed-from total\nuint256 supply>;", Note, "as its tag says"),
    pair("<uint256|int256> a;", Breaking, "changed from `uint256` to `int256`"),
    pair("<uint128|uint64> a;", Breaking, "which cuts stored values"),
    pair("<int64|int128> a;", Breaking, "negative values would read as positive"),
    pair("<bytes4|bytes8> a;", Breaking, "changed from `bytes4` to `bytes8`"),
    pair("<uint64|uint128> a; uint64 b;", Breaking, "`b` was moved"),
    pair("address a; <|uint8 b;> uint256 c;", Note, "`b` is new in slot 0 at byte 20"),
    same("interface Token {} contract C { <address|Token> a; }"),
    same("uint256 a; <uint8 transient x;|bool transient y; uint8 transient x;>"),
    pair("uint256 a; uint256 <|transient> b;", Breaking, "`b` was removed"),
    pair("contract A { uint8 a; } contract B { uint8 b; } contract C is <A, B|B, A> {}", Breaking, "`a` was moved"),
    pair("contract A { uint8 private x; } contract B is A { uint16 private x; } contract C is B { <|uint8 y;> }", Note, "`y` is new"),
    pair("contract C layout at <1|2> { uint256 a; }", Breaking, "moved from slot 1 to slot 2"),
    // Gaps
    pair("contract A { uint256 a; <uint256[49]|uint256 b; uint256[48]> __gap; } contract C is A { uint8 c; }", Note, "`b` is new in slot 1"),
    pair("contract A { uint256 a; <|uint256 b;> uint256[49] __gap; } contract C is A { uint8 c; }", Breaking, "`c` was moved from slot 50 to slot 51"),
    pair("contract A { <uint256[50]|uint128 a; uint128 b; uint256[48]> __gap; } contract C is A { uint8 c; }", Breaking, "`c` was moved from slot 50 to slot 49"),
    pair("<uint256[2] __gap;|uint256 a; uint256 b;> uint8 c;", Note, "`b` is new in slot 1"),
    pair("struct S { uint8 a; <uint256[3]|uint256 b; uint256[2]> __gap; } S[] list;", Note, "`list[].b` is new"),
    pair("uint256 a; <uint256[5]|uint256[6]> __gapFiller; uint8 c;", Breaking, "`c` was moved"),
    // Structs, mappings and arrays
    pair("struct S { uint256 a; <|uint256 b;> } mapping(uint256 => S) m; uint8 z;", Note, "`m[].b` is new in slot 1"),
    pair("struct S { <|uint256 b;> uint256 a; } mapping(uint256 => S) m;", Breaking, "`m[].a` was moved"),
    pair("struct S { uint256 a; <|uint256 b;> } S s; uint8 z;", Breaking, "`z` was moved"),
    pair("struct S { uint256 a; <|uint256 b;> } S[] list;", Breaking, "`list` has elements that went from `struct C.S` (1 slot) to `struct C.S` (2 slots)"),
    pair("struct S { uint256 a; <|uint256 b;> } mapping(uint8 => S) m; mapping(uint8 => S[2]) n;", Breaking, "`n[]` has elements"),
    pair("struct In { <int24|uint24> tick; } struct S { mapping(int24 => In[]) ticks; } mapping(bytes32 => S) pools;", Breaking, "`pools[].ticks[][].tick` changed"),
    same("struct <S|T> { uint8 a; } <S|T> s;"),
    pair("mapping(<address|uint256> => uint8) m;", Breaking, "has a key that changed from `address` to `uint256`"),
    pair("mapping(<bytes4|bytes8> => uint8) m;", Breaking, "stored entries may not be found"),
    pair("mapping(address => <uint256|address>) m;", Breaking, "`m[]` changed from `uint256` to `address`"),
    pair("<uint64|uint128>[] list;", Breaking, "which moves all but the first"),
    pair("<uint256[]|uint256[1]> list;", Breaking, "changed from `uint256[]` to `uint256[1]`"),
    pair("uint256[<3|2>] list;", Breaking, "shrank from 3 to 2"),
    pair("mapping(uint8 => uint256[<2|3>]) m;", Note, "`m[]` grew from 2 to 3"),
    // Enums and value types
    pair("enum E { A, B<|, D> } E e;", Note, "new variant `D`"),
    pair("enum E { <A, B|B, A> } mapping(uint8 => E[]) e;", Breaking, "`A`, which changed from 0 to 1"),
    pair("enum E { A<, B|> } E e;", Breaking, "`B`, which was removed"),
    pair("enum E { <|Z, >A } mapping(E => uint8) m;", Breaking, "in its key"),
    pair("enum E { A } <E|uint8> e;", Breaking, "changed from `enum C.E` to `uint8`"),
    pair("type T is <uint128|uint64>; T t;", Breaking, "from `C.T` (`uint128`) to `C.T` (`uint64`)"),
    // Namespaces
    pair("@space a.main\nstruct Main { uint256 a; <|uint256 b;> }", Note, "`erc7201(a.main).b` is new"),
    pair("@space a.main\nstruct Main { <|uint8 b;> uint256 a; }", Breaking, "`erc7201(a.main).a` was moved"),
    pair("@space a.<main|next>\nstruct Main { uint256 a; }", Breaking, "`erc7201(a.main)` was removed"),
    pair("uint8 a; <|@space a.main\nstruct Main { uint256 a; }>", Note, "`erc7201(a.main)` is new"),
    pair("contract A { enum E { <X, Y|Y, X> } @space a.main\nstruct Main { mapping(uint8 => E) m; } } contract C is A {}", Breaking, "`erc7201(a.main).m[]`"),
    pair("<uint256 a;|@space a.main\nstruct Main { uint256 a; }>", Breaking, "`a` was removed"),

    // It accepts these, and stored values would be misread.
    pair("type T is <int24|uint24>; T tick;", Breaking, "(`int24`) to `C.T` (`uint24`)").unlike_openzeppelin(SIZE_ONLY),
    pair("type T is <bytes4|uint32>; mapping(T => uint8) m;", Breaking, "has a key that").unlike_openzeppelin(SIZE_ONLY),
    pair("<uint256|\n/// @custom:oz-retyped-from uint256\nint256> a;", Breaking, "to `int256`")
        .unlike_openzeppelin("it takes the author's word in `oz-retyped-from`"),
    // It refuses these, and every stored value stays where it was.
    pair("<uint64|uint128> a; uint256 b;", Warning, "the new bits must be zero").unlike_openzeppelin(IN_PLACE),
    pair("mapping(<uint64|uint128> => uint8) m;", Note, "hashed alike").unlike_openzeppelin(IN_PLACE),
    pair("<string|bytes> a;", Warning, "stored alike").unlike_openzeppelin(IN_PLACE),
    pair("type T is uint256; <uint256|T> a;", Note, "stored alike").unlike_openzeppelin(IN_PLACE),
    pair("struct S { uint8 a; <|uint256 b;> } S last;", Note, "`last.b` is new")
        .unlike_openzeppelin("it lets a struct grow only in a mapping, even if nothing follows"),
    pair("uint8[<3|4>] list; uint256 z;", Note, "grew from 3 to 4")
        .unlike_openzeppelin("it lets an array grow only in a mapping, even within its slot"),
    pair("<|uint256 a;> uint256[50] __gap;", Warning, "now ends at slot 50")
        .unlike_openzeppelin("it refuses a gap that ends elsewhere, even if nothing follows"),
    pair("<uint256[50]|uint256 a; uint256[49]> ______gap; uint8 z;", Note, "`a` is new")
        .unlike_openzeppelin("it knows gaps only as `__gap` and `__gap_…`"),
    pair("struct Node { uint8 a; mapping(uint8 => Node) next; <|uint8 b;> } mapping(uint8 => Node) m;", Note, "`m[].b` is new")
        .unlike_openzeppelin("it does not support recursive types"),
];
