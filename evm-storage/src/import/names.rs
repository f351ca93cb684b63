//! Rust names for Solidity's, all distinct.

use evm_bitfield_syntax::rust::{Owner, clashes};
use heck::{ToSnakeCase, ToUpperCamelCase};
use std::collections::{BTreeMap, BTreeSet};

/// The names in one Rust namespace.
#[derive(Default)]
pub(super) struct Names {
    taken: BTreeSet<String>,
    /// The last number that each wanted name was given, so that namesakes take linear time.
    numbers: BTreeMap<String, usize>,
}

impl Names {
    /// Keeps `name` from every later claim, with the name of what its `unpack` returns.
    pub(super) fn reserve_type(&mut self, name: &str) {
        self.taken.extend([name.into(), format!("{name}Fields")]);
    }

    /// The name of a new type: `wanted` in camel case, with a number if it is taken.
    pub(super) fn claim_type(&mut self, wanted: &str) -> String {
        let is_free = |taken: &BTreeSet<String>, name: &str| {
            name != "Self" && !taken.contains(name) && !taken.contains(&format!("{name}Fields"))
        };
        let name = self.number(&camel_case(wanted), "", is_free);
        self.reserve_type(&name);
        name
    }

    /// `wanted`, with a number after `_` if it is taken.
    pub(super) fn claim(&mut self, wanted: &str) -> String {
        let name = self.number(wanted, "_", |taken, name| !taken.contains(name));
        self.taken.insert(name.clone());
        name
    }

    fn number(
        &mut self,
        wanted: &str,
        separator: &str,
        is_free: impl Fn(&BTreeSet<String>, &str) -> bool,
    ) -> String {
        let number = self.numbers.entry(wanted.into()).or_insert(1);
        let mut name = wanted.to_owned();
        while !is_free(&self.taken, &name) {
            *number += 1;
            name = format!("{wanted}{separator}{number}");
        }
        name
    }

    /// Distinct names in snake case. One that Solidity already spells so keeps its name, so that
    /// `x` is never `_x`.
    pub(super) fn claim_all(&mut self, wanted: &[&str]) -> Vec<String> {
        let mut names: Vec<_> = wanted.iter().map(|name| snake_case(name)).collect();
        let mut order: Vec<_> = (0..names.len()).collect();
        order.sort_by_key(|&index| (names[index] != wanted[index], wanted[index].starts_with('_')));
        for index in order {
            names[index] = self.claim(&names[index]);
        }
        names
    }
}

/// Names for members, each given with whether it is an array, whose accessors do not clash.
pub(super) fn members(members: &[(String, bool)]) -> Vec<String> {
    let mut scope = Names::default();
    let mut names = scope.claim_all(&members.iter().map(|(name, _)| &**name).collect::<Vec<_>>());
    loop {
        let fields = names.iter().zip(members).map(|(name, (_, is_array))| (&**name, *is_array));
        let clashes = clashes(Owner::Packed, &fields.collect::<Vec<_>>());
        if clashes.is_empty() {
            return names;
        }
        for clash in clashes {
            names[clash.field] = scope.claim(&format!("{}_field", names[clash.field]));
        }
    }
}

/// `name`, which is taken in `scope`, as the name of a function there.
pub(super) fn function_name(name: &str, scope: &mut Names) -> String {
    const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn \
        else enum extern false final fn for gen if impl in let loop macro match mod move mut \
        override priv pub ref return self static struct super trait true try type typeof unsafe \
        unsized use virtual where while yield";
    let is_keyword = KEYWORDS.split_whitespace().any(|keyword| keyword == name);
    if is_keyword { scope.claim(&format!("{name}_slot")) } else { name.into() }
}

/// Without the leading `_`, which would make a member padding.
pub(super) fn snake_case(name: &str) -> String {
    start_with_letter(name.to_snake_case(), "unnamed")
}

/// `ERC20Storage` is kept as it is.
fn camel_case(name: &str) -> String {
    let is_plain = name.starts_with(char::is_uppercase) && name.chars().all(char::is_alphanumeric);
    start_with_letter(if is_plain { name.into() } else { name.to_upper_camel_case() }, "Unnamed")
}

fn start_with_letter(name: String, prefix: &str) -> String {
    if name.starts_with(char::is_alphabetic) { name } else { format!("{prefix}{name}") }
}
