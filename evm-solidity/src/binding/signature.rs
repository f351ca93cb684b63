//! A function of a source or of an ABI, as the words that it takes and returns.

use super::model::{Operand, Role, Site};
use crate::harness::selector;
use crate::{Artifact, Project};
use evm_bitfield_core::MAX_DEPTH;
use evm_bitfield_core::report::brief;
use evm_bitfield_syntax::solidity::{
    DataLocation, FileId, ItemId, ItemKind, Mutability, Primitive, Scope, Type, Variable,
};
use serde_json::Value;

/// No word has more scalars, with a key or two beside them.
const MAX_SCALARS: usize = 512;

/// What binding needs to know of a function.
pub(super) struct Signature<'a> {
    pub(super) site: Site,
    pub(super) mutability: Mutability,
    /// Where the names in its tag are looked up.
    pub(super) project: &'a Project,
    pub(super) scope: Scope,
    /// The ABI that it is an entry of.
    pub(super) abi: Option<&'a [Value]>,
    pub(super) parameters: Vec<Declared>,
    pub(super) results: Vec<Declared>,
}

/// A parameter or a result.
pub(super) struct Declared {
    pub(super) name: String,
    /// The type as it is written.
    pub(super) written: String,
    /// The name of the struct or user-defined value type.
    pub(super) type_name: Option<String>,
    pub(super) location: Option<DataLocation>,
    /// Its scalars, each with the role of a value, or why it has none.
    pub(super) scalars: Result<Vec<Operand>, &'static str>,
}

impl Declared {
    /// For a message: `` `uint24 fee` ``.
    pub(super) fn quoted(&self) -> String {
        format!("`{}`", brief(format!("{} {}", self.written, self.name).trim_end()))
    }
}

/// A type as a tree with scalars for leaves.
enum Shape {
    Scalar(Primitive, Option<ItemId>),
    /// Each part with the way to it, such as `.data` or `[2]`.
    Parts(Vec<(String, Shape)>),
}

const NO_VALUE: &str = "is not made of value types";

/// Counts the parts that are built, so that a huge or endless type is refused quickly.
#[derive(Default)]
struct Budget {
    parts: usize,
}

impl Budget {
    fn parts<T>(
        &mut self,
        parts: impl Iterator<Item = (String, T)>,
        depth: u32,
        mut shape: impl FnMut(&mut Self, T) -> Result<Shape, &'static str>,
    ) -> Result<Shape, &'static str> {
        let part = |(access, part)| {
            self.parts += 1;
            if self.parts > MAX_SCALARS || depth > MAX_DEPTH {
                return Err("is too large");
            }
            Ok((access, shape(self, part)?))
        };
        Ok(Shape::Parts(parts.map(part).collect::<Result<_, _>>()?))
    }

    fn of_type(&mut self, project: &Project, ty: &Type, depth: u32) -> Result<Shape, &'static str> {
        let inner = |this: &mut Self, ty| this.of_type(project, ty, depth + 1);
        match ty {
            Type::Value(primitive, named) => Ok(Shape::Scalar(*primitive, *named)),
            Type::Array(element, len) => {
                self.parts((0..*len).map(|at| (format!("[{at}]"), &**element)), depth, inner)
            }
            Type::Struct(id) => {
                let ItemKind::Struct(members) = &project[*id].kind else { return Err(NO_VALUE) };
                let access = |it: &Variable| format!(".{}", it.name.as_deref().unwrap_or_default());
                self.parts(members.iter().map(|it| (access(it), &it.ty)), depth, inner)
            }
            Type::Unknown => Err("has a type that is neither declared nor imported"),
            Type::String | Type::Bytes | Type::Other => Err(NO_VALUE),
        }
    }

    /// `ty` is the `type` of `entry`, or that without some of its last brackets.
    fn of_abi(&mut self, entry: &Value, ty: &str, depth: u32) -> Result<Shape, &'static str> {
        if let Some((element, len)) = ty.strip_suffix(']').and_then(|ty| ty.rsplit_once('[')) {
            let parts =
                (0..len.parse::<u64>().map_err(|_| NO_VALUE)?).map(|at| (format!("[{at}]"), ()));
            return self.parts(parts, depth, |this, ()| this.of_abi(entry, element, depth + 1));
        }
        match entry["components"].as_array() {
            Some(members) => {
                let parts = members.iter().map(|it| (format!(".{}", text(it, "name")), it));
                self.parts(parts, depth, |this, it| this.of_abi(it, text(it, "type"), depth + 1))
            }
            None => Ok(Shape::Scalar(Primitive::from_abi(ty).ok_or(NO_VALUE)?, None)),
        }
    }
}

