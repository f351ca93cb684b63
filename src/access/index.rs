//! Numbers as types, to say which field an accessor is for: 12 is `(D1, D2)`.
//!
//! A const argument would be plainer, but rustc checks each one as a body of its own.

/// A number.
pub trait Index: Copy {
    /// Its value.
    const VALUE: usize;
    /// Whether it stands for the stored bits of that field, and not for its value.
    const RAW: bool = false;
}

/// The stored bits of field `I`.
#[derive(Clone, Copy, Debug)]
pub struct Raw<I>(I);

impl<I: Index> Index for Raw<I> {
    const VALUE: usize = I::VALUE;
    const RAW: bool = true;
}

impl<Tens: Index, Ones: Index> Index for (Tens, Ones) {
    const VALUE: usize = 10 * Tens::VALUE + Ones::VALUE;
}

macro_rules! digits {
    ($($name:ident $value:literal)*) => {$(
        /// A digit.
        #[derive(Clone, Copy, Debug)]
        pub struct $name;

        impl Index for $name {
            const VALUE: usize = $value;
        }
    )*};
}
digits!(D0 0 D1 1 D2 2 D3 3 D4 4 D5 5 D6 6 D7 7 D8 8 D9 9);
