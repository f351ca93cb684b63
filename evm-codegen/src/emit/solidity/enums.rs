//! An enum as Solidity's `enum`, or as a value type with constants where its values have gaps.

use super::reserved::escape;
use super::value_type::Definition;
use super::{Error, syntax, types};
use crate::emit::comment;
use crate::emit::names::{Scope, Stem, cause};
use crate::emit::writer::Writer;
use evm_bitfield_core::{EnumLayout, Variant};

pub(super) fn print(out: &mut Writer, scope: &mut Scope, layout: &EnumLayout) -> Result<(), Error> {
    let own = format!("enum `{}`", layout.name());
    let is_native = types::is_native(layout);
    let ty = escape(layout.name());
    // The variants of an `enum` shadow nothing, but the constants of a library do.
    let mut members = if is_native { Scope::default() } else { scope.sibling() };
    if !is_native {
        // A constant would shadow the type.
        members.reserve(ty.clone(), &own)?;
    }
    let mut variants = Vec::new();
    let stems = Stem::each(layout.variants().iter().map(Variant::name));
    for (variant, stem) in layout.variants().iter().zip(stems) {
        let name = if is_native { escape(variant.name()) } else { constant_name(stem) };
        variants.push((
            variant,
            members.claim(name, &cause("variant", variant.name(), layout.name()))?,
        ));
    }
    variants.sort_by_key(|(variant, _)| variant.value());

    if is_native {
        scope.declare(ty.clone(), &own)?;
        print_native(out, layout, &ty, &variants);
        return Ok(());
    }
    let underlying = format!("uint{}", layout.width().next_multiple_of(8));
    let (name, docs) = (layout.name(), layout.docs());
    Definition {
        name,
        docs,
        cause: &own,
        underlying: &underlying,
        library: None,
        arithmetic: None,
    }
    .print(out, scope)?;
    let library = scope.declare(format!("{}Lib", layout.name()), &own)?;
    out.gap();
    out.comment(
        "///",
        [format!("@notice The variants of `{ty}`. No other value can be read or written.")],
    );
    out.block(&format!("library {library}"), |out| {
        for (variant, name) in &variants {
            // NatSpec has no `@notice` for an internal constant.
            out.comment("//", comment::lines(variant.docs()));
            syntax::constant(out, &ty, name, &format!("{ty}.wrap({})", variant.value()));
        }
    });
    Ok(())
}

fn constant_name(stem: Stem<'_>) -> String {
    let shouty = stem.shouty("");
    // `_1st` loses its underscore, and `_` everything.
    if shouty.starts_with(|c: char| c.is_ascii_alphabetic()) {
        shouty
    } else {
        format!("V_{shouty}")
    }
}

fn print_native(out: &mut Writer, layout: &EnumLayout, ty: &str, variants: &[(&Variant, String)]) {
    out.gap();
    out.comment("///", syntax::notice(layout.docs()));
    out.block(&format!("enum {ty}"), |out| {
        for (at, (variant, name)) in variants.iter().enumerate() {
            out.comment("///", syntax::notice(variant.docs()));
            out.line(&format!("{name}{}", if at + 1 < variants.len() { "," } else { "" }));
        }
    });
}
