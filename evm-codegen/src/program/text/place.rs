//! Reads the address of a read or a write, and resolves `field:` paths.

use super::function::Parser;
use super::lex::{Kind, Token};
use crate::ir::{Action, Location, Narrowing, Operand, Part, Span};
use crate::program::diagnostic::Problem;
use evm_bitfield_core::{self as core, FieldLayout, Layout};

/// The keys of an access, as written.
#[derive(Default)]
pub(super) struct Place {
    pub(super) location: Option<Location>,
    pub(super) address: Option<Operand>,
    offset: Option<Operand>,
    pub(super) length: Option<Operand>,
    field: Option<(Part, Option<Operand>)>,
    pub(super) value: Option<(Operand, Narrowing)>,
}

impl Place {
    /// The read, or with a value the write.
    pub(super) fn access(self, span: Span) -> Result<(Action, Vec<Operand>), Problem> {
        let missing = |key: &str| Problem::new(span, format!("this access needs `{key}`"));
        let location = self.location.ok_or_else(|| missing("location"))?;
        let mut args = vec![self.address.ok_or_else(|| missing(location.address_key()))?];
        let bytes = [self.offset.unwrap_or(0.into()), self.length.unwrap_or(32.into())];
        let part = match self.field {
            Some(_) if self.offset.or(self.length).is_some() => {
                return Err(Problem::new(span, "`field` already says which bits are meant")
                    .help("remove the byte range"));
            }
            Some((part, index)) => {
                args.extend(index);
                part
            }
            None if bytes == [0.into(), 32.into()] => Part::Word,
            None => {
                args.extend(bytes);
                Part::Bytes
            }
        };
        let Some((value, narrowing)) = self.value else {
            return Ok((Action::Read(location, part), args));
        };
        args.push(value);
        Ok((Action::Write(location, part, narrowing), args))
    }
}

pub(super) fn location_named(name: &str) -> Option<Location> {
    Location::ALL.into_iter().find(|location| location.name() == name)
}

