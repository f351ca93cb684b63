//! Looks the paths of a tag up in a layout.

use super::Reader;
use super::model::{Index, Place, Step, Target};
use evm_bitfield_core::report::{brief, choices, plain_name};
use evm_bitfield_core::{FieldLayout, Kind, Layout, U256};
use evm_bitfield_syntax::solidity::{
    Element, Mistake, Mode, Operation, Primitive, TagPath, TagStep,
};
use std::ops::Range;

/// A target, and where the tag names it. Its parameters and results are yet to be numbered.
pub(super) struct Wanted {
    pub(super) target: Target,
    pub(super) span: Range<usize>,
}

/// The field called `name`, or else the one field that differs only in case and `_`.
pub(super) fn field<'a>(layout: &'a Layout, name: &str) -> Option<&'a FieldLayout> {
    let plain = plain_name(name);
    let mut alike = layout.fields().iter().filter(|field| plain_name(field.name()) == plain);
    layout.field(name).or_else(|| alike.next().filter(|_| alike.next().is_none()))
}

/// The target at `steps`, or one for each element if they end at a whole array.
fn scalars(steps: Vec<Step>, raw: bool, negated: bool) -> Vec<Target> {
    let target = |steps: Vec<Step>| {
        let step = |step: &Step| match step.index {
            Some(Index::Constant(at)) => format!("{}[{at}]", step.field.name()),
            Some(Index::Parameter(_)) => format!("{}[]", step.field.name()),
            None => step.field.name().into(),
        };
        let path = steps.iter().map(step).collect::<Vec<_>>().join(".");
        Target { path, steps, raw, negated, value: Place::Parameter(0), error: None }
    };
    let (last, outer) = steps.split_last().expect("a path has a step");
    let (Kind::Array { len }, None) = (last.field.kind(), last.index) else {
        return vec![target(steps)];
    };
    let element = |at| Step { field: last.field.clone(), index: Some(Index::Constant(at)) };
    (0..len).map(|at| target([outer, &[element(at)]].concat())).collect()
}

