//! The arguments of `#[bitfield(…)]` and `#[packed_struct(…)]`.

use super::ast::{Group, Packing, bare_type};
use super::attributes;
use super::error::Errors;
use evm_bitfield_core::{Abi, Arithmetic, CAbi};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Expr, Ident, LitStr, Path, Token, Type, bracketed, parenthesized};

/// The kind of item that the options are for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    Struct,
    Enum,
    Packed,
    Value,
}

#[derive(Default)]
pub(super) struct Options {
    /// The `N` of `uN`.
    pub(super) width: Option<(u32, Span)>,
    pub(super) crate_path: Option<Path>,
    pub(super) abi: Option<(Abi, Span)>,
    pub(super) msb_first: Option<Span>,
    pub(super) ops: Option<(Arithmetic, Span)>,
    pub(super) impls: Vec<Ident>,
    pub(super) groups: Vec<Group>,
    /// An option was refused, so that one that seems to be missing may be only misspelt.
    pub(super) incomplete: bool,
    packing: Option<CAbi>,
    pack: Option<Expr>,
    seen: Vec<Ident>,
}

impl Options {
    pub(super) fn parse(args: TokenStream, target: Target, errors: &mut Errors) -> Self {
        let mut options = Self::default();
        let tokens: Vec<TokenTree> = args.into_iter().collect();
        let is_comma = |token: &_| matches!(token, TokenTree::Punct(p) if p.as_char() == ',');
        for option in tokens.split(is_comma).filter(|option| !option.is_empty()) {
            let parser = |input: ParseStream| options.read(input, target);
            let result = parser.parse2(option.iter().cloned().collect());
            options.incomplete |= errors.check(result).is_none();
        }
        if options.packing.is_none() && !options.incomplete {
            for key in options.seen.iter().filter(|key| *key == "pack" || *key == "packed") {
                let fix = r#"add `packing = "itanium"` or `packing = "msvc"`"#;
                errors.add(key, format!("`{key}` applies only to a C layout; {fix}"));
            }
        }
        options
    }

    pub(super) fn packing(&self) -> Option<Packing> {
        let packed = self.seen.iter().any(|key| key == "packed");
        Some(Packing { abi: self.packing?, pack: self.pack.clone().map(Box::new), packed })
    }

    fn read(&mut self, input: ParseStream, target: Target) -> syn::Result<()> {
        let key =
            key(input).map_err(|error| unknown(error.span(), "expected an option", target))?;
        let name = key.to_string();
        if name != "group" && self.seen.contains(&key) {
            return Err(syn::Error::new(key.span(), format!("`{key}` is given twice; remove one")));
        }
        match (name.as_str(), target) {
            ("crate", _) => {
                input.parse::<Token![=]>()?;
                self.crate_path = Some(crate_path(input)?);
            }
            ("impls", _) => self.impls = impls(input, target)?,
            ("abi", Target::Struct) => {
                let choices = [("bytes32", Abi::Bytes32), ("int256", Abi::Int256)];
                self.abi = Some(choice(input, &key, choices)?);
            }
            ("order", Target::Struct) => {
                let (msb, span) = choice(input, &key, [("lsb", false), ("msb", true)])?;
                self.msb_first = msb.then_some(span);
            }
            ("ops", Target::Struct) => self.ops = Some((ops(input, &key)?, key.span())),
            ("packing", Target::Struct) => {
                let choices = [("itanium", CAbi::Itanium), ("msvc", CAbi::Msvc)];
                self.packing = Some(choice(input, &key, choices)?.0);
            }
            ("pack", Target::Struct) => {
                input.parse::<Token![=]>()?;
                self.pack = Some(input.parse()?);
            }
            ("packed", Target::Struct) => {}
            ("group", Target::Struct) => {
                let groups;
                parenthesized!(groups in input);
                self.groups.extend(groups.parse_terminated(group, Token![,])?);
            }
            _ => self.read_width(&key, target)?,
        }
        self.seen.push(key);
        Ok(())
    }

