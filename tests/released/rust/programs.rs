//! `evm_bitfield_codegen::program`.

use super::{Data, Failure, Key, Shared, any, have, is};
use alloy_primitives::{Address, FixedBytes, I256, U256};
use evm_bitfield_codegen::program::{
    Contract, Diagnostic, Diagnostics, FunctionBuilder, Label, MAX_TEXT_BYTES, Operand, Options,
    Place, Program, Severity, Type, Value, compile,
};
use evm_bitfield_codegen::{Panic, Target};
use evm_bitfield_core::Layout;
use std::fmt::Display;
use std::ops::Deref;

have!(Key: Value, Label, Operand, Type);
have!(Data, Copy: Options, Severity);
have!(Shared, Clone: Program, Contract, Diagnostic, Place<'_>);
have!(Failure, Clone, Deref<Target = [Diagnostic]>: Diagnostics);
have!(Display: Program, Type);
have!(Shared: FunctionBuilder);
have!(Copy: Place<'_>);
have!(Into<Operand>: Value, bool, u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, U256, I256,
    Address, FixedBytes<4>);

const fn constants(options: Options) {
    is::<Options>(options.with_target(any::<Target>()).with_optimize(false));
    is::<(Target, bool, usize)>((options.target, options.optimize, MAX_TEXT_BYTES));
    is::<Place<'_>>(Place::local("a").field("A.b"));
    is([Operand::Value(any()), Operand::Constant(U256::ONE)]);
    is([Type::Bool, Type::Uint(8u32), Type::Int(8u32), Type::Address, Type::Bytes(4u32)]);
    is([Type::MemoryPointer(Some(1u32)), Type::CalldataPointer(None), Type::CodePointer(None)]);
}

fn compiling(layouts: &[Layout], program: &Program, contract: &Contract, one: Diagnostic) {
    is::<Result<Program, Diagnostics>>(Program::parse("a", "", layouts));
    is::<Result<Program, Diagnostics>>(Program::build("a", [FunctionBuilder::new("f")], layouts));
    is::<Result<Contract, Diagnostics>>(compile("a", "", layouts, Options::default()));
    is::<Result<Contract, Diagnostics>>(program.compile(Options::default()));
    is::<(&[u8], Vec<u8>, &str)>((
        contract.runtime_code(),
        contract.init_code(),
        contract.abi_json(),
    ));
    let warnings: &Diagnostics = contract.warnings();
    is::<[String; 3]>([contract.listing(), contract.ir(), warnings.render(true)]);
    is::<[usize; 3]>([warnings.omitted(), one.line, one.column]);
    is([one.severity, Severity::Error, Severity::Warning]);
    is::<(String, Option<String>)>((one.message, one.help));
}

fn building(f: &mut FunctionBuilder) {
    let (x, label): (Value, Label) = (f.param("x", Type::Bool), f.label());
    macro_rules! values {
        ($arguments:tt $($method:ident)*) => { $(is::<Value>(f.$method $arguments);)* };
    }
    values!(() msg_sender msg_value tx_origin this block_number block_timestamp chain_id code_size
        calldata_size returndata_size);
    values!((x) not iszero allocate);
    values!((x, 1) add sub mul div sdiv umod smod exp signextend and or xor byte shl shr sar eq ne lt le
        gt ge slt sle sgt sge mapping_slot array_slot field_slot);
    values!((x, 1, x) offset slice);
    is::<[Value; 2]>([f.cast(x, Type::Bool), f.read(Place::storage(x).element("A.b", x))]);
    is::<[Value; 2]>([f.call("g", &[x.into()]), f.call_external(x, 0, &[x.into()])]);
    is([Place::transient(x).bytes(0, x), Place::memory(x).length(1), Place::calldata(x)]);
    f.returns(Type::Bool);
    f.payable();
    f.start(label);
    f.write(Place::returndata(x), 1);
    f.write_truncated(Place::code(x), x);
    f.lock(x);
    f.unlock(x);
    f.guard(x);
    f.revert_if(x);
    f.panic_if(x, Panic::BadIndex);
    f.call_void("g", &[]);
    f.jump(label);
    f.branch(x, label, label);
    f.ret(x);
    f.ret_void();
    f.revert();
    f.unreachable();
}
