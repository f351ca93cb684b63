//! C layouts against gcc on x86-64.

use evm_bitfield_core::{
    CAbi, CPacking, EnumLayout, FieldSpec, FieldType, Layout, Position, Variant,
};
use std::fmt::Write;
use std::process::Command;
use test_support::random::{Rng, seeds};

#[derive(Clone, Debug)]
struct CStruct {
    abi: CAbi,
    pack: Option<i128>,
    packed: bool,
    fields: Vec<CField>,
}

#[derive(Clone, Debug)]
struct CField {
    c_type: &'static str,
    named: bool,
    width: Option<u32>,
    len: Option<u64>,
    align: Option<i128>,
    packed: bool,
}

/// `sizeof`, and the lowest bit of each named field.
type Placement = (i128, Vec<u32>);

const C_TYPES: [&str; 14] = [
    "char", "uint8_t", "short", "uint16_t", "int", "unsigned", "long", "uint64_t", "__int128",
    "_Bool", "enum8", "enum16", "word16", "word32",
];

const PRELUDE: &str = "#include <stdint.h>
#include <stdio.h>
#include <string.h>
typedef enum __attribute__((packed)) { SMALL = 7 } enum8;
typedef enum __attribute__((packed)) { LARGE = 2047 } enum16;
typedef uint16_t word16;
typedef uint32_t word32;
static void lowest_bit(const void *object) {
    int bit = 0;
    while (!(((const unsigned char *)object)[bit / 8] >> bit % 8 & 1)) bit++;
    printf(\" %d\", bit);
}
#define SHOW(field) memset(&s, 0, sizeof s); s.field = 1; lowest_bit(&s);
";

fn field_type(c_type: &str) -> FieldType {
    let enumeration = |width| EnumLayout::new("E", width, [Variant::new("One", 1)]).unwrap();
    let flag = FieldSpec::new("flag", FieldType::bool());
    let word = |base| Layout::builder("Word", base).field(flag).build().unwrap();
    match c_type {
        "char" => FieldType::int(8),
        "uint8_t" => FieldType::uint(8),
        "short" => FieldType::int(16),
        "uint16_t" => FieldType::uint(16),
        "int" => FieldType::int(32),
        "unsigned" => FieldType::uint(32),
        "long" => FieldType::int(64),
        "uint64_t" => FieldType::uint(64),
        "__int128" => FieldType::int(128),
        "_Bool" => FieldType::bool(),
        "enum8" => FieldType::enumeration(enumeration(3)),
        "enum16" => FieldType::enumeration(enumeration(11)),
        "word16" => FieldType::nested(word(16)),
        "word32" => FieldType::nested(word(32)),
        other => panic!("`{other}` is not in the table"),
    }
}

impl CField {
    fn random(rng: &mut Rng, named: bool) -> Self {
        // The narrow types are the most common, so that most structs fit a word.
        let c_type =
            if rng.bool() { C_TYPES[rng.usize(..6)] } else { rng.choice(C_TYPES).unwrap() };
        let (named, bits) = (named || rng.u8(..4) > 0, field_type(c_type).bits());
        let width = match rng.u8(..8) {
            0..4 if !named => Some(0),
            0 | 1 => None,
            _ if c_type.starts_with(['_', 'e']) && bits < 128 => Some(bits),
            // gcc takes other paths for a width that is that of an integer type.
            2 => Some(bits >> rng.u32(..3)),
            3 | 4 => Some(rng.u32(2..=8)),
            _ => Some(rng.u32(2..=bits)),
        };
        Self {
            c_type,
            named,
            width,
            len: (width.is_none() && rng.u8(..3) == 0).then(|| rng.u64(1..4)),
            align: (rng.u8(..7) == 0).then(|| 1 << rng.u8(..6).min(rng.u8(..6))),
            packed: rng.u8(..7) == 0,
        }
    }

    /// `TYPE`, `TYPE:WIDTH` or, unnamed, `TYPE _:WIDTH`; before it, `packed ` or `aligned16 `.
    fn parse(text: &'static str) -> Self {
        let (declarator, width) = text.split_once(':').map_or((text, None), |(d, w)| (d, Some(w)));
        let words: Vec<_> = declarator.split_whitespace().collect();
        Self {
            c_type: words.iter().find(|word| C_TYPES.contains(word)).unwrap(),
            named: !words.contains(&"_"),
            width: width.map(|width| width.parse().unwrap()),
            len: None,
            align: words.contains(&"aligned16").then_some(16),
            packed: words.contains(&"packed"),
        }
    }

    fn ty(&self) -> FieldType {
        let ty = field_type(self.c_type);
        self.len.map_or(ty.clone(), |len| ty.array(len))
    }

    fn position(&self) -> Position {
        self.width.map_or(Position::Auto, |width| Position::Width(width.into()))
    }

    fn source(&self, index: usize) -> String {
        // Padding without a width is a plain member, which C must name.
        let name = (self.named || self.width.is_none()).then(|| format!("f{index}"));
        let parts = [
            name,
            self.len.map(|len| format!("[{len}]")),
            self.width.map(|width| format!(":{width}")),
            self.align.map(|bytes| format!(" __attribute__((aligned({bytes})))")),
            self.packed.then(|| " __attribute__((packed))".into()),
        ];
        format!("{} {};", self.c_type, parts.into_iter().flatten().collect::<String>())
    }
}

impl CStruct {
    fn random(seed: u64, abi: CAbi) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let count = rng.usize(1..8);
        let named = rng.usize(..count);
        Self {
            abi,
            pack: (rng.u8(..3) == 0).then(|| 1 << rng.u8(..6)),
            packed: rng.u8(..5) == 0,
            fields: (0..count).map(|index| CField::random(rng, index == named)).collect(),
        }
    }

    fn new(abi: CAbi, fields: &'static str) -> Self {
        Self {
            abi,
            pack: None,
            packed: false,
            fields: fields.split(',').map(CField::parse).collect(),
        }
    }

    fn packing(&self) -> CPacking {
        let packing = CPacking::new(self.abi);
        let packing = self.pack.map_or(packing, |bytes| packing.pack(bytes));
        if self.packed { packing.packed() } else { packing }
    }

    fn layout(&self, base: u32) -> Result<Layout, String> {
        let fields = self.fields.iter().enumerate().map(|(index, field)| {
            let name = format!("{}f{index}", if field.named { "" } else { "_" });
            let spec = FieldSpec::new(&name, field.ty()).position(field.position());
            field.align.into_iter().fold(spec.packed(field.packed), FieldSpec::align)
        });
        let layout = Layout::builder("S", base).packing(self.packing()).fields(fields).build();
        layout.map_err(|errors| errors.to_string())
    }

    /// `None` if the struct is larger than a word.
    fn ours(&self) -> Option<Placement> {
        let offsets = self.layout(256).ok()?.fields().iter().map(|field| field.offset()).collect();
        // `sizeof` is the least base that holds the struct.
        let too_small = Vec::from_iter(1..32).partition_point(|len| self.layout(8 * len).is_err());
        Some((too_small as i128 + 1, offsets))
    }

    fn source(&self, name: &str) -> String {
        let fields: Vec<_> = self.fields.iter().enumerate().map(|(i, f)| f.source(i)).collect();
        format!(
            "#pragma pack({})\nstruct {}{}{name} {{ {} }};\n",
            self.pack.map(|bytes| bytes.to_string()).unwrap_or_default(),
            if self.abi == CAbi::Msvc { "__attribute__((ms_struct)) " } else { "" },
            if self.packed { "__attribute__((packed)) " } else { "" },
            fields.join(" "),
        )
    }
}

