//! From a checked program to whole words and opcodes' arithmetic. Each pass is verified.
//!
//! | Pass | Does |
//! |---|---|
//! | `desugar` | Spells out locks, bounds and parts of words. A field write becomes load, check, insert, store |
//! | `tidy` | Drops dead blocks, joins straight ones, and puts them in order |
//! | `simplify` | Folds constants, tracks ranges, shares equal results and forwards loads |
//! | `certain_reverts` | Changes nothing, and reports the writes that must revert |
//! | `inline` | Copies small functions into their callers |
//! | `dead_stores` | Removes stores that are overwritten unseen, and warns of those that are not |
//! | `fields` | Turns runs of inserts and checks into the accessors' forms |
//! | `checks` | Joins neighbouring reverts into one branch |

mod alias;
mod certain_reverts;
mod checks;
mod dead_stores;
mod desugar;
mod fields;
mod forms;
mod forward;
mod growth;
mod inline;
mod locks;
mod retype;
mod rewrite;
mod scoped;
mod simplify;
mod tidy;

pub(super) use checks::join_checks;
pub(super) use retype::retype;
pub(super) use rewrite::Rewriter;

use super::Options;
use super::diagnostic::Problem;
use super::module::{Fields, Module, Routine};
use super::text::Mentions;
use super::verify::assert_well_formed;
use certain_reverts::Written;
use growth::Growth;
use locks::Locks;

/// The lowered module and its warnings, or the errors. Only a limit on size depends on `options`.
pub(super) fn run(
    mut module: Module,
    mentions: &Mentions,
    options: Options,
) -> Result<(Module, Vec<Problem>), Vec<Problem>> {
    let locks = Locks::by_routine(&module);
    let Module { routines, fields } = &mut module;
    let (mut errors, mut growth) = (Vec::new(), Growth::default());
    for (routine, locks) in routines.iter_mut().zip(locks) {
        let written = Written::of(routine);
        growth.expand(routine, |it, ceiling| {
            desugar::run(it, fields, locks, options.target, ceiling)
        })?;
        tidy(routine, "desugar");
        let plain = (!options.optimize).then(|| routine.clone());
        simplify(routine, fields);
        errors.extend(written.certain_failures(routine, fields, mentions));
        if let Some(plain) = plain {
            *routine = plain;
        }
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    let warnings = if options.optimize { optimize(&mut module, options) } else { Vec::new() };
    let called = module.called();
    for (routine, called) in module.routines.iter_mut().zip(called) {
        growth.expand(routine, |it, ceiling| fields::run(it, &module.fields, options, ceiling))?;
        tidy(routine, "fields");
        if options.optimize && (called || routine.is_external()) {
            simplify(routine, &module.fields);
            join_checks(&mut routine.body);
            assert_well_formed(&routine.body, "checks");
        }
    }
    Ok((module, warnings))
}

fn optimize(module: &mut Module, options: Options) -> Vec<Problem> {
    let (mut inliner, mut warnings) =
        (inline::Inliner::new(module, options.target.goal), Vec::new());
    for index in module.callees_first() {
        let mut routine = std::mem::take(&mut module.routines[index]);
        inliner.run(&mut routine, module);
        tidy(&mut routine, "inline");
        simplify(&mut routine, &module.fields);
        warnings.extend(dead_stores::run(&mut routine));
        assert_well_formed(&routine.body, "dead_stores");
        inliner.measure(index, &routine);
        module.routines[index] = routine;
    }
    warnings
}

/// Tidies and verifies what `pass` left.
fn tidy(routine: &mut Routine, pass: &str) {
    tidy::run(&mut routine.body);
    assert_well_formed(&routine.body, pass);
}

fn simplify(routine: &mut Routine, fields: &Fields) {
    simplify::run(routine, fields);
    tidy(routine, "simplify");
    routine.body.remove_unused();
}
