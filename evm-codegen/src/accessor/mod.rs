//! What an accessor is asked to do, apart from how.

mod expected;
mod op;

pub use op::Op;

use crate::Error;
use evm_bitfield_core::{FieldLayout, Kind, Layout, U256};
use std::fmt;

/// An item that an accessor takes from the stack.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// The packed word. Bits above a narrow base may be dirty.
    Word,
    /// The index into an array.
    Index,
    /// The value for this field or array element. After an [`Index`](Self::Index), element 0 stands for any.
    Value(FieldLayout),
    /// The raw bits for the accessor's field, or for an element of it.
    Bits,
    /// What is added to the accessor's field, or taken from it.
    Amount,
    /// The second packed word of an addition or a subtraction.
    Other,
}

/// An operation on a layout, ready to [`compile`](Self::compile).
///
/// ```
/// use evm_bitfield_codegen::{Accessor, Op, Target};
/// use evm_bitfield_core::{FieldSpec, FieldType, Layout, U256};
///
/// let flags = Layout::builder("Flags", 256)
///     .field(FieldSpec::new("live", FieldType::bool()))
///     .field(FieldSpec::new("delta", FieldType::int(8)).width(4))
///     .build()?;
/// let get = Accessor::field(&flags, "delta", Op::Get)?.compile(Target::default())?;
/// assert_eq!((get.asm().as_str(), get.gas()), ("PUSH1 0xfb SHL PUSH1 0xfc SAR", 12));
///
/// let revive = Accessor::field(&flags, "live", Op::Set)?.with_constant("live", U256::ONE)?;
/// assert_eq!(revive.compile(Target::default())?.asm(), "PUSH1 0x01 OR");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Accessor<'a> {
    layout: &'a Layout,
    op: Op,
    name: Option<&'a str>,
    fields: Vec<&'a FieldLayout>,
    inputs: Vec<Input>,
    constants: Vec<(&'a FieldLayout, U256)>,
}

impl<'a> Accessor<'a> {
    fn new(
        layout: &'a Layout,
        op: Op,
        name: Option<&'a str>,
        fields: Vec<&'a FieldLayout>,
    ) -> Self {
        let mut inputs = if op == Op::Pack { vec![] } else { vec![Input::Word] };
        if op.is_indexed() {
            inputs.push(Input::Index);
        }
        match op {
            Op::SetRaw | Op::SetRawAt => inputs.push(Input::Bits),
            Op::Add | Op::Sub => inputs.push(Input::Amount),
            Op::AddWords | Op::SubWords => inputs.push(Input::Other),
            _ if op.is_write() => {
                let elements = fields.iter().flat_map(|field| field.elements());
                inputs.extend(
                    elements.take(if op.is_indexed() { 1 } else { usize::MAX }).map(Input::Value),
                );
            }
            _ => {}
        }
        Self { layout, op, name, fields, inputs, constants: Vec::new() }
    }

    /// `op` on the field called `name`. [`Op::of`] lists the operations that a field has.
    pub fn field(layout: &'a Layout, name: &str, op: Op) -> Result<Self, Error> {
        let field = find_field(layout, name)?;
        if !Op::of(field).contains(&op) {
            return Err(Error::NoSuchOp { field: name.into(), op, known: Op::of(field).into() });
        }
        Ok(Self::new(layout, op, Some(field.name()), vec![field]))
    }

    /// Clears the bits that no field uses.
    pub fn sanitize(layout: &'a Layout) -> Self {
        Self::new(layout, Op::Sanitize, None, Vec::new())
    }

    /// Tests that every field is valid, and that the base has no stray bit.
    pub fn is_valid(layout: &'a Layout) -> Self {
        Self::new(layout, Op::IsValid, None, layout.fields().iter().collect())
    }

    /// Adds two words, field by field. The layout must have `ops(add)`.
    pub fn add_words(layout: &'a Layout) -> Result<Self, Error> {
        Self::of_words(layout, Op::AddWords, layout.ops().add)
    }

    /// Subtracts two words, field by field. The layout must have `ops(sub)`.
    pub fn sub_words(layout: &'a Layout) -> Result<Self, Error> {
        Self::of_words(layout, Op::SubWords, layout.ops().sub)
    }

    fn of_words(layout: &'a Layout, op: Op, is_declared: bool) -> Result<Self, Error> {
        if !is_declared {
            return Err(Error::NoWordOp { layout: layout.name().into(), op });
        }
        Ok(Self::new(layout, op, None, layout.fields().iter().collect()))
    }

    /// Builds a word from a value for each field, in declaration order.
    pub fn pack(layout: &'a Layout) -> Self {
        Self::new(layout, Op::Pack, None, layout.fields().iter().collect())
    }

    /// Writes the named fields, whose values are in that order.
    pub fn update(layout: &'a Layout, names: &[&str]) -> Result<Self, Error> {
        let mut fields: Vec<&FieldLayout> = Vec::new();
        for &name in names {
            if fields.iter().any(|field| field.name() == name) {
                return Err(Error::Repeated { field: name.into() });
            }
            fields.push(find_field(layout, name)?);
        }
        Ok(Self::new(layout, Op::Update, None, fields))
    }

