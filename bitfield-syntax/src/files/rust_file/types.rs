//! Resolves the type of a field or a constant. The real type decides, not its spelling.

use super::Reader;
use super::constant::Site;
use super::integer::IntType;
use super::library::{Generic, Known};
use super::names::Target;
use super::outline::{Item, Namespace};
use super::tokens::{self, span, span_of};
use crate::files::draft::{Scalar, Type};
use crate::files::report::{Problem, Span, brief};
use crate::rust::{bare_type, name_of};
use proc_macro2::Ident;
use syn::spanned::Spanned;
use syn::{Expr, ExprPath, GenericArgument, Path, PathArguments, PathSegment};

const FIELD_TYPES: &str = "use `bool`, an integer of a fixed width, `Address`, `FixedBytes<N>`, a `#[bitfield]` type, or an array of these";

#[derive(Clone)]
pub(super) enum RustType {
    /// A primitive, which a constant can have.
    Integer(IntType),
    Other(Type),
}

impl Reader {
    pub(super) fn field_type(&self, site: Site, ty: &syn::Type) -> Result<Type, Problem> {
        match self.rust_type(site, ty)? {
            RustType::Other(ty) => Ok(ty),
            RustType::Integer(integer) => match integer.bits() {
                Some(bits) if integer.is_signed() => Ok(Scalar::Int(bits).into()),
                Some(bits) => Ok(Scalar::Uint(bits).into()),
                None => Err(not_a_field(ty)),
            },
        }
    }

    pub(super) fn integer_type(&self, site: Site, ty: &syn::Type) -> Result<IntType, Problem> {
        match self.rust_type(site, ty)? {
            RustType::Integer(integer) => Ok(integer),
            RustType::Other(_) => Err(Problem::new(
                span_of(ty),
                format!("`{}` is not a primitive integer type", source(ty)),
            )),
        }
    }

    fn rust_type(&self, site: Site, ty: &syn::Type) -> Result<RustType, Problem> {
        self.depth.descend(site.span, || match bare_type(ty) {
            syn::Type::Path(path) if path.qself.is_none() => self.path_type(site, &path.path),
            syn::Type::Array(array) => {
                let element = self.field_type(site, &array.elem)?;
                element.array(self.size(site, &array.len)?.into(), site.span).map(RustType::Other)
            }
            syn::Type::Path(_) | syn::Type::Macro(_) => {
                Err(Problem::new(span_of(ty), format!("`{}` needs rustc to resolve", source(ty)))
                    .help("name the type itself"))
            }
            _ => Err(not_a_field(ty)),
        })
    }

    pub(super) fn path_type(&self, site: Site, path: &Path) -> Result<RustType, Problem> {
        let names: Vec<&Ident> = path.segments.iter().map(|segment| &segment.ident).collect();
        let last = &path.segments[names.len() - 1];
        let (name, at) = (name_of(&last.ident), span(last.ident.span()));
        let target =
            self.resolve(site.scope, path.leading_colon.is_some(), &names, Namespace::Type);
        let is_prelude =
            matches!(&*name, "String" | "Vec" | "Option" | "Box" | "char" | "f32" | "f64");
        let ty =
            match target.map_err(|problem| if is_prelude { not_a_field(path) } else { problem })? {
                Target::Known(Known::Generic(generic)) => return self.generic(site, generic, last),
                Target::Foreign(path) => return Err(elsewhere(&path, at)),
                Target::Known(known) => known.ty(),
                Target::Item(Item::Alias(index)) => Some(self.alias(index, &name, at)?),
                Target::Item(Item::Candidate(index)) => self
                    .draft_indices
                    .get(&index)
                    .map(|&index| RustType::Other(Scalar::Declared(index).into())),
                Target::Item(_) => None,
            };
        segments(path)?;
        ty.ok_or_else(|| not_a_field(path))
    }

    fn alias(&self, index: usize, name: &str, at: Span) -> Result<RustType, Problem> {
        let alias = &self.outline.aliases[index];
        alias.value.get(name, at, || {
            let item: syn::ItemType = tokens::parse(&alias.tokens)?;
            if !item.generics.params.is_empty() {
                let message = format!("`{}` is a generic alias, which needs rustc", brief(name));
                return Err(Problem::new(at, message).help("name the type itself"));
            }
            self.rust_type(Site { scope: alias.scope, span: at }, &item.ty)
        })
    }

    fn generic(
        &self,
        site: Site,
        generic: Generic,
        segment: &PathSegment,
    ) -> Result<RustType, Problem> {
        let sizes: Vec<u32> = match &segment.arguments {
            PathArguments::AngleBracketed(list) => {
                list.args.iter().map(|it| self.argument(site, it)).collect::<Result<_, _>>()?
            }
            _ => Vec::new(),
        };
        let scalar = match (generic, &sizes[..]) {
            (Generic::FixedBytes, &[byte_len]) => Scalar::Bytes(byte_len),
            (Generic::Uint, &[bits, limbs]) if limbs == bits.div_ceil(64) => Scalar::Uint(bits),
            (Generic::Signed, &[bits, limbs]) if limbs == bits.div_ceil(64) => Scalar::Int(bits),
            _ => {
                let help = match generic {
                    Generic::FixedBytes => "give the number of bytes",
                    Generic::Uint | Generic::Signed => {
                        "give the number of bits, and of the 64-bit limbs that hold them"
                    }
                };
                return Err(Problem::new(
                    span_of(segment),
                    format!("`{}` has the wrong arguments", source(segment)),
                )
                .help(help));
            }
        };
        Ok(RustType::Other(scalar.into()))
    }

    fn argument(&self, site: Site, argument: &GenericArgument) -> Result<u32, Problem> {
        match argument {
            GenericArgument::Const(expr) => self.size(site, expr),
            // The parser cannot tell a constant's name from a type's.
            GenericArgument::Type(syn::Type::Path(syn::TypePath { qself: None, path })) => self
                .size(
                    site,
                    &Expr::Path(ExprPath { attrs: Vec::new(), qself: None, path: path.clone() }),
                ),
            _ => Err(Problem::new(span_of(argument), "expected a number")),
        }
    }

    fn size(&self, site: Site, expr: &Expr) -> Result<u32, Problem> {
        Ok(self.evaluate(site, expr, IntType::USIZE)?.value.saturating_to())
    }
}

/// The names in a path that may have no generic arguments.
pub(super) fn segments(path: &Path) -> Result<Vec<&Ident>, Problem> {
    match path.segments.iter().find(|segment| !segment.arguments.is_none()) {
        Some(segment) => Err(Problem::new(
            span_of(segment),
            format!("`{}` takes no generic arguments here", brief(&name_of(&segment.ident))),
        )),
        None => Ok(path.segments.iter().map(|segment| &segment.ident).collect()),
    }
}

/// The refusal of something that this file does not define.
pub(super) fn elsewhere(path: &str, at: Span) -> Problem {
    Problem::new(at, format!("`{path}` is in another file or crate, which is not read"))
        .help("define it in this file")
}

fn not_a_field(ty: &impl Spanned) -> Problem {
    Problem::new(span_of(ty), format!("`{}` is not a type that a layout can use", source(ty)))
        .help(FIELD_TYPES)
}

/// A tree as it is written, for a message.
pub(super) fn source(tree: &impl Spanned) -> String {
    brief(&tree.span().source_text().unwrap_or_default())
}
