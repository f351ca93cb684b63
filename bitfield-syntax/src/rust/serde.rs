//! serde's attributes that change how a word is spelt: `rename`, `rename_all`, `alias`, `transparent`.

use proc_macro2::TokenTree;
use syn::meta::ParseNestedMeta;
use syn::{Attribute, LitStr, Token};

/// What `#[serde(…)]` says on a declaration.
#[derive(Clone, Default)]
pub struct Serde {
    /// Whether the word is one hex string.
    pub transparent: bool,
    /// The rule of `rename_all`, for writing and for reading.
    rules: [Option<String>; 2],
}

/// What `#[serde(…)]` says on a field or a variant.
#[derive(Clone, Default)]
pub struct Rename {
    /// The name for writing and for reading.
    names: [Option<String>; 2],
    aliases: Vec<String>,
}

/// The names of a field or a variant in readable formats.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spelling {
    /// The one that is written.
    pub written: String,
    /// Those that are read.
    pub read: Vec<String>,
}

const RULES: [&str; 8] = [
    "lowercase",
    "UPPERCASE",
    "PascalCase",
    "camelCase",
    "snake_case",
    "SCREAMING_SNAKE_CASE",
    "kebab-case",
    "SCREAMING-KEBAB-CASE",
];

impl Serde {
    /// Adds an attribute. An enum keeps it for serde's own derive, which judges the other options.
    pub(super) fn read(&mut self, attr: &Attribute, is_enum: bool) -> syn::Result<()> {
        attr.parse_nested_meta(|meta| {
            if meta.path.is_ident("rename_all") {
                let rules = both_ways(&meta)?;
                let unknown = rules.iter().flatten().find(|rule| !RULES.contains(&&*rule.value()));
                if let Some(rule) = unknown {
                    let message = format!("`rename_all` has no such rule; use one of {RULES:?}");
                    return Err(syn::Error::new(rule.span(), message));
                }
                merge(&mut self.rules, rules);
            } else if meta.path.is_ident("transparent") {
                self.transparent = !is_enum;
            } else if is_enum
                || meta.path.is_ident("rename")
                || meta.path.is_ident("deny_unknown_fields")
            {
                // A word writes no name of its own, and always refuses an unknown key.
                skip(&meta)?;
            } else {
                let problem = "a layout decides how it is represented";
                return Err(meta.error(format!(
                    "{problem}; of serde's options, use `rename_all` or `transparent`"
                )));
            }
            Ok(())
        })
    }

    /// Whether there is no `rename_all`.
    pub fn is_plain(&self) -> bool {
        self.rules == [None, None]
    }

    /// The spelling of the field or variant that is declared as `name`.
    pub fn spelling(&self, name: &str, rename: &Rename, is_variant: bool) -> Spelling {
        let [written, read] = [0, 1].map(|way| match (&rename.names[way], &self.rules[way]) {
            (Some(name), _) => name.clone(),
            (None, Some(rule)) => apply(rule, name, is_variant),
            (None, None) => name.to_owned(),
        });
        Spelling {
            written,
            read: std::iter::once(read).chain(rename.aliases.iter().cloned()).collect(),
        }
    }
}

impl Rename {
    /// Whether there is no `rename` and no `alias`.
    pub fn is_plain(&self) -> bool {
        self.names == [None, None] && self.aliases.is_empty()
    }

    /// Adds an attribute. A variant keeps it for serde's own derive, which judges the other options.
    pub(super) fn read(&mut self, attr: &Attribute, is_variant: bool) -> syn::Result<()> {
        attr.parse_nested_meta(|meta| {
            if meta.path.is_ident("rename") {
                merge(&mut self.names, both_ways(&meta)?);
            } else if meta.path.is_ident("alias") {
                self.aliases.push(meta.value()?.parse::<LitStr>()?.value());
            } else if is_variant {
                skip(&meta)?;
            } else {
                let problem = "a layout decides how its fields are represented";
                return Err(
                    meta.error(format!("{problem}; of serde's options, use `rename` or `alias`"))
                );
            }
            Ok(())
        })
    }
}

impl Spelling {
    /// Whether it is just `name`.
    pub fn is(&self, name: &str) -> bool {
        self.written == name && self.read == [name]
    }

    /// Every name, written or read.
    pub fn all(&self) -> impl Iterator<Item = &String> {
        std::iter::once(&self.written).chain(&self.read)
    }
}

/// `= "both"`, or `(serialize = "written", deserialize = "read")`.
fn both_ways(meta: &ParseNestedMeta<'_>) -> syn::Result<[Option<LitStr>; 2]> {
    if meta.input.peek(Token![=]) {
        let text: LitStr = meta.value()?.parse()?;
        return Ok([Some(text.clone()), Some(text)]);
    }
    let mut ways = [None, None];
    meta.parse_nested_meta(|inner| {
        let way = ["serialize", "deserialize"].iter().position(|key| inner.path.is_ident(key));
        let way = way.ok_or_else(|| inner.error("expected `serialize` or `deserialize`"))?;
        ways[way] = Some(inner.value()?.parse()?);
        Ok(())
    })?;
    Ok(ways)
}

fn merge(names: &mut [Option<String>; 2], given: [Option<LitStr>; 2]) {
    for (name, given) in names.iter_mut().zip(given) {
        *name = given.map(|text| text.value()).or(name.take());
    }
}

fn skip(meta: &ParseNestedMeta<'_>) -> syn::Result<()> {
    while !meta.input.is_empty() && !meta.input.peek(Token![,]) {
        meta.input.parse::<TokenTree>()?;
    }
    Ok(())
}

/// As serde does it, which takes a variant for `PascalCase` and a field for `snake_case`.
fn apply(rule: &str, name: &str, is_variant: bool) -> String {
    let (pascal, snake) =
        if is_variant { (name.into(), snake_case(name)) } else { (pascal_case(name), name.into()) };
    match rule {
        "lowercase" if is_variant => name.to_ascii_lowercase(),
        "UPPERCASE" => name.to_ascii_uppercase(),
        "PascalCase" => pascal,
        "camelCase" => with_first(&pascal, char::to_ascii_lowercase),
        "SCREAMING_SNAKE_CASE" => snake.to_ascii_uppercase(),
        "kebab-case" => snake.replace('_', "-"),
        "SCREAMING-KEBAB-CASE" => snake.to_ascii_uppercase().replace('_', "-"),
        _ => snake,
    }
}

fn snake_case(variant: &str) -> String {
    let letters = variant.char_indices().flat_map(|(at, letter)| {
        (at > 0 && letter.is_uppercase())
            .then_some('_')
            .into_iter()
            .chain([letter.to_ascii_lowercase()])
    });
    letters.collect()
}

fn pascal_case(field: &str) -> String {
    field.split('_').map(|word| with_first(word, char::to_ascii_uppercase)).collect()
}

fn with_first(word: &str, change: fn(&char) -> char) -> String {
    let mut letters = word.chars();
    letters.next().iter().map(change).chain(letters).collect()
}
