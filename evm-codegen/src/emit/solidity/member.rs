//! A field of a library: its type, its identifiers, and how it refuses a value.

use super::constants::Constants;
use super::library::USED_MASK;
use super::reserved::escape;
use super::types::{self, Type};
use super::{Error, Options};
use crate::Panic;
use crate::emit::names::{Scope, Stem, beside_word_functions, cause, element_suffix};
use crate::lower::typed::Carrier;
use crate::yul::expr::{Expr, Symbols};
use crate::yul::select::{self, Misfit, Test};
use crate::yul::statement::Statement;
use evm_bitfield_core::{FieldLayout, Kind, Layout};

pub(super) struct Member<'a> {
    pub(super) field: &'a FieldLayout,
    pub(super) scalar: FieldLayout,
    /// Of the scalar.
    pub(super) ty: Type,
    pub(super) constants: Constants,
    /// Of the whole field. The getter also names the field in a struct.
    pub(super) getter: String,
    pub(super) setter: String,
    /// Of one element. For a scalar, the same as those above.
    pub(super) element_getter: String,
    pub(super) element_setter: String,
    /// The setters of an integer that take any word.
    pub(super) checked_setter: Option<String>,
    pub(super) truncating_setter: Option<String>,
    /// The getter and the setter of the stored bits.
    pub(super) raw: Option<[String; 2]>,
    pub(super) add: Option<String>,
    pub(super) sub: Option<String>,
    /// `None` if nothing can be out of range.
    pub(super) error: Option<String>,
    /// The field in `pack`. It has an underscore so as to shadow neither the getter nor an opcode.
    pub(super) parameter: String,
    /// Whether `pack` and groups write it in their one clear. If not, they call its setter afterwards.
    pub(super) is_merged: bool,
}

/// How a value can be refused.
pub(super) enum Refusal {
    /// With the field's own error, when `condition` is not zero. `plain` says the same in Solidity.
    Range { condition: Expr, plain: Option<String>, error: String },
    /// With the panic that solc has for an invalid variant.
    Variant(Statement),
}

impl<'a> Member<'a> {
    pub(super) fn new(
        layout: &Layout,
        field: &'a FieldLayout,
        options: &Options,
        scope: &mut Scope,
    ) -> Result<Self, Error> {
        let stem = Stem::of(layout, field.name()).verbatim(options.shared.verbatim_names);
        let (scalar, encoding) = (field.scalar(), field.encoding());
        let (ty, is_integer) = (Type::of(&scalar, options.types), Type::widest(&scalar).is_some());
        let cause = cause("field", field.name(), layout.name());
        let mut claim = |name: String| scope.claim(name, &cause);
        let getter = claim(beside_word_functions(layout, escape(&stem.camel(""))))?;
        let setter = claim(stem.pascal("with", ""))?;
        let at = element_suffix(field);
        let (element_getter, element_setter) = match at {
            "" => (getter.clone(), setter.clone()),
            _ => (claim(stem.camel(at))?, claim(stem.pascal("with", at))?),
        };
        let with = |form: &str| stem.pascal("with", &format!("{at}{form}"));
        let mut claim_if = |is_needed: bool, name| is_needed.then(|| claim(name)).transpose();
        let checked_setter = claim_if(is_integer, with("Checked"))?;
        let truncating_setter = claim_if(is_integer && !encoding.has_raw(), with("Truncated"))?;
        let raw_getter = claim_if(encoding.has_raw(), stem.camel(&format!("{at}Raw")))?;
        let raw = raw_getter.zip(claim_if(encoding.has_raw(), with("Raw"))?).map(Into::into);
        let add = claim_if(encoding.ops.add, stem.pascal("add", ""))?;
        let sub = claim_if(encoding.ops.sub, stem.pascal("sub", ""))?;

        let can_fail = |scalar, carrier| {
            select::misfit(scalar, carrier, &Expr::name(""), &Symbols::default()).is_some()
        };
        let has_error = match scalar.kind() {
            Kind::Enum(_) => false,
            _ if !encoding.ops.is_empty() || (raw.is_some() && scalar.width() < 256) => true,
            _ => can_fail(&scalar, if is_integer { Carrier::Word } else { ty.carrier }),
        };
        let error = claim_if(has_error, stem.pascal("", "OutOfRange"))?;
        let parameter = claim(format!("_{}", stem.camel("")))?;
        let constants = Constants::new(field, &ty, |suffix| match stem.shouty(suffix) {
            name if name == USED_MASK => claim(name + "_"),
            name => claim(name),
        })?;
        let is_merged =
            !types::is_array(field) && select::is_shallow(field, ty.carrier, layout.fields().len());
        Ok(Self {
            field,
            scalar,
            ty,
            constants,
            getter,
            setter,
            element_getter,
            element_setter,
            checked_setter,
            truncating_setter,
            raw,
            add,
            sub,
            error,
            parameter,
            is_merged,
        })
    }

    /// The type of the whole field.
    pub(super) fn type_name(&self) -> String {
        match self.field.kind() {
            Kind::Array { len } => format!("{}[{len}]", self.ty.name),
            _ => self.ty.name.clone(),
        }
    }

    /// The declaration of a parameter that holds the whole field.
    pub(super) fn declare(&self, variable: &str) -> String {
        let location = if types::is_array(self.field) { " memory" } else { "" };
        format!("{}{location} {variable}", self.type_name())
    }

    /// The check of a `value` of type `ty` for `scalar`, which is this field or its raw bits.
    pub(super) fn refusal(&self, scalar: &FieldLayout, ty: &Type, value: &Expr) -> Option<Refusal> {
        let is_raw = *scalar != self.scalar;
        let symbols =
            if is_raw { self.constants.checking_bits() } else { self.constants.checking() };
        let Misfit { condition, test } = select::misfit(scalar, ty.carrier, value, &symbols)?;
        let Some(error) = self.error.clone() else {
            return Some(Refusal::Variant(Statement::PanicIf(condition, Panic::InvalidVariant)));
        };
        // An unsigned variable can be checked in plain Solidity, which saves the flag that assembly would set.
        let is_plain =
            scalar.kind() == Kind::Uint && ty.name == ty.inner && matches!(value, Expr::Name(_));
        let max = if is_raw {
            Some(&self.constants.mask)
        } else {
            self.constants.range.as_ref().map(|[_, max]| max)
        };
        let plain = test.zip(max).filter(|_| is_plain).and_then(|(test, max)| match test {
            Test::Above(bound) => (bound == scalar.max()).then(|| format!("{value} > {max}")),
            // The mask is the bits of the type above the maximum, which is what `~` makes of it.
            Test::HasAnyOf(mask) => (mask.trailing_zeros() == scalar.max().count_ones())
                .then(|| format!("({value} & ~{max}) != 0")),
        });
        Some(Refusal::Range { condition, plain, error })
    }
}