    /// The [`update`](Self::update) of the group called `name`.
    pub fn group(layout: &'a Layout, name: &str) -> Result<Self, Error> {
        let known = layout.groups().iter().map(|group| group.name());
        let group = layout.group(name).ok_or_else(|| Error::unknown("group", name, known))?;
        Ok(Self::of_group(layout, group))
    }

    fn of_group(layout: &'a Layout, group: &'a evm_bitfield_core::Group) -> Self {
        let fields = group.field_ids().iter().map(|&id| &layout.fields()[id as usize]).collect();
        Self::new(layout, Op::Update, Some(group.name()), fields)
    }

    /// Every operation of every field, then `sanitize`, `pack` and each group's `update`. Last come
    /// the layout's own `ops`, and `is_valid` if it holds a range, a bias or a float.
    pub fn all(layout: &'a Layout) -> Vec<Self> {
        let of_field = |field: &'a FieldLayout| {
            Op::of(field)
                .iter()
                .map(move |&op| Self::new(layout, op, Some(field.name()), vec![field]))
        };
        let fields = layout.fields().iter().flat_map(of_field);
        let groups = layout.groups().iter().map(|group| Self::of_group(layout, group));
        let whole = [Self::sanitize(layout), Self::pack(layout)];
        let is_valid = has_is_valid(layout).then(|| Self::is_valid(layout));
        let declared = [Self::add_words(layout).ok(), Self::sub_words(layout).ok(), is_valid];
        fields.chain(whole).chain(groups).chain(declared.into_iter().flatten()).collect()
    }

    /// Fixes the value that is written to a field, so that it is no longer an input.
    /// Out of range is an error, unless the operation truncates.
    pub fn with_constant(mut self, name: &str, value: U256) -> Result<Self, Error> {
        let field = find_field(self.layout, name)?;
        let input = Input::Value(field.clone());
        let Some(position) = self.inputs.iter().position(|other| *other == input) else {
            return Err(Error::NotAnInput { field: name.into(), op: self.op });
        };
        if self.op != Op::SetTruncated {
            field.check(value).map_err(|refusal| Error::Constant {
                field: name.into(),
                value,
                refusal,
            })?;
        }
        self.inputs.remove(position);
        self.constants.push((field, value));
        Ok(self)
    }

    /// The layout.
    pub const fn layout(&self) -> &'a Layout {
        self.layout
    }

    /// The operation.
    pub const fn op(&self) -> Op {
        self.op
    }

    /// The name of the field or group, if the accessor is that of one.
    pub const fn name(&self) -> Option<&'a str> {
        self.name
    }

    /// The fields that it reads or writes.
    pub fn fields(&self) -> &[&'a FieldLayout] {
        &self.fields
    }

    /// What it takes from the stack, the last item on top.
    pub fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    pub(crate) fn constants(&self) -> &[(&'a FieldLayout, U256)] {
        &self.constants
    }

    /// A name for each of the [`inputs`](Self::inputs): `word`, `index`, `tier` or `fees[2]`.
    pub fn input_names(&self) -> Vec<String> {
        let name = |input: &Input| match input {
            Input::Word => "word".into(),
            Input::Index => "index".into(),
            Input::Bits => "bits".into(),
            Input::Amount => "amount".into(),
            Input::Other => "other".into(),
            Input::Value(element) => {
                let field = &self.layout.fields()[element.id() as usize];
                if matches!(field.kind(), Kind::Array { .. }) && !self.op.is_indexed() {
                    format!(
                        "{}[{}]",
                        field.name(),
                        element.offset().abs_diff(field.scalar().offset()) / element.width()
                    )
                } else {
                    field.name().into()
                }
            }
        };
        self.inputs.iter().map(name).collect()
    }
}

/// `Slot0.tick get`, or `Slot0 pack`.
impl fmt::Display for Accessor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name {
            Some(name) => write!(f, "{}.{name} {}", self.layout.name(), self.op),
            None => write!(f, "{} {}", self.layout.name(), self.op),
        }
    }
}

/// Whether generated code has a test of validity. Only new attributes bring it, since its name could
/// clash with one that the user of a plain layout has written.
pub(crate) fn has_is_valid(layout: &Layout) -> bool {
    layout.fields().iter().any(|field| {
        let encoding = field.encoding();
        let is_limited =
            encoding.has_range() || encoding.bias.is_some() || encoding.exponent.is_some();
        is_limited || matches!(field.scalar().kind(), Kind::Nested(inner) if has_is_valid(inner))
    })
}

fn find_field<'a>(layout: &'a Layout, name: &str) -> Result<&'a FieldLayout, Error> {
    layout
        .field(name)
        .ok_or_else(|| Error::unknown("field", name, layout.fields().iter().map(FieldLayout::name)))
}
