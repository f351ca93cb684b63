//! Every public item, used as a user would. Nothing here runs: the test is that it compiles.
#![allow(dead_code)]

mod codegen;
mod declared;
mod layouts;
mod own;
mod programs;
mod storage;
mod syntax;

use std::fmt::Debug;
use std::hash::Hash;

/// An argument.
const fn any<T>() -> T {
    panic!("this is only compiled")
}

/// Pins the type of a result. Within a `const fn`, it pins that the call is `const` too.
const fn is<T>(result: T) {
    std::mem::forget(result);
}

/// Pins that each of the types has the traits.
macro_rules! have {
    ($($bound:path),+: $($ty:ty),+) => {
        const _: () = {
            const fn has<T: ?Sized $(+ $bound)+>() {}
            $(has::<$ty>();)+
        };
    };
}
use have;

trait Shared: Debug + Send + Sync + Unpin {}
impl<T: Debug + Send + Sync + Unpin> Shared for T {}

trait Data: Shared + Clone + Eq {}
impl<T: Shared + Clone + Eq> Data for T {}

trait Key: Data + Copy + Hash {}
impl<T: Data + Copy + Hash> Key for T {}

trait Failure: Shared + std::error::Error + 'static {}
impl<T: Shared + std::error::Error + 'static> Failure for T {}
