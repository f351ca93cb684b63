//! Every accessor of the generated Solidity is bound, and does in revm what its binding says.

use crate::support::{call, toolchain};
use evm_bitfield_codegen::solidity::Options;
use evm_bitfield_core::U256;
use evm_bitfield_solidity::{Harness, Mode, Operation, Place, generated};
use test_support::random;

#[test]
fn every_accessor_of_random_layouts_is_bound() {
    for seed in random::seeds(12) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let layout = if seed % 2 == 0 {
            random::layout(&mut rng, "Word")
        } else {
            random::encoded_layout(&mut rng, "Word")
        };
        let (project, bindings) = generated(&[layout], &Options::default()).unwrap();
        for (id, item) in project.items().filter(|(_, item)| item.as_function().is_some()) {
            let is_bound = bindings.bound.iter().any(|binding| binding.site.item == Some(id));
            let is_comparison = item.scope.container.is_none()
                && item.as_function().unwrap().results[0].name.is_none();
            assert!(is_bound || is_comparison, "seed {seed}: `{}` is not bound", item.name);
        }
    }
}

#[test]
fn pack_refuses_each_field_with_its_own_error() {
    let fields: String = (0..20).map(|at| format!("f{at}: u3; ")).collect();
    let layouts = crate::support::ora(&format!("bitfield Many {{ {fields} steps: [u3; 2]; }}"));
    let (project, mut bindings) = generated(&layouts, &Options::default()).unwrap();
    bindings
        .bound
        .retain(|binding| binding.operation == Operation::Pack && binding.mode == Mode::Checked);
    let compiled =
        toolchain("solc", false).compile(&[Harness::new(&project, &bindings.bound)]).unwrap();
    let (pack, entry) = (&bindings.bound[0], &compiled[0].entries[0]);
    assert_eq!(pack.targets.len(), 22);
    for target in &pack.targets {
        let Place::Parameter(at) = target.value else { panic!("{target:?}") };
        let mut arguments = vec![U256::ZERO; pack.parameters.len()];
        arguments[at] = U256::from(7);
        assert_eq!(call(entry, &arguments), Ok(vec![target.scalar().shifted_mask()]));
        arguments[at] = U256::from(8);
        assert_eq!(call(entry, &arguments), Err(target.error.as_ref().unwrap().selector.into()));
    }
}