impl Shape {
    fn scalars(self, variable: usize, name: &str) -> Vec<Operand> {
        let (mut scalars, mut stack) = (Vec::new(), vec![(String::new(), Vec::new(), self)]);
        while let Some((access, positions, shape)) = stack.pop() {
            match shape {
                Self::Scalar(primitive, named) => {
                    let (role, name) = (Role::Value, format!("{name}{access}"));
                    scalars.push(Operand {
                        role,
                        primitive,
                        name,
                        variable,
                        access,
                        named,
                        positions,
                    });
                }
                Self::Parts(parts) => {
                    stack.extend(parts.into_iter().enumerate().rev().map(|(at, (step, part))| {
                        (format!("{access}{step}"), [&positions[..], &[at]].concat(), part)
                    }));
                }
            }
        }
        scalars
    }
}

impl<'a> Signature<'a> {
    pub(super) fn of_source(project: &'a Project, id: ItemId) -> Self {
        let (item, file) = (&project[id], project[id].scope.file);
        let function = item.as_function().expect("only functions are bound");
        let declared = |(at, variable): (usize, &Variable)| {
            let name = variable.name.clone().unwrap_or_default();
            let shape = Budget::default().of_type(project, &variable.ty, 0);
            Declared {
                written: project.written_type(file, variable),
                type_name: match variable.ty {
                    Type::Struct(id) | Type::Value(_, Some(id)) => Some(project[id].name.clone()),
                    _ => None,
                },
                location: variable.location,
                scalars: shape.map(|shape| shape.scalars(at, &name)),
                name,
            }
        };
        Self {
            site: Site {
                name: item.name.clone(),
                container: item.scope.container.map(|it| project[it].name.clone()),
                file: project[file].name.clone(),
                line: Some(project[file].line(item.name_span.start)),
                item: Some(id),
                selector: None,
            },
            mutability: function.mutability,
            project,
            scope: item.scope,
            abi: None,
            parameters: function.parameters.iter().enumerate().map(declared).collect(),
            results: function.results.iter().enumerate().map(declared).collect(),
        }
    }

    /// `empty` is a project without names.
    pub(super) fn of_abi(artifact: &'a Artifact, entry: &Value, empty: &'a Project) -> Self {
        let declared = |(at, variable): (usize, &Value)| {
            let (name, ty) = (text(variable, "name"), text(variable, "type"));
            Declared {
                name: name.into(),
                written: ty.into(),
                type_name: text(variable, "internalType")
                    .rsplit([' ', '.'])
                    .next()
                    .map(String::from),
                location: None,
                scalars: Budget::default().of_abi(variable, ty, 0).map(|it| it.scalars(at, name)),
            }
        };
        Self {
            site: Site {
                name: text(entry, "name").into(),
                container: artifact.contract.clone(),
                file: artifact.file.clone(),
                line: None,
                item: None,
                selector: Some(selector(&format!(
                    "{}{}",
                    text(entry, "name"),
                    tuple(entry, "inputs")
                ))),
            },
            mutability: match text(entry, "stateMutability") {
                "pure" => Mutability::Pure,
                "view" => Mutability::View,
                "payable" => Mutability::Payable,
                _ => Mutability::NonPayable,
            },
            project: empty,
            scope: Scope { file: FileId::ROOT, container: None },
            abi: Some(&artifact.abi),
            parameters: list(entry, "inputs").enumerate().map(declared).collect(),
            results: list(entry, "outputs").enumerate().map(declared).collect(),
        }
    }

    /// Whether the word is somewhere in the contract's storage.
    pub(super) fn reads_state(&self) -> bool {
        self.abi.is_some() && self.mutability != Mutability::Pure
    }
}

pub(super) fn text<'a>(entry: &'a Value, key: &str) -> &'a str {
    entry[key].as_str().unwrap_or_default()
}

pub(super) fn list<'a>(entry: &'a Value, key: &str) -> impl Iterator<Item = &'a Value> + use<'a> {
    entry[key].as_array().into_iter().flatten()
}

/// The types of a list, as a selector hashes them. serde_json limits the depth.
fn tuple(entry: &Value, key: &str) -> String {
    let canonical = |it: &Value| match text(it, "type").strip_prefix("tuple") {
        Some(brackets) => tuple(it, "components") + brackets,
        None => text(it, "type").into(),
    };
    format!("({})", list(entry, key).map(canonical).collect::<Vec<_>>().join(","))
}
