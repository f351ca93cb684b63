//! Keeps what one parsed file declares. Types and constants are worked out once all files are in.

use super::expression::{Copier, primitive, segments};
use super::model::{
    Comment, Constant, Contract, ContractKind, DataLocation, File, FileId, Function, Import, Item,
    ItemId, ItemKind, Mutability, Origin, Scope, Type, Variable, Visibility,
};
use super::solar::range;
use solar_parse::ast::{self, ImportItems, PragmaTokens};
use std::collections::HashMap;
use std::ops::Range;

/// Fills in `file`, and adds its items to `items`.
pub(super) fn read(
    unit: &ast::SourceUnit<'_>,
    comments: Vec<Comment>,
    id: FileId,
    file: &mut File,
    items: &mut Vec<Item>,
) {
    file.comments = comments;
    let mut reader = Reader { copier: Copier::new(file.base), file, items };
    for item in unit.items.iter() {
        match &item.kind {
            ast::ItemKind::Pragma(pragma) => reader.pragma(&pragma.tokens),
            ast::ItemKind::Import(import) => reader.import(import),
            _ => {
                if let Some(added) = reader.item(item, Scope { file: id, container: None }) {
                    let name = reader.items[added.0].name.clone();
                    reader.file.names.entry(name).or_insert(Origin::Own(added));
                }
            }
        }
    }
}

struct Reader<'a> {
    file: &'a mut File,
    items: &'a mut Vec<Item>,
    copier: Copier,
}

