//! A compiled program, in each of its forms.

use super::backend::{Linked, init_code};
use super::diagnostic::{Diagnostics, Source};
use super::module::Module;
use super::passes::retype;
use super::text::Printed;
use crate::Target;
use evm_bitfield_core::report::shorten;
use std::fmt::Write;
use std::sync::Arc;

/// A compiled program.
#[derive(Clone, Debug)]
pub struct Contract {
    pub(super) source: Arc<Source>,
    pub(super) lowered: Module,
    pub(super) linked: Linked,
    pub(super) abi: String,
    pub(super) target: Target,
    pub(super) warnings: Diagnostics,
}

impl Contract {
    /// The code that runs on chain.
    pub fn runtime_code(&self) -> &[u8] {
        self.linked.code()
    }

    /// The code that deploys [`runtime_code`](Self::runtime_code). It takes no arguments and refuses ether.
    pub fn init_code(&self) -> Vec<u8> {
        init_code(self.runtime_code(), self.target)
    }

    /// The external functions, in solc's JSON format.
    pub fn abi_json(&self) -> &str {
        &self.abi
    }

    /// The runtime code, an instruction a line, under the source lines that it came from.
    pub fn listing(&self) -> String {
        let (mut listing, mut shown) = (String::new(), None);
        for (offset, text, span) in self.linked.rows() {
            let line = span.map(|span| self.source.line_number(span));
            if shown.replace(line) != Some(line) {
                listing += &match line {
                    Some(line) => {
                        format!("; {line}: {}\n", shorten(self.source.line(line).trim(), 120))
                    }
                    None => "; dispatch and shared reverts\n".into(),
                };
            }
            writeln!(listing, "{offset:04x}  {text}").expect("a string takes any text");
        }
        listing
    }

    /// The program after the passes, with fields and locks spelt out. It compiles to the same behaviour.
    pub fn ir(&self) -> String {
        let mut module = self.lowered.clone();
        retype(&mut module);
        let called = module.called();
        let shown = |index: usize| called[index] || module.routines[index].is_external();
        Printed { module: &module, shown: &shown }.to_string()
    }

    /// What is worth mending, which may be nothing.
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }
}
