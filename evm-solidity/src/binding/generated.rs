//! Generates the Solidity of some layouts in memory, and binds each function as its generator says.

use super::Binder;
use super::model::{Bindings, Origin, Revert};
use crate::harness::selector;
use crate::{Error, Imports, Project};
use evm_bitfield_codegen::solidity::{self, Options, Tagged};
use evm_bitfield_core::{Kind, Layout};
use evm_bitfield_syntax::solidity::{Mode, Scope};
use std::collections::HashMap;
use std::sync::Arc;

/// Imports every generated file. No layout can have this name.
const ROOT: &str = "generated files.sol";

/// The files that `gen` gives for `layouts` and all that they hold, and a binding for each accessor.
pub fn generated(layouts: &[Layout], options: &Options) -> Result<(Project, Bindings), Error> {
    let (files, functions) = solidity::generate_tagged(layouts, options)?;
    let (mut imports, mut root) = (Imports::default(), String::new());
    for (at, file) in files.iter().enumerate() {
        imports = imports.with_text(file.name(), file.contents());
        root += &format!("import \"./{}\" as File{at};\n", file.name());
    }
    let project = Project::open(ROOT, &imports.with_text(ROOT, root))?;
    project.check()?;
    let (binders, mut bindings) = (binders(layouts), Bindings::default());
    let ids: HashMap<_, _> = project.files().map(|(id, file)| (file.name.as_str(), id)).collect();
    for Tagged { file, layout, library, function, tag, errors, .. } in &functions {
        let scope = Scope { file: ids[file.as_str()], container: None };
        let path: Vec<_> = library.iter().chain([function]).collect();
        let id = project.find(scope, &path).expect("the generator lists what it prints");
        let binding = binders[layout].function(&project, id, tag, Origin::Generator);
        let mut binding =
            binding.map_err(|mistake| mistake.in_text(&format!("the tag of `{function}`"), tag))?;
        for target in binding.targets.iter_mut().filter(|_| binding.mode == Mode::Checked) {
            let own = errors.iter().find(|(field, _)| field == target.steps[0].field.name());
            target.error = own.map(|(_, name)| {
                let source = format!("{name}()");
                Revert { selector: selector(&source), source, message: None, words: Vec::new() }
            });
        }
        bindings.bound.push(binding);
    }
    Ok((project, bindings))
}

/// A binder for each layout and each that is nested in one, by its name.
fn binders(layouts: &[Layout]) -> HashMap<String, Binder> {
    let (mut binders, mut stack) = (HashMap::new(), layouts.to_vec());
    while let Some(layout) = stack.pop() {
        if binders.contains_key(layout.name()) {
            continue;
        }
        for field in layout.fields() {
            if let Kind::Nested(inner) = field.scalar().kind() {
                stack.push(inner.clone());
            }
        }
        binders.insert(layout.name().into(), Binder::new([Arc::new(layout)]));
    }
    binders
}
