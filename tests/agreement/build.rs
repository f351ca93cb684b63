//! Copies each declaration in the tests and examples, with the names around it, for the macro to
//! compile. Many are private or within a function, so no other crate could name them where they are.
//! One that the reader refuses is left out, since it needs another file; the test checks the reason.

use evm_bitfield_syntax::SourceFile;
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{env, fs};
use syn::{Attribute, Item, Stmt, UseTree};

const FOLDERS: [&str; 7] = [
    "bitfield-core/tests",
    "bitfield-syntax/tests",
    "cli/tests",
    "evm-codegen/tests",
    "evm-storage/tests",
    "examples",
    "tests",
];

/// What a `use` may start with and still be copied.
const ROOTS: [&str; 8] =
    ["alloy_primitives", "core", "evm_bitfield", "renamed", "self", "serde", "std", "super"];

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut files = Vec::new();
    for folder in FOLDERS {
        println!("cargo::rerun-if-changed={}", root.join(folder).display());
        add_files(&root, Path::new(folder), &mut files);
    }
    files.sort();

    let (mut modules, mut entries, mut names) = (Vec::new(), Vec::new(), HashSet::new());
    for path in files {
        let text = fs::read_to_string(root.join(&path)).unwrap();
        if !text.contains("bitfield") {
            continue;
        }
        let file = syn::parse_file(&text).unwrap_or_else(|error| panic!("{path:?}: {error}"));
        if !file.items.iter().any(declares) {
            continue;
        }
        // Under its own name where it can be, since `crate = path` may lead through it.
        let mut name = path.file_stem().unwrap().to_str().unwrap().replace('-', "_");
        while !names.insert(name.clone()) {
            name += "_again";
        }
        let (name, path) = (format_ident!("{name}"), path.to_str().unwrap());
        let read = SourceFile::open(root.join(path)).unwrap();
        let body = module(&file.items, "", &Source { needed: needed_names(&file.items), read });
        modules.push(quote! { #[allow(warnings, clippy::all)] mod #name { #body } });
        entries.push(quote! { (#path, #name::collect) });
    }
    let copies = quote! { #(#modules)* const FILES: &[(&str, Collect)] = &[#(#entries),*]; };
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    fs::write(out.join("copies.rs"), copies.to_string()).unwrap();
}

fn add_files(root: &Path, folder: &Path, files: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(root.join(folder)).unwrap() {
        let path = folder.join(entry.unwrap().file_name());
        if root.join(&path).is_dir() && !path.ends_with("target") {
            add_files(root, &path, files);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            files.push(path);
        }
    }
}

fn is_ours(attributes: &[Attribute]) -> bool {
    let mut names = attributes.iter().filter_map(|attribute| attribute.path().segments.last());
    names.any(|name| name.ident == "bitfield" || name.ident == "packed_struct")
}

fn is_declaration(item: &Item) -> bool {
    match item {
        Item::Struct(it) => is_ours(&it.attrs),
        Item::Enum(it) => is_ours(&it.attrs),
        _ => false,
    }
}

/// The items in a module or a function.
fn children(item: &Item) -> Vec<Item> {
    let as_item =
        |statement: &Stmt| if let Stmt::Item(it) = statement { Some(it.clone()) } else { None };
    match item {
        Item::Mod(it) => it.content.iter().flat_map(|(_, items)| items.clone()).collect(),
        Item::Fn(it) => it.block.stmts.iter().filter_map(as_item).collect(),
        _ => Vec::new(),
    }
}

fn declares(item: &Item) -> bool {
    is_declaration(item) || children(item).iter().any(declares)
}

/// The name of a constant or an alias.
fn defined_name(item: &Item) -> Option<String> {
    match item {
        Item::Const(it) => Some(it.ident.to_string()),
        Item::Type(it) => Some(it.ident.to_string()),
        _ => None,
    }
}

/// Every name in the declarations, and in the constants and aliases that those name.
fn needed_names(items: &[Item]) -> HashSet<String> {
    fn add_item(item: &Item, names: &mut HashSet<String>) {
        if is_declaration(item) || defined_name(item).is_some_and(|name| names.contains(&name)) {
            names.extend(words(item.to_token_stream()));
        }
        children(item).iter().for_each(|child| add_item(child, names));
    }
    let mut names = HashSet::new();
    loop {
        let known = names.len();
        items.iter().for_each(|item| add_item(item, &mut names));
        if names.len() == known {
            return names;
        }
    }
}

fn words(tokens: TokenStream) -> Vec<String> {
    let words = |token| match token {
        TokenTree::Group(group) => words(group.stream()),
        token => vec![token.to_string()],
    };
    tokens.into_iter().flat_map(words).collect()
}

/// Whether an import is from a crate that is here too, and may bring a name that is needed.
fn is_needed(import: &UseTree, needed: &HashSet<String>) -> bool {
    let words = words(import.to_token_stream());
    let is_here = ROOTS.contains(&&*words[0]);
    is_here
        && words[1..].iter().any(|word| {
            word == "*" || word.starts_with(char::is_alphabetic) && needed.contains(word)
        })
}

/// What is known of the file being copied.
struct Source {
    needed: HashSet<String>,
    read: SourceFile,
}

/// The items that layouts need, and a function `collect` that lists the layouts.
fn module(items: &[Item], prefix: &str, source: &Source) -> TokenStream {
    let (items, statements) = scope(items, prefix, source);
    quote! { #items pub fn collect(compiled: &mut crate::Compiled) { #statements } }
}

/// A struct's derives may come from crates that are not here, and do not change its layout.
fn without_derives(item: &Item) -> Item {
    let mut item = item.clone();
    if let Item::Struct(it) = &mut item {
        it.attrs.retain(|attribute| !attribute.path().is_ident("derive"));
    }
    item
}

fn scope(items: &[Item], prefix: &str, source: &Source) -> (TokenStream, TokenStream) {
    let Source { needed, read } = source;
    let (mut kept, mut statements) = (TokenStream::new(), TokenStream::new());
    for item in items {
        let item = &without_derives(item);
        let mut list = |name: &syn::Ident, declaration| {
            let path = format!("{prefix}{name}");
            if read.select(&path).is_ok() {
                statements.extend(quote! { compiled.push((#path, #declaration)); });
                item.to_tokens(&mut kept);
            }
        };
        match item {
            // A value type is no declaration of its own, and is compared within those that hold it.
            Item::Struct(syn::ItemStruct { fields: syn::Fields::Unnamed(_), .. })
                if is_declaration(item) =>
            {
                item.to_tokens(&mut kept);
            }
            Item::Struct(syn::ItemStruct { ident, .. }) if is_declaration(item) => {
                list(ident, quote!(crate::declaration(#ident::LAYOUT)));
            }
            Item::Enum(syn::ItemEnum { ident, .. }) if is_declaration(item) => {
                list(ident, quote!(crate::enumeration::<#ident>()));
            }
            Item::Use(import) if is_needed(&import.tree, needed) => item.to_tokens(&mut kept),
            Item::Mod(syn::ItemMod { ident, content: Some((_, inner)), .. }) => {
                let body = module(inner, &format!("{prefix}{ident}::"), source);
                kept.extend(quote! { pub mod #ident { #body } });
                statements.extend(quote! { #ident::collect(compiled); });
            }
            Item::Fn(function) if declares(item) => {
                let prefix = format!("{prefix}{}::", function.sig.ident);
                let (items, inner) = scope(&children(item), &prefix, source);
                statements.extend(quote! { { #items #inner } });
            }
            _ if defined_name(item).is_some_and(|name| needed.contains(&name)) => {
                item.to_tokens(&mut kept);
            }
            _ => {}
        }
    }
    (kept, statements)
}
