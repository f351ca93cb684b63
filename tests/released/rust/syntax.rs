//! `evm-bitfield-syntax`.

use super::{Data, Shared, any, have, is};
use evm_bitfield_core::{EnumLayout, Layout, PackedLayout};
use evm_bitfield_syntax::{
    Declaration, Diagnostic, Diagnostics, Failure, Format, Location, SourceFile, Unspellable,
    to_json, to_rust,
};
use serde::Serialize;
use std::ops::Deref;
use std::path::PathBuf;
use std::sync::Arc;

have!(Data, From<Layout>, From<PackedLayout>, From<EnumLayout>: Declaration);
have!(Data, Copy: Failure, Format, Location);
have!(Shared, Clone, Serialize: Diagnostic, Location);
have!(super::Failure, Clone, Deref<Target = [Diagnostic]>: Diagnostics);
have!(super::Failure, Data: Unspellable);
have!(Shared: SourceFile);
have!(Default: Location);

fn reading(file: &SourceFile) {
    is::<[Result<SourceFile, Diagnostics>; 3]>([
        SourceFile::open(any::<PathBuf>()),
        SourceFile::open_as("a", Format::Rust),
        SourceFile::parse("a", any::<&[u8]>(), Format::Ora),
    ]);
    is::<[Option<Format>; 2]>([Format::of("a"), Some(Format::Json)]);
    is::<Result<Vec<Declaration>, Diagnostics>>(file.declarations());
    is::<Result<Declaration, Diagnostics>>(file.select("A"));
}

fn printing(declaration: Declaration, all: &[Declaration]) {
    is::<(String, Result<String, Unspellable>)>((to_json(all), to_rust(all)));
    is::<&str>(declaration.name());
    match declaration {
        Declaration::Layout(layout) => is::<Arc<Layout>>(layout),
        Declaration::Packed(layout) => is::<Arc<PackedLayout>>(layout),
        Declaration::Enum(layout) => is::<Arc<EnumLayout>>(layout),
    }
}

fn errors(all: &Diagnostics, one: Diagnostic, Location { line, column, .. }: Location) {
    is([all.failure(), Failure::Unreadable, Failure::BadLayout, Failure::NotFound]);
    is::<([usize; 3], String)>(([all.omitted(), line, column], all.render(true)));
    is::<(String, String, Option<String>)>((one.file, one.message, one.help));
    is::<[Option<Location>; 2]>([one.location, one.related]);
}
