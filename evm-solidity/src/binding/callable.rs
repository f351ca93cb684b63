//! Says how to call a function before it is known which accessor it is, if any.

use super::model::{Binding, Bindings, Origin, Receiver};
use super::operands::receiver;
use super::signature::{Declared, Signature};
use super::{functions, obstacle};
use crate::{Error, Project};
use evm_bitfield_core::{FieldSpec, FieldType, Layout};
use evm_bitfield_syntax::solidity::{DataLocation, Mode, Operation};
use std::sync::Arc;

/// With more parameters and results, the harness itself may be too deep for solc's stack.
const MAX_VARIABLES: usize = 12;

/// The functions that a harness can call with words alone. Of each binding, only the site, the
/// receiver and the types of the operands mean anything.
pub(crate) fn callable(project: &Project, container: Option<&str>) -> Result<Bindings, Error> {
    let whole = FieldSpec::new("word", FieldType::uint(256));
    let layout =
        Arc::new(Layout::builder("Word", 256).field(whole).build().expect("one field fits"));
    let mut bindings = Bindings::default();
    for id in functions(project, container)? {
        let signature = Signature::of_source(project, id);
        let binding = obstacle(&project[id])
            .map_or_else(|| shape(&signature, &layout), |why| Err(why.into()));
        bindings.add(&signature.site, binding);
    }
    Ok(bindings)
}

fn shape(signature: &Signature<'_>, layout: &Arc<Layout>) -> Result<Binding, String> {
    let Signature { parameters, results, .. } = signature;
    let first = parameters.first().ok_or("it takes no word")?;
    if parameters.len() + results.len() > MAX_VARIABLES {
        return Err(format!("it has more than {MAX_VARIABLES} parameters and results"));
    }
    let holds_one = matches!(first.scalars.as_deref(), Ok([only]) if only.positions.len() <= 1 && !only.access.starts_with('['));
    let receiver = if holds_one && first.location != Some(DataLocation::Calldata) {
        receiver(first)
    } else {
        Receiver::None
    };
    let in_storage = matches!(receiver, Receiver::Storage { .. });
    let scalars = |variables: &[Declared], first_may_be_stored: bool| {
        let mut all = Vec::new();
        for (at, variable) in variables.iter().enumerate() {
            let reachable = matches!(variable.location, None | Some(DataLocation::Memory))
                || at == 0 && first_may_be_stored;
            let scalars = variable.scalars.as_deref().map_err(|why| *why);
            let scalars =
                scalars.and_then(|it| if reachable { Ok(it) } else { Err("is not in memory") });
            all.extend_from_slice(scalars.map_err(|why| format!("{} {why}", variable.quoted()))?);
        }
        Ok::<_, String>(all)
    };
    let is_chained = in_storage
        && matches!(&results[..], [only] if only.location == Some(DataLocation::Storage));
    Ok(Binding {
        site: signature.site.clone(),
        origin: Origin::Name,
        tag: String::new(),
        layout: Arc::clone(layout),
        operation: Operation::Get,
        targets: Vec::new(),
        mode: Mode::Checked,
        error: None,
        virtual_callee: None,
        receiver,
        mutability: signature.mutability,
        parameters: scalars(parameters, in_storage)?,
        results: if is_chained { Vec::new() } else { scalars(results, false)? },
    })
}