impl Reader<'_> {
    fn pragma(&mut self, tokens: &PragmaTokens<'_>) {
        let PragmaTokens::Version(_, requirement) = tokens else { return };
        let requirement = requirement.to_semver();
        for patch in 0..u128::BITS {
            let [major, minor, last] = [0, 8, patch].map(ast::SemverVersionNumber::Number);
            let span = ast::Span::DUMMY;
            let version = ast::SemverVersion { span, major, minor: Some(minor), patch: Some(last) };
            self.file.refused_patches |= u128::from(!requirement.matches(&version.into())) << patch;
        }
    }

    fn import(&mut self, import: &ast::ImportDirective<'_>) {
        let (index, file) = (self.file.imports.len(), &mut *self.file);
        let path = import.path.value.as_str().into();
        file.imports.push(Import { path, span: range(import.path.span), file: None });
        match &import.items {
            ImportItems::Plain(None) => file.open_imports.push(index),
            ImportItems::Plain(Some(alias)) | ImportItems::Glob(alias) => {
                file.names.insert(alias.as_str().into(), Origin::Module(index));
            }
            ImportItems::Aliases(names) => {
                for (name, alias) in names.iter() {
                    let origin = Origin::Imported(index, name.as_str().into());
                    file.names.entry(alias.unwrap_or(*name).as_str().into()).or_insert(origin);
                }
            }
        }
    }

    fn item(&mut self, item: &ast::Item<'_>, scope: Scope) -> Option<ItemId> {
        let (name, id, span) = (item.name()?, ItemId(self.items.len()), range(item.span));
        let (name, name_span) = (name.as_str().into(), range(name.span));
        let (docs, kind) = (self.file.docs(span.start), self.kind(&item.kind));
        self.items.push(Item { name, scope, span, name_span, docs, kind });
        self.file.items.push(id);
        if let ast::ItemKind::Contract(contract) = &item.kind {
            let (inner, mut names) = (Scope { container: Some(id), ..scope }, HashMap::new());
            for member in contract.body.iter() {
                if let Some(added) = self.item(member, inner) {
                    names.entry(self.items[added.0].name.clone()).or_insert(added);
                }
            }
            if let ItemKind::Contract(contract) = &mut self.items[id.0].kind {
                contract.names = names;
            }
        }
        Some(id)
    }

    fn kind(&self, kind: &ast::ItemKind<'_>) -> ItemKind {
        match kind {
            ast::ItemKind::Contract(contract) => ItemKind::Contract(Contract {
                kind: match contract.kind {
                    ast::ContractKind::Contract => ContractKind::Contract,
                    ast::ContractKind::AbstractContract => ContractKind::Abstract,
                    ast::ContractKind::Interface => ContractKind::Interface,
                    ast::ContractKind::Library => ContractKind::Library,
                },
                bases: Vec::new(),
                base_names: contract.bases.iter().map(|base| segments(&base.name)).collect(),
                names: HashMap::new(),
            }),
            ast::ItemKind::Function(function) if function.kind.is_ordinary() => {
                ItemKind::Function(self.function(function))
            }
            ast::ItemKind::Struct(item) => ItemKind::Struct(self.variables(item.fields)),
            ast::ItemKind::Error(item) => ItemKind::Error(self.variables(&item.parameters)),
            ast::ItemKind::Enum(item) => {
                ItemKind::Enum(item.variants.iter().map(|name| range(name.span)).collect())
            }
            ast::ItemKind::Udvt(item) => ItemKind::ValueType(primitive(&item.ty)),
            ast::ItemKind::Variable(ast::VariableDefinition {
                mutability: Some(ast::VarMut::Constant),
                initializer: Some(definition),
                visibility,
                ty,
                ..
            }) => ItemKind::Constant(Constant {
                is_private: *visibility == Some(ast::Visibility::Private),
                type_name: self.copier.type_name(ty),
                definition: self.copier.expr(definition),
                value: Default::default(),
            }),
            _ => ItemKind::Other,
        }
    }

    fn function(&self, function: &ast::ItemFunction<'_>) -> Function {
        let header = &function.header;
        Function {
            visibility: match header.visibility() {
                Some(ast::Visibility::Private) => Visibility::Private,
                Some(ast::Visibility::Internal) | None => Visibility::Internal,
                Some(ast::Visibility::Public) => Visibility::Public,
                Some(ast::Visibility::External) => Visibility::External,
            },
            mutability: match header.state_mutability() {
                ast::StateMutability::Pure => Mutability::Pure,
                ast::StateMutability::View => Mutability::View,
                ast::StateMutability::NonPayable => Mutability::NonPayable,
                ast::StateMutability::Payable => Mutability::Payable,
            },
            is_virtual: header.virtual_(),
            has_modifiers: !header.modifiers.is_empty(),
            parameters: self.variables(&header.parameters),
            results: self.variables(header.returns()),
            body: function.body.is_some().then(|| range(function.body_span)),
            is_empty: function.body.as_ref().is_some_and(|body| body.stmts.is_empty()),
        }
    }

    fn variables(&self, variables: &[ast::VariableDefinition<'_>]) -> Vec<Variable> {
        let variable = |variable: &ast::VariableDefinition<'_>| Variable {
            name: variable.name.map(|name| name.as_str().into()),
            ty: Type::Unknown,
            location: variable.data_location.map(|location| match location {
                ast::DataLocation::Memory => DataLocation::Memory,
                ast::DataLocation::Calldata => DataLocation::Calldata,
                ast::DataLocation::Storage | ast::DataLocation::Transient => DataLocation::Storage,
            }),
            span: range(
                variable.span.with_hi(variable.name.map_or(variable.span, |it| it.span).hi()),
            ),
            type_span: range(variable.ty.span),
            docs: self.file.docs(range(variable.span).start),
            type_name: self.copier.type_name(&variable.ty),
        };
        variables.iter().map(variable).collect()
    }
}

impl File {
    /// The doc comments between the code that starts at `start` and the code before it.
    pub(super) fn docs(&self, start: usize) -> Vec<Range<usize>> {
        let first = self.comments.partition_point(|comment| comment.before < start);
        let run = self.comments[first..].iter().take_while(|comment| comment.before == start);
        run.filter(|comment| comment.is_doc).map(|comment| comment.span.clone()).collect()
    }
}
