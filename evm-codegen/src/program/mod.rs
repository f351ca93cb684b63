//! Whole contracts from a typed IR, with writes to a packed word batched and needless checks removed.
//!
//! ```
//! use evm_bitfield_codegen::program::{Options, compile};
//! use evm_bitfield_core::{FieldSpec, FieldType, Layout};
//!
//! let flags = Layout::builder("Flags", 256)
//!     .field(FieldSpec::new("live", FieldType::bool()))
//!     .field(FieldSpec::new("nonce", FieldType::uint(16)))
//!     .build()?;
//! let text = "
//!     function revive(%nonce: u256) {
//!       storage[slot: 0, field: Flags.live] = true
//!       storage[slot: 0, field: Flags.nonce] = %nonce
//!       return void
//!     }";
//! let contract = compile("revive.evmir", text, &[flags], Options::default())?;
//! assert_eq!(contract.listing().matches("SSTORE").count(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`FunctionBuilder`] makes the same programs from Rust. The stages run one way: `text`, `verify`, `passes`, `backend`.

mod abi;
mod backend;
mod builder;
mod cfg;
mod contract;
mod diagnostic;
mod memory;
mod module;
mod passes;
mod text;
mod verify;

pub use builder::{FunctionBuilder, Label, Operand, Place, Type, Value};
pub use contract::Contract;
pub use diagnostic::{Diagnostic, Diagnostics, Severity};

use crate::ir::Span;
use crate::{Fork, Target};
use diagnostic::{Problem, Source};
use evm_bitfield_core::Layout;
use module::Module;
use std::fmt;
use std::sync::Arc;
use text::{Mentions, Printed};

#[cfg(doctest)]
#[doc = include_str!("../../../docs/programs.md")]
struct Manual;

/// The longest text that is read.
pub const MAX_TEXT_BYTES: usize = 16 << 20;

/// How to compile. The default is optimized, for the default [`Target`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The fork and the goal. A program always shares its reverts.
    pub target: Target,
    /// Without this, each statement is compiled alone. The errors are the same either way.
    pub optimize: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { target: Target::default(), optimize: true }
    }
}

impl Options {
    /// Sets [`target`](Self::target).
    #[must_use]
    pub const fn with_target(self, target: Target) -> Self {
        Self { target, ..self }
    }

    /// Sets [`optimize`](Self::optimize).
    #[must_use]
    pub const fn with_optimize(self, optimize: bool) -> Self {
        Self { optimize, ..self }
    }
}

/// [Parses](Program::parse) and [compiles](Program::compile) `text`. Diagnostics call it `name`.
pub fn compile(
    name: &str,
    text: &str,
    layouts: &[Layout],
    options: Options,
) -> Result<Contract, Diagnostics> {
    Program::parse(name, text, layouts)?.compile(options)
}

/// A program that has passed the verifier. It displays in one spelling, with every value's type.
///
/// ```
/// use evm_bitfield_codegen::program::Program;
///
/// let text = "function twice(^x: uint8) -> uint256 { %y = evm.add ^x, ^x; return %y }";
/// let program = Program::parse("twice.evmir", text, &[])?;
/// assert!(program.to_string().contains("  %y = add %x, %x : u256\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Program {
    source: Arc<Source>,
    module: Module,
    mentions: Mentions,
}

impl Program {
    /// Reads and verifies `text`, whose `field:` addresses name `layouts`. Diagnostics call it `name`.
    pub fn parse(name: &str, text: &str, layouts: &[Layout]) -> Result<Self, Diagnostics> {
        if text.len() > MAX_TEXT_BYTES {
            let message = format!("the program is longer than {} MiB", MAX_TEXT_BYTES >> 20);
            return Err(errors(
                &Source::new(name, ""),
                vec![Problem::new(Span::default(), message)],
            ));
        }
        let source = Source::new(name, text);
        let (mut module, mentions) =
            text::parse(&source.text, layouts).map_err(|problems| errors(&source, problems))?;
        let problems = verify::verify(&mut module, &mentions);
        if !problems.is_empty() {
            return Err(errors(&source, problems));
        }
        Ok(Self { source, module, mentions })
    }

    /// Fails for a write that is certain to revert, for what the fork lacks, for calls that nest too
    /// deeply, and for a program that is far too large to deploy.
    pub fn compile(&self, options: Options) -> Result<Contract, Diagnostics> {
        let fail = |problems| errors(&self.source, problems);
        let lacking = verify::check_fork(&self.module, options.target.fork);
        if !lacking.is_empty() {
            return Err(fail(lacking));
        }
        let (lowered, mut warnings) =
            passes::run(self.module.clone(), &self.mentions, options).map_err(fail)?;
        let linked = backend::compile(&lowered, options).map_err(|problem| fail(vec![problem]))?;
        warnings.extend(verify::raw_writes(&self.module));
        warnings.extend(self.too_large(linked.code().len(), options.target.fork));
        Ok(Contract {
            source: Arc::clone(&self.source),
            lowered,
            linked,
            abi: abi::json(&self.module),
            target: options.target,
            warnings: Diagnostics::new(&self.source, Severity::Warning, warnings),
        })
    }

    fn too_large(&self, len: usize, fork: Fork) -> Option<Problem> {
        let (limit, eip) = if fork >= Fork::Amsterdam { (65_536, 7954) } else { (24_576, 170) };
        let message =
            format!("the code is {len} bytes, but Ethereum deploys at most {limit} (EIP-{eip})");
        let problem = Problem::new(self.module.routines[0].span, message);
        (len > limit).then(|| problem.help("use the goal `size`, or split the contract"))
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printed { module: &self.module, shown: &|_| true }.fmt(f)
    }
}

fn errors(source: &Arc<Source>, problems: Vec<Problem>) -> Diagnostics {
    Diagnostics::new(source, Severity::Error, problems)
}
