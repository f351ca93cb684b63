//! Names everything in the library of a layout, and prints it in order.

use super::constants::Constants;
use super::reserved::escape;
use super::syntax::{self, Code, Function};
use super::whole_word::Bundle;
use super::{Error, types};
use crate::emit::names::{Scope, Stem, beside_word_functions, cause, element_suffix};
use crate::emit::writer::Writer;
use crate::lower::typed::Carrier;
use crate::yul::expr::{Expr, Symbols, hex};
use crate::yul::select::{self, Statement};
use evm_bitfield_core::{FieldLayout, Kind, Layout, U256};

pub(super) const USED_MASK: &str = "USED_MASK";
const TYPE_CHECK: &str = "TYPE_CHECK";

/// A field and its identifiers.
pub(super) struct Member<'a> {
    pub(super) field: &'a FieldLayout,
    pub(super) scalar: FieldLayout,
    pub(super) constants: Constants,
    /// Of the whole field. The getter also names the field in a struct.
    pub(super) getter: String,
    pub(super) setter: String,
    /// Of one element. For a scalar, the same as those above.
    pub(super) element_getter: String,
    pub(super) element_setter: String,
    /// The `Checked` and `Truncated` setters of an integer.
    pub(super) wide_setters: Option<[String; 2]>,
    /// `None` if nothing can be out of range.
    pub(super) error: Option<String>,
    /// The field in `pack`. It has an underscore so as to shadow neither the getter nor an opcode.
    pub(super) parameter: String,
}

impl<'a> Member<'a> {
    fn new(layout: &Layout, field: &'a FieldLayout, scope: &mut Scope) -> Result<Self, Error> {
        let (stem, scalar) = (Stem::of(layout, field.name()), field.scalar());
        let cause = cause("field", field.name(), layout.name());
        let mut claim = |name: String| scope.claim(name, &cause);
        let getter = claim(beside_word_functions(escape(&stem.camel(""))))?;
        let setter = claim(stem.pascal("with", ""))?;
        let at = element_suffix(field);
        let (element_getter, element_setter) = match at {
            "" => (getter.clone(), setter.clone()),
            _ => (claim(stem.camel(at))?, claim(stem.pascal("with", at))?),
        };
        let mut wide = |form: &str| claim(stem.pascal("with", &format!("{at}{form}")));
        let wide_setters = match types::widest(&scalar) {
            Some(_) => Some([wide("Checked")?, wide("Truncated")?]),
            None => None,
        };
        let carriers =
            [Some(types::carrier(&scalar)), wide_setters.as_ref().map(|_| Carrier::Word)];
        let can_fail = |carrier| {
            select::misfit(&scalar, carrier, &Expr::name(""), &Symbols::default()).is_some()
        };
        let has_error =
            !matches!(scalar.kind(), Kind::Enum(_)) && carriers.into_iter().flatten().any(can_fail);
        let error = has_error.then(|| claim(stem.pascal("", "OutOfRange"))).transpose()?;
        let parameter = claim(format!("_{}", stem.camel("")))?;
        let constants = Constants::new(field, |suffix| match stem.shouty(suffix) {
            name if name == USED_MASK => claim(name + "_"),
            name => claim(name),
        })?;
        Ok(Self {
            field,
            scalar,
            constants,
            getter,
            setter,
            element_getter,
            element_setter,
            wide_setters,
            error,
            parameter,
        })
    }
}

/// The variables of the functions.
pub(super) struct Locals {
    pub(super) word: String,
    pub(super) index: String,
    pub(super) value: String,
    pub(super) values: String,
    pub(super) fields: String,
    pub(super) result: String,
    pub(super) flag: String,
}

pub(super) struct Library<'a> {
    pub(super) layout: &'a Layout,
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
    pub(super) fn new(layout: &'a Layout, scope: &mut Scope) -> Result<Self, Error> {
        for name in ["unpack", "sanitize", USED_MASK, TYPE_CHECK] {
            scope.claim(name.into(), &format!("the library of `{}`", layout.name()))?;
        }
        let members = layout.fields().iter().map(|field| Member::new(layout, field, scope));
        let members = members.collect::<Result<_, _>>()?;
        let all = Bundle::all(layout, scope)?;
        let groups = layout.groups().iter().map(|group| Bundle::group(layout, group, scope));
        let groups = groups.collect::<Result<_, _>>()?;
        let locals = Locals {
            word: scope.local("self"),
            index: scope.local("index"),
            value: scope.local("value"),
            values: scope.local("values"),
            fields: scope.local("fields"),
            result: scope.local("result"),
            flag: scope.local("outOfRange"),
        };
        Ok(Self { layout, ty: escape(layout.name()), members, all, groups, locals })
    }

    pub(super) fn print(&self, out: &mut Writer, name: &str, is_type_imported: bool) {
        for bundle in [&self.all].into_iter().chain(&self.groups) {
            self.print_struct(out, bundle);
        }
        out.gap();
        out.comment("///", [format!("@notice Reads and writes the fields of `{}`.", self.ty)]);
        out.comment(
            "///",
            ["@dev A write returns a new word, in which every other bit is as it was."],
        );
        out.block(&format!("library {name}"), |out| {
            if is_type_imported {
                self.print_type_check(out);
            }
            out.comment("//", ["The bits that belong to a field."]);
            syntax::constant(out, "uint256", USED_MASK, &hex(self.layout.used_mask()));
            self.members.iter().for_each(|member| member.constants.print(out));
            self.groups.iter().for_each(|group| self.print_mask(out, group));
            for member in &self.members {
                let Some(error) = &member.error else { continue };
                out.gap();
                out.comment(
                    "///",
                    [format!("@notice The value does not fit `{}`.", member.getter)],
                );
                out.line(&format!("error {error}();"));
            }
            let accessors = self.members.iter().flat_map(|member| self.accessors(member));
            let print = |function: Function| function.print(out, &["internal", "pure"]);
            accessors.chain(self.whole_word()).for_each(print);
        });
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
        out.gap();
    }

    /// `Name self`.
    pub(super) fn word_parameter(&self) -> String {
        format!("{} {}", self.ty, self.locals.word)
    }

    /// The same for a write, but without the name if `body` replaces every bit: solc would warn.
    pub(super) fn old_word(&self, body: &[Code]) -> String {
        let reads_word = |code: &Code| matches!(code, Code::Yul(Statement::Assign(_, expr)) if expr.mentions(&self.locals.word));
        if body.iter().any(reads_word) { self.word_parameter() } else { self.ty.clone() }
    }

    /// `Name result`.
    pub(super) fn new_word(&self) -> Vec<String> {
        vec![format!("{} {}", self.ty, self.locals.result)]
    }
}