/// Runs a program that sets each field to 1, and looks for the bit.
fn gcc(structs: &[CStruct]) -> Vec<Placement> {
    let (mut source, mut calls) = (PRELUDE.to_owned(), String::new());
    for (id, c_struct) in structs.iter().enumerate() {
        source += &format!("#pragma pack()\n{}", c_struct.source(&format!("S{id}")));
        write!(source, "void show{id}(void) {{ struct S{id} s; printf(\"%zu\", sizeof s);")
            .unwrap();
        for (index, field) in c_struct.fields.iter().enumerate().filter(|(_, field)| field.named) {
            write!(source, " SHOW(f{index}{})", field.len.map_or("", |_| "[0]")).unwrap();
        }
        source += " puts(\"\"); }\n";
        writeln!(calls, "show{id}();").unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    let (file, program) = (folder.path().join("structs.c"), folder.path().join("structs"));
    std::fs::write(&file, format!("{source}int main(void) {{\n{calls}}}\n")).unwrap();
    let built = Command::new("gcc").arg("-w").arg(&file).arg("-o").arg(&program).output();
    let built = built.expect("gcc is installed");
    assert!(built.status.success(), "{:.2000}", String::from_utf8_lossy(&built.stderr));
    let output = String::from_utf8(Command::new(&program).output().unwrap().stdout).unwrap();
    let placement = |line: &str| {
        let mut numbers = line.split(' ').map(|number| number.parse::<u32>().unwrap());
        (numbers.next().unwrap().into(), numbers.collect())
    };
    output.lines().map(placement).collect()
}

#[track_caller]
fn assert_placed_as_by_gcc(structs: &[CStruct]) {
    let theirs: Vec<_> = structs.chunks(2000).flat_map(gcc).collect();
    assert_eq!(theirs.len(), structs.len());
    assert!(theirs.iter().filter(|(size, _)| *size <= 32).count() > structs.len() / 2);
    let mut wrong = Vec::new();
    for (c_struct, theirs) in structs.iter().zip(theirs) {
        let (ours, theirs) = (c_struct.ours(), Some(theirs).filter(|(size, _)| *size <= 32));
        if ours != theirs {
            wrong.push(format!("{}gcc: {theirs:?}, we: {ours:?}\n", c_struct.source("S")));
        }
    }
    wrong.sort_by_key(String::len);
    assert!(wrong.is_empty(), "{} differ:\n{}", wrong.len(), wrong[..wrong.len().min(8)].concat());
}

#[test]
fn random_structs_are_placed_as_by_gcc() {
    let random = |seed| CStruct::random(seed, CAbi::Itanium);
    assert_placed_as_by_gcc(&seeds(2000).map(random).collect::<Vec<_>>());
}

#[test]
fn random_structs_are_placed_as_by_gcc_with_ms_struct() {
    let random = |seed| CStruct::random(seed, CAbi::Msvc);
    assert_placed_as_by_gcc(&seeds(2000).map(random).collect::<Vec<_>>());
}

#[test]
fn each_rule_gives_its_known_placement() {
    let itanium = |fields| CStruct::new(CAbi::Itanium, fields);
    let msvc = |fields| CStruct::new(CAbi::Msvc, fields);
    let cases: &[(CStruct, i128, &[u32])] = &[
        // A bit-field does not straddle a unit of its declared type.
        (itanium("uint8_t:7, uint8_t:7, uint8_t:2"), 3, &[0, 8, 16]),
        (itanium("uint16_t:7, uint16_t:7, uint16_t:2"), 2, &[0, 7, 14]),
        (itanium("int:14, int:10, int:30"), 8, &[0, 14, 32]),
        (itanium("uint64_t:28, uint64_t:4, uint64_t:12"), 8, &[0, 28, 32]),
        (itanium("int:24"), 4, &[0]),
        (itanium("char, short:12, short:4, char:8"), 6, &[0, 16, 28, 32]),
        // Units of different sizes overlap, but not for Microsoft.
        (itanium("int:24, short:8"), 4, &[0, 24]),
        (msvc("int:24, short:8"), 8, &[0, 32]),
        (itanium("int:16, short:8"), 4, &[0, 16]),
        (msvc("int:16, short:8"), 8, &[0, 32]),
        (msvc("int:24, unsigned:8"), 4, &[0, 24]),
        // So do units and plain members.
        (itanium("uint16_t:8, uint8_t"), 2, &[0, 8]),
        (msvc("uint16_t:8, uint8_t"), 4, &[0, 16]),
        (itanium("int:10, int:6, char, int:6"), 4, &[0, 10, 16, 24]),
        (msvc("int:10, int:6, char, int:6"), 12, &[0, 10, 32, 64]),
        (itanium("int:14, int:10, char, int:6"), 8, &[0, 14, 24, 32]),
        (itanium("char, int:4"), 4, &[0, 8]),
        (msvc("char, int:4"), 8, &[0, 32]),
        // Attributes and pragmas.
        (CStruct { packed: true, ..itanium("int:4, int:30, int:30") }, 8, &[0, 4, 34]),
        (CStruct { packed: true, ..msvc("int:4, int:30, int:30") }, 12, &[0, 32, 64]),
        (itanium("short:8, packed int:30"), 6, &[0, 8]),
        (itanium("short:8, int:30"), 8, &[0, 32]),
        (CStruct { pack: Some(1), ..itanium("char, int:4, int:28, char") }, 6, &[0, 8, 12, 40]),
        (itanium("char, aligned16 unsigned:1, char"), 32, &[0, 128, 136]),
        (CStruct { packed: true, ..itanium("char, aligned16 int:2") }, 32, &[0, 128]),
        (CStruct { pack: Some(2), ..itanium("char, aligned16 int:2") }, 4, &[0, 16]),
        // Zero widths.
        (itanium("char, int _:0, char"), 5, &[0, 32]),
        (CStruct { packed: true, ..itanium("char, int _:0, char") }, 5, &[0, 32]),
        (CStruct { pack: Some(1), ..itanium("char, int _:0, char") }, 5, &[0, 32]),
        (msvc("long _:0, char"), 1, &[0]),
        (msvc("char, int _:0, char"), 2, &[0, 8]),
        (msvc("int _:0, long _:0, char"), 1, &[0]),
        (msvc("char:4, int _:0, char"), 8, &[0, 32]),
        (msvc("long _:0, char:4, int _:0, char"), 8, &[0, 32]),
    ];
    for (c_struct, size, offsets) in cases {
        assert_eq!(c_struct.ours(), Some((*size, offsets.to_vec())), "{}", c_struct.source("S"));
    }
    assert_placed_as_by_gcc(&cases.iter().map(|case| case.0.clone()).collect::<Vec<_>>());
}

#[test]
fn tail_padding_must_fit_the_base() {
    let c_struct = CStruct::new(CAbi::Itanium, "int, char");
    assert!(c_struct.layout(64).is_ok());
    assert!(c_struct.layout(40).unwrap_err().contains("8 bytes in C"));
}

#[test]
fn a_plain_enum_must_be_as_wide_as_a_c_integer() {
    let wide = EnumLayout::new("Wide", 24, [Variant::new("One", 1)]).unwrap();
    let build = |field| {
        Layout::builder("S", 256).packing(CPacking::new(CAbi::Itanium)).field(field).build()
    };
    let ty = FieldType::enumeration(wide);
    assert!(build(FieldSpec::new("bit_field", ty.clone()).width(24)).is_ok());
    // Its elements would be 3 bytes apart for us, and 4 for C.
    assert!(build(FieldSpec::new("list", ty.array(2))).is_err());
}