impl Reader<'_> {
    /// `paths` are the tag's, without the name of the layout.
    pub(super) fn targets(
        &self,
        layout: &Layout,
        paths: &[TagPath],
    ) -> Result<Vec<Wanted>, Mistake> {
        let mut wanted = Vec::new();
        if paths.is_empty() && self.tag.operation == Operation::Pack {
            let step = |field: &FieldLayout| vec![Step { field: field.clone(), index: None }];
            let all = layout.fields().iter().flat_map(|it| scalars(step(it), false, false));
            wanted.extend(all.map(|target| Wanted { target, span: self.whole() }));
        }
        for path in paths {
            let (steps, raw) = self.steps(layout, &path.steps)?;
            for mut target in scalars(steps, raw, path.negated) {
                if let Some(constant) = &path.constant {
                    target.value = Place::Constant(self.constant(&target, constant.clone())?);
                }
                wanted.push(Wanted { target, span: path.span.clone() });
            }
            if wanted.len() > 256 {
                return Err(Mistake::new(path.span.clone(), "this names more than 256 values"));
            }
        }
        if let (Operation::Add | Operation::Sub, [_, second, ..]) =
            (self.tag.operation, &wanted[..])
        {
            let message = format!("`{}` takes at most one value", self.tag.operation.name());
            let help = "name one field, or one element of an array, as in `steps[]`";
            return Err(Mistake::new(second.span.clone(), message).help(help));
        }
        let mut written = U256::ZERO;
        for Wanted { target, span } in &wanted {
            self.check_target(target, span)?;
            if self.tag.operation != Operation::Get && target.indices().next().is_none() {
                let mask = target.scalar().shifted_mask();
                if !(written & mask).is_zero() {
                    let message = format!("`{}` is written twice", target.path);
                    return Err(Mistake::new(span.clone(), message).help("name it once"));
                }
                written |= mask;
            }
        }
        Ok(wanted)
    }

    /// The steps, and whether `.raw` follows them.
    fn steps(&self, layout: &Layout, written: &[TagStep]) -> Result<(Vec<Step>, bool), Mistake> {
        let mut steps: Vec<Step> = Vec::new();
        for (at, step) in written.iter().enumerate() {
            let name = &self.text[step.name.clone()];
            let refuse = |message: String| Mistake::new(step.name.clone(), message);
            let outer = steps.last().map(|outer| outer.field.scalar());
            let owner = match outer.as_ref().map(FieldLayout::kind) {
                None => Some(layout),
                Some(Kind::Nested(inner)) => Some(inner),
                Some(_) => None,
            };
            let found = owner.and_then(|owner| field(owner, name));
            let is_last = at > 0 && at + 1 == written.len() && step.element.is_none();
            if found.is_none() && name == "raw" && is_last {
                return Ok((steps, true));
            }
            if let Some(Step { field, index: None }) = steps.last()
                && matches!(field.kind(), Kind::Array { .. })
            {
                let help = format!("write `{}[].{}`", field.name(), brief(name));
                return Err(refuse(format!("`{}` is an array", field.name())).help(help));
            }
            let Some(owner) = owner else {
                let outer = steps[at - 1].field.name();
                return Err(
                    refuse(format!("`{outer}` has no fields")).help("only `.raw` may follow it")
                );
            };
            let field = found.ok_or_else(|| {
                let names: Vec<_> = owner.fields().iter().map(FieldLayout::name).collect();
                let message = format!("`{}` has no field `{}`", owner.name(), brief(name));
                refuse(message).help(choices(name, &names))
            })?;
            let index =
                step.element.as_ref().map(|it| self.index(field, it, &step.name)).transpose()?;
            steps.push(Step { field: field.clone(), index });
        }
        Ok((steps, false))
    }

    fn index(
        &self,
        field: &FieldLayout,
        element: &Element,
        name: &Range<usize>,
    ) -> Result<Index, Mistake> {
        let Kind::Array { len } = field.kind() else {
            let message = format!("`{}` is not an array", field.name());
            return Err(Mistake::new(name.clone(), message).help("remove the brackets"));
        };
        let Element::At(span) = element else { return Ok(Index::Parameter(0)) };
        let index = self.evaluate(span.clone())?.as_word(Primitive::Uint(32)).map(|it| it.to());
        let message = || format!("`{}` has only the elements 0 to {}", field.name(), len - 1);
        let index = index.filter(|&index| index < len);
        index.map(Index::Constant).ok_or_else(|| Mistake::new(span.clone(), message()))
    }

    fn constant(&self, target: &Target, span: Range<usize>) -> Result<U256, Mistake> {
        if !matches!(self.tag.operation, Operation::Set | Operation::Pack) {
            return Err(Mistake::new(span, "only `set` and `pack` take a constant"));
        }
        let (field, text) = (target.view(), &self.text[span.clone()]);
        let ty = match field.kind() {
            Kind::Bool => Primitive::Bool,
            Kind::Bytes => Primitive::Bytes(field.width() / 8),
            Kind::Enum(layout) => {
                // The enum may be declared in Rust alone, where Solidity does not see it.
                let name = text.strip_prefix(layout.name()).and_then(|it| it.strip_prefix('.'));
                let mut variants = layout.variants().iter();
                if let Some(variant) = variants.find(|it| it.name() == name.unwrap_or(text)) {
                    return Ok(U256::from(variant.value()));
                }
                Primitive::Uint(256)
            }
            _ if field.meaning().is_signed() => Primitive::Int(256),
            _ => Primitive::Uint(256),
        };
        let value = self.evaluate(span.clone())?.as_word(ty);
        value.filter(|&value| field.check(value).is_ok()).ok_or_else(|| {
            Mistake::new(span, format!("`{}` is no valid value of `{}`", brief(text), target.path))
        })
    }

    /// Whether the operation and the mode suit the field.
    fn check_target(&self, target: &Target, span: &Range<usize>) -> Result<(), Mistake> {
        let (field, path) = (target.view(), &target.path);
        let refuse = |message: String| Mistake::new(span.clone(), message);
        let encoding = field.encoding();
        if target.negated && field.kind() != Kind::Bool {
            return Err(refuse(format!("`{path}` is not a `bool`")).help("remove the `!`"));
        }
        if self.tag.mode.0 == Mode::Truncate && encoding.has_raw() {
            let message = format!("`{path}` cannot be truncated, because it has `{encoding}`");
            return Err(refuse(message).help(format!("write `{path}.raw`, or remove `truncate`")));
        }
        let is_number = matches!(field.kind(), Kind::Uint | Kind::Int) && !encoding.has_raw();
        if matches!(self.tag.operation, Operation::Add | Operation::Sub) && !is_number {
            let operation = self.tag.operation.name();
            let message = format!(
                "`{operation}` needs an integer with at most a range, which `{path}` is not"
            );
            return Err(refuse(message));
        }
        Ok(())
    }
}
