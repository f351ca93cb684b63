//! What the tests of the prover share.

use crate::support::toolchain;
use evm_bitfield_codegen::prove::Options;
use evm_bitfield_solidity::{Bindings, Claim, Harness, Project, Prover, Report, Toolchain};
use std::time::Duration;
use test_support::tools;

pub fn prover() -> Prover {
    // An unoptimized build on a busy machine must not time out.
    let options = Options::default().with_timeout(Duration::from_secs(600));
    Prover::new(&options.with_solver(tools::z3())).unwrap()
}

/// The newest solc: unoptimized, legacy and viaIR.
pub fn modes() -> [Toolchain; 3] {
    let mut plain = toolchain("solc", false);
    plain.settings.optimizer_runs = None;
    [plain, toolchain("solc", false), toolchain("solc", true)]
}

/// A report for each project, from one run of solc.
pub fn prove_all(
    prover: &mut Prover,
    toolchain: &Toolchain,
    projects: &[(Project, Bindings)],
) -> Vec<Report> {
    let harnesses: Vec<_> =
        projects.iter().map(|(project, it)| Harness::new(project, &it.bound)).collect();
    let compiled = toolchain.compile(&harnesses).unwrap_or_else(|error| panic!("{error}"));
    let prove = |((project, bindings), compiled): (&(_, _), _)| {
        prover.compiled(project, bindings, compiled, |_| ())
    };
    projects.iter().zip(&compiled).map(prove).map(Result::unwrap).collect()
}

/// The claim about the function called `name`.
#[track_caller]
pub fn claim<'a>(report: &'a Report, name: &str) -> &'a Claim {
    let found = report.claims.iter().find(|claim| claim.binding.site.name == name);
    found.unwrap_or_else(|| panic!("`{name}` is not bound: {:#?}", report.unbound))
}