impl Parser<'_> {
    /// `[address*]` or `[key: value, …]`, after the location.
    pub(super) fn bracketed_place(&mut self, location: Location) -> Result<Place, Problem> {
        let mut place = Place { location: Some(location), ..Place::default() };
        self.tokens.expect("[")?;
        if self.tokens.peek().kind == Kind::Name && matches!(self.tokens.ahead(1).text, ":" | "=") {
            self.keys(&mut place, &[])?;
        } else {
            place.address = Some(self.address(location)?);
            self.tokens.eat("*");
        }
        self.tokens.expect("]")?;
        Ok(place)
    }

    /// `location="storage", slot=%s, …`, after `read` or `write`.
    pub(super) fn keyed_place(&mut self, is_write: bool) -> Result<Place, Problem> {
        if !self.tokens.eat_key("location") {
            return Err(self.tokens.expected("`location=`"));
        }
        let name = self.name("a location")?;
        let location = location_named(name.bare()).ok_or_else(|| {
            Problem::unknown(name.span, "location", name.bare(), Location::ALL.map(Location::name))
        })?;
        self.tokens.expect(",")?;
        let mut place = Place { location: Some(location), ..Place::default() };
        self.keys(&mut place, if is_write { &["value"] } else { &[] })?;
        if is_write && place.value.is_none() {
            return Err(self.tokens.expected("`, value=`"));
        }
        Ok(place)
    }

    fn keys(&mut self, place: &mut Place, extra: &[&str]) -> Result<(), Problem> {
        let location = place.location.expect("the location comes first");
        let mut known = [&[location.address_key(), "offset", "length", "field"], extra].concat();
        known.dedup();
        loop {
            let key = self.tokens.peek();
            if key.kind == Kind::Name && !known.contains(&key.text) {
                let what = format!("{} key", location.name());
                return Err(Problem::unknown(key.span, &what, key.text, known));
            } else if key.kind != Kind::Name || !self.tokens.eat_key(key.text) {
                return Err(self.tokens.expected("a key such as `length:`"));
            }
            let repeated = match key.text {
                _ if key.text == known[0] => {
                    place.address.replace(self.address(location)?).is_some()
                }
                "offset" => place.offset.replace(self.operand()?).is_some(),
                "length" => place.length.replace(self.operand()?).is_some(),
                "field" => place.field.replace(self.field_path()?).is_some(),
                _ => place.value.replace(self.written_value()?).is_some(),
            };
            if repeated {
                return Err(Problem::new(key.span, format!("`{}` is given twice", key.text)));
            }
            if !self.tokens.eat(",") {
                return Ok(());
            }
        }
    }

    pub(super) fn written_value(&mut self) -> Result<(Operand, Narrowing), Problem> {
        let narrowing =
            if self.tokens.eat("truncate") { Narrowing::Truncated } else { Narrowing::Checked };
        Ok((self.operand()?, narrowing))
    }

    fn address(&mut self, location: Location) -> Result<Operand, Problem> {
        if location != Location::Local {
            return self.operand();
        }
        let name = self.name("the name of a local")?;
        if name.bare().is_empty() || !name.bare().chars().all(super::is_name_char) {
            return Err(Problem::new(name.span, "a local's name has only letters, digits and `_`"));
        }
        let names = &mut self.scope.routine.locals;
        let index = self.scope.locals.entry(name.bare()).or_insert_with(|| {
            names.push(name.bare().into());
            names.len() - 1
        });
        Ok((*index as u32).into())
    }

    /// `Layout.field`, then `.inner` and `[index]` steps. Only the last index may be a value.
    fn field_path(&mut self) -> Result<(Part, Option<Operand>), Problem> {
        let name = self.tokens.take(Kind::Name, "a field such as `Layout.field`")?;
        let layout = self.layouts.iter().find(|it| it.name() == name.text).ok_or_else(|| {
            Problem::unknown(name.span, "layout", name.text, self.layouts.iter().map(Layout::name))
        })?;
        self.tokens.expect(".")?;
        let mut field = self.member(layout)?;
        let mut path = format!("{}.{}", name.text, field.name());
        loop {
            let span = self.tokens.since(name.span);
            match (field.kind(), self.tokens.peek().text) {
                (core::Kind::Array { len }, "[") => {
                    self.tokens.bump();
                    let index_span = self.tokens.peek().span;
                    let index = self.operand()?;
                    self.tokens.expect("]")?;
                    let Some(index) = index.constant() else {
                        return self.element(path, field, index);
                    };
                    field = field.element(index.saturating_to()).ok_or_else(|| {
                        let message = format!("`{path}` has {len} elements, counted from 0");
                        Problem::new(index_span, message)
                    })?;
                    path += &format!("[{index}]");
                }
                (core::Kind::Array { .. }, _) => {
                    return Err(Problem::new(span, format!("`{path}` is an array"))
                        .help(format!("name an element, such as `{path}[0]`")));
                }
                (core::Kind::Nested(inner), ".") => {
                    self.tokens.bump();
                    let member = self.member(inner)?;
                    field = field.descend(&member).expect("a nested layout keeps its used bits");
                    path += &format!(".{}", field.name());
                }
                (_, "[") => return Err(Problem::new(span, format!("`{path}` is not an array"))),
                (_, ".") => return Err(Problem::new(span, format!("`{path}` has no fields"))),
                _ => return Ok((Part::Field(self.fields.add(path, || field)), None)),
            }
        }
    }

    fn element(
        &mut self,
        path: String,
        array: FieldLayout,
        index: Operand,
    ) -> Result<(Part, Option<Operand>), Problem> {
        let next = self.tokens.peek();
        if matches!(next.text, "." | "[") {
            return Err(Problem::new(next.span, "a path ends at an index that is not a constant")
                .help("copy the element to a local, and name the field there"));
        }
        Ok((Part::Element(self.fields.add(path, || array)), Some(index)))
    }

    fn member(&mut self, layout: &Layout) -> Result<FieldLayout, Problem> {
        let name = self.tokens.take(Kind::Name, "the name of a field")?;
        layout.field(name.text).cloned().ok_or_else(|| {
            let known = layout.fields().iter().map(FieldLayout::name);
            Problem::unknown(name.span, "field", name.text, known)
        })
    }
}

impl<'a> Parser<'a> {
    /// A name, bare or in quotes.
    fn name(&mut self, what: &str) -> Result<Token<'a>, Problem> {
        self.tokens.take(Kind::Text, what).or_else(|_| self.tokens.take(Kind::Name, what))
    }
}
