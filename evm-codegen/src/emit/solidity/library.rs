//! Names everything in the library of a layout, and prints it in order.

use super::arithmetic::WordOp;
use super::member::Member;
use super::reserved::escape;
use super::syntax::{self, Code, Function};
use super::whole_word::Bundle;
use super::{Error, Item, Options};
use crate::accessor::has_is_valid;
use crate::emit::names::Scope;
use crate::emit::writer::Writer;
use crate::yul::expr::{Symbols, hex};
use evm_bitfield_core::{Layout, U256};
use std::collections::HashSet;

pub(super) const USED_MASK: &str = "USED_MASK";
const TYPE_CHECK: &str = "TYPE_CHECK";

/// The variables of the functions.
pub(super) struct Locals {
    pub(super) word: String,
    pub(super) index: String,
    pub(super) value: String,
    pub(super) values: String,
    pub(super) fields: String,
    pub(super) result: String,
    pub(super) flag: String,
    pub(super) other: String,
    pub(super) valid: String,
    pub(super) faults: String,
    pub(super) temporaries: Symbols,
}

pub(super) struct Library<'a> {
    pub(super) layout: &'a Layout,
    options: &'a Options,
    /// The value type.
    pub(super) ty: String,
    /// By field id.
    pub(super) members: Vec<Member<'a>>,
    pub(super) all: Bundle,
    pub(super) groups: Vec<Bundle>,
    pub(super) locals: Locals,
}

impl<'a> Library<'a> {
    /// `scope` has the names that the file declares or imports.
    pub(super) fn new(
        layout: &'a Layout,
        options: &'a Options,
        scope: &mut Scope,
    ) -> Result<Self, Error> {
        let declared =
            WordOp::of(layout).map(|op| op.name).chain(has_is_valid(layout).then_some("isValid"));
        for name in ["unpack", "sanitize", USED_MASK, TYPE_CHECK].into_iter().chain(declared) {
            scope.reserve(name.into(), &format!("the library of `{}`", layout.name()))?;
        }
        let members =
            layout.fields().iter().map(|field| Member::new(layout, field, options, scope));
        let members = members.collect::<Result<_, _>>()?;
        let all = Bundle::all(layout, scope)?;
        let groups =
            layout.groups().iter().map(|group| Bundle::group(layout, group, options, scope));
        let groups = groups.collect::<Result<_, _>>()?;
        let locals = Locals {
            word: scope.local("self"),
            index: scope.local("index"),
            value: scope.local("value"),
            values: scope.local("values"),
            fields: scope.local("fields"),
            result: scope.local("result"),
            flag: scope.local("outOfRange"),
            other: scope.local("other"),
            valid: scope.local("valid"),
            faults: scope.local("faults"),
            temporaries: Symbols::with_temporaries(|name| scope.local(name)),
        };
        Ok(Self { layout, options, ty: escape(layout.name()), members, all, groups, locals })
    }

    /// The functions that were asked for, and those that they call.
    pub(super) fn functions(&self, is_type_imported: bool) -> Vec<Function> {
        let accessors = self.members.iter().flat_map(|member| self.accessors(member));
        let mut all: Vec<_> = accessors.chain(self.whole_word()).collect();
        // Operators can be bound only where the type is declared.
        if is_type_imported {
            let Locals { word, other, result, temporaries, .. } = &self.locals;
            let function = |op: WordOp| {
                op.function(
                    self.layout,
                    op.name.into(),
                    &self.ty,
                    [word, other, result],
                    temporaries,
                )
            };
            all.extend(WordOp::of(self.layout).map(function));
        }
        // A function calls only those that stand before it.
        let mut kept: Vec<Function> = Vec::new();
        for function in all.into_iter().rev() {
            if self.options.wants(function.item)
                || kept.iter().any(|caller| caller.calls(&function.name))
            {
                kept.push(function);
            }
        }
        kept.reverse();
        kept
    }

    /// Prints the library, and gives the identifiers that it uses.
    pub(super) fn print(
        &self,
        out: &mut Writer,
        name: &str,
        functions: &[Function],
        is_type_imported: bool,
    ) -> HashSet<String> {
        let mut used: HashSet<_> = functions.iter().flat_map(Function::identifiers).collect();
        used.insert(self.ty.clone());
        for bundle in [&self.all].into_iter().chain(&self.groups) {
            if let Some(name) = bundle.holder.as_ref().filter(|&name| used.contains(name)) {
                self.print_struct(out, bundle, name);
                used.extend(self.members_of(bundle).map(|member| member.ty.name.clone()));
            }
        }
        let wants_constant =
            |name: &str| self.options.wants(Item::Constants) || used.contains(name);
        out.gap();
        out.comment("///", [format!("@notice Reads and writes the fields of `{}`.", self.ty)]);
        out.comment(
            "///",
            ["@dev A write returns a new word, in which every other bit is as it was."],
        );
        if functions.is_empty() && !is_type_imported && !self.options.wants(Item::Constants) {
            out.line(&format!("library {name} {{}}"));
            return used;
        }
        out.block(&format!("library {name}"), |out| {
            if is_type_imported {
                self.print_type_check(out);
            }
            if wants_constant(USED_MASK) {
                out.gap();
                out.comment("//", ["The bits that belong to a field."]);
                syntax::constant(out, "uint256", USED_MASK, &hex(self.layout.used_mask()));
            }
            self.members.iter().for_each(|member| member.constants.print(out, wants_constant));
            self.groups.iter().for_each(|group| self.print_mask(out, group, wants_constant));
            for member in &self.members {
                let Some(error) = member.error.as_ref().filter(|&error| used.contains(error))
                else {
                    continue;
                };
                out.gap();
                out.comment(
                    "///",
                    [format!("@notice The value does not fit `{}`.", member.getter)],
                );
                out.line(&format!("error {error}();"));
            }
            for function in functions {
                let visibility =
                    if self.options.wants(function.item) { "internal" } else { "private" };
                function.print(out, &[visibility, "pure"]);
            }
        });
        used
    }

    /// Assembly takes any type, so a hand-written one that is too narrow, or a left-aligned
    /// `bytesN`, would lose bits in silence. Only a type that is right can wrap this number.
    fn print_type_check(&self, out: &mut Writer) {
        let (ty, base) = (&self.ty, self.layout.base());
        let (number, types) = match base {
            256 => (hex(U256::MAX >> 1), "`uint256`, `int256` or `bytes32`".into()),
            _ => (format!("2 ** {base} - 1"), format!("`uint{base}` or a wider integer")),
        };
        out.comment("//", [format!("This compiles only if the type wraps {types}.")]);
        let declaration = format!("{ty} private constant {TYPE_CHECK}");
        syntax::definition(out, &declaration, &format!("{ty}.wrap({number})"));
    }

    /// `Name self`.
    pub(super) fn word_parameter(&self) -> String {
        format!("{} {}", self.ty, self.locals.word)
    }

    /// The same for a write, but without the name if `body` replaces every bit: solc would warn.
    pub(super) fn old_word(&self, body: &[Code]) -> String {
        let reads_word = |code: &Code| matches!(code, Code::Yul(statement) if statement.expr().mentions(&self.locals.word));
        if body.iter().any(reads_word) { self.word_parameter() } else { self.ty.clone() }
    }

    /// `Name result`.
    pub(super) fn new_word(&self) -> Vec<String> {
        vec![format!("{} {}", self.ty, self.locals.result)]
    }
}
