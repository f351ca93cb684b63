//! A user-defined value type, with its operators.

use super::arithmetic::WordOp;
use super::reserved::escape;
use super::syntax::{self, Code, Function};
use super::{Error, Item};
use crate::emit::names::{Scope, Stem};
use crate::emit::writer::Writer;
use crate::yul::expr::Symbols;
use evm_bitfield_core::Layout;

/// A value type with `==` and `!=`.
pub(super) struct Definition<'a> {
    pub(super) name: &'a str,
    pub(super) docs: &'a str,
    pub(super) cause: &'a str,
    pub(super) underlying: &'a str,
    /// The library to attach.
    pub(super) library: Option<&'a str>,
    /// The layout whose `ops` become `+` and `-`.
    pub(super) arithmetic: Option<&'a Layout>,
}

impl Definition<'_> {
    /// Prints the type, and gives the free functions that it has printed.
    pub(super) fn print(
        &self,
        out: &mut Writer,
        scope: &mut Scope,
    ) -> Result<Vec<Function>, Error> {
        let (ty, underlying) = (scope.declare(escape(self.name), self.cause)?, self.underlying);
        // Free functions are imported with their file, so they carry the type's name.
        let stem = Stem::among(self.name, [].into_iter());
        let mut name = |verb| scope.declare(stem.pascal(verb, ""), self.cause);
        let comparisons = [(name("eq")?, "=="), (name("ne")?, "!=")];
        let sums = self
            .arithmetic
            .into_iter()
            .flat_map(|layout| WordOp::of(layout).map(move |op| (layout, op)));
        let sums = sums
            .map(|(layout, op)| Ok((layout, op, name(op.name)?)))
            .collect::<Result<Vec<_>, Error>>()?;

        let [a, b, result] = ["_a", "_b", "_result"].map(|variable| scope.local(variable));
        let mut operators = Vec::new();
        for (name, sign) in comparisons {
            let function = Function {
                item: Item::Ops,
                tag: None,
                natspec: vec![format!("@notice `{sign}` on every bit of the `{underlying}`.")],
                name,
                params: vec![format!("{ty} {a}"), format!("{ty} {b}")],
                returns: vec!["bool".into()],
                body: vec![Code::Line(format!("return {ty}.unwrap({a}) {sign} {ty}.unwrap({b});"))],
            };
            operators.push((sign, function));
        }
        let temporaries = Symbols::with_temporaries(|name| scope.local(name));
        for (layout, op, name) in sums {
            operators.push((
                op.operator,
                op.function(layout, name, &ty, [&a, &b, &result], &temporaries),
            ));
        }

        out.gap();
        out.comment("///", syntax::notice(self.docs));
        out.line(&format!("type {ty} is {underlying};"));
        out.gap();
        if let Some(library) = self.library {
            out.line(&format!("using {library} for {ty} global;"));
        }
        let bindings: Vec<_> = operators
            .iter()
            .map(|(sign, function)| format!("{} as {sign}", function.name))
            .collect();
        out.list("using {", &bindings, &format!("}} for {ty} global;"));
        operators.iter().for_each(|(_, function)| function.print(out, &["pure"]));
        Ok(operators.into_iter().map(|(_, function)| function).collect())
    }
}