    fn read_width(&mut self, key: &Ident, target: Target) -> syn::Result<()> {
        let width = key.to_string().strip_prefix('u').and_then(|digits| digits.parse().ok());
        let Some(width) = width.filter(|_| matches!(target, Target::Struct | Target::Enum)) else {
            return Err(unknown(key.span(), &format!("`{key}` is not an option here"), target));
        };
        if self.width.is_some() {
            return Err(syn::Error::new(key.span(), "the width is given twice; remove one"));
        }
        self.width = Some((width, key.span()));
        Ok(())
    }
}

/// An option's name, or a base, which may come from `macro_rules!` as `$base:ty`.
fn key(input: ParseStream) -> syn::Result<Ident> {
    if input.cursor().group(Delimiter::None).is_some()
        && let Type::Path(ty) = bare_type(&input.parse()?)
    {
        return ty.path.require_ident().cloned();
    }
    Ident::parse_any(input)
}

fn unknown(span: Span, problem: &str, target: Target) -> syn::Error {
    let known = match target {
        Target::Struct => {
            "a base such as `u256`, `abi`, `order`, `ops`, `group`, `packing`, `pack`, `packed`, `impls` or `crate`"
        }
        Target::Enum => "a width such as `u2`, `impls` or `crate`",
        Target::Packed | Target::Value => "`impls`, `crate`, or nothing",
    };
    syn::Error::new(span, format!("{problem}; use {known}"))
}

/// A path, bare or quoted as serde takes it.
fn crate_path(input: ParseStream) -> syn::Result<Path> {
    if input.peek(LitStr) { input.parse::<LitStr>()?.parse() } else { input.parse() }
}

/// `= "name"`, for one of two names.
fn choice<T: Copy>(
    input: ParseStream,
    key: &Ident,
    choices: [(&str, T); 2],
) -> syn::Result<(T, Span)> {
    let [(first, _), (second, _)] = choices;
    let refuse = |span| {
        let fix = format!(r#"write `{key} = "{first}"` or `{key} = "{second}"`"#);
        syn::Error::new(span, format!("`{key}` has no such value; {fix}"))
    };
    let text = input.parse::<Token![=]>().and_then(|_| input.parse::<LitStr>());
    let text = text.map_err(|_| refuse(key.span()))?;
    let found = choices.iter().find(|(name, _)| *name == text.value());
    found.map(|&(_, value)| (value, text.span())).ok_or_else(|| refuse(text.span()))
}

fn impls(input: ParseStream, target: Target) -> syn::Result<Vec<Ident>> {
    let known: &[&str] = match target {
        Target::Struct => &["display", "from_str", "from_fields", "bytes"],
        Target::Enum => &["display", "from_str", "int"],
        Target::Packed => &["from_fields"],
        Target::Value => &["display", "from_str"],
    };
    let list;
    parenthesized!(list in input);
    let mut items: Vec<Ident> = Vec::new();
    for item in list.parse_terminated(Ident::parse_any, Token![,])? {
        if !known.iter().any(|name| item == name) {
            let message = format!("`impls` has no `{item}` here; use `{}`", known.join("`, `"));
            return Err(syn::Error::new(item.span(), message));
        }
        if !items.contains(&item) {
            items.push(item);
        }
    }
    Ok(items)
}

fn ops(input: ParseStream, key: &Ident) -> syn::Result<Arithmetic> {
    let read = || {
        let names;
        parenthesized!(names in input);
        Ok(names.parse_terminated(Expr::parse, Token![,])?.into_iter().collect::<Vec<_>>())
    };
    read().ok().and_then(|names| attributes::ops(&names)).ok_or_else(|| {
        let fix = "write `ops(add)`, `ops(sub)` or `ops(add, sub)`";
        syn::Error::new(key.span(), format!("`ops` has the wrong arguments; {fix}"))
    })
}

fn group(input: ParseStream) -> syn::Result<Group> {
    let read = || {
        let ident = input.parse()?;
        input.parse::<Token![=]>()?;
        let fields;
        bracketed!(fields in input);
        let fields = fields.parse_terminated(Ident::parse, Token![,])?.into_iter().collect();
        Ok(Group { ident, fields })
    };
    read().map_err(|error: syn::Error| {
        syn::Error::new(error.span(), "expected a group; write `group(name = [field, field])`")
    })
}
