//! Writing a model back with only its changes.

use expressgen_runtime::{AnyModel, Format, Model, ReadOptions, Ref};
use proptest::prelude::*;

use crate::exchange::{self, East, Spot};
use crate::{exchange_file, records, warnings, written};

const UNTIDY: &str = "ISO-10303-21;\r\nHEADER;\r\n/* by hand */ FILE_DESCRIPTION((''), '2;1');\r\n\
    FILE_NAME('a',\r\n  '',(''),(''),'','','');\r\nFILE_SCHEMA (('EXCHANGE'));\r\nENDSEC;\r\n\r\n\
    DATA;\r\n#1= SPOT( 0 );\r\n  #2= MEMO('café;\r\n#9=',$); /* a memo */\r\n#3= GAUGE(1.E-05);\r\n\
    #4= EAST(1,\r\n 2);\r\n\r\nENDSEC;\r\nEND-ISO-10303-21;\r\nand more";

fn read_with(options: ReadOptions, bytes: &[u8]) -> AnyModel {
    options.keep_layout(true).read(bytes, &[&exchange::SCHEMA]).unwrap()
}

fn read(text: &str) -> AnyModel {
    read_with(ReadOptions::new(), text.as_bytes())
}

/// The text after an edit, which must also read back as the edited model.
fn after<T>(text: &str, edit: impl FnOnce(&mut Model<exchange::Schema>) -> T) -> String {
    let mut model = read(text).try_into().unwrap();
    edit(&mut model);
    let text = String::from_utf8(written(&model, Format::Part21)).unwrap();
    assert_eq!(records(&read(&text)), records(&model));
    text
}

#[test]
fn a_model_without_changes_is_its_file() {
    assert_eq!(after(UNTIDY, |_| ()), UNTIDY);
    assert_eq!(after(UNTIDY, |model| model.set(3, "level", 1e-5).unwrap()), UNTIDY);
    assert_eq!(
        after(UNTIDY, |model| model.update(Ref::<East>::from_id(4), |_| ()).unwrap()),
        UNTIDY
    );
    assert_eq!(after(UNTIDY, |model| model.header_mut().name = "a".into()), UNTIDY);
    assert_eq!(warnings(&read(UNTIDY), Format::Part21), [""; 0]);
    let zipped = written(&read(UNTIDY), Format::Zip);
    assert_eq!(written(&read_with(ReadOptions::new(), &zipped), Format::Part21), UNTIDY.as_bytes());
}

#[test]
fn every_kind_of_edit_changes_its_record_and_no_other() {
    type Edit = fn(&mut Model<exchange::Schema>);
    let edits: [Edit; 6] = [
        |model| model.set(4, "x", 7).unwrap(),
        |model| model.recreate(4, "east", &[("x", &7), ("e", &2)]).unwrap(),
        |model| model.update(Ref::<East>::from_id(4), |east| east.x = 7).unwrap(),
        |model| model.update(Ref::<Spot>::from_id(4), |spot| spot.x = 7).unwrap(),
        |model| model.set_field(Ref::<Spot>::from_id(4), |spot| &spot.x, 7).unwrap(),
        |model| _ = model.replace(4, East { x: 7, e: 2 }).unwrap(),
    ];
    for edit in edits {
        assert_eq!(after(UNTIDY, edit), UNTIDY.replace("EAST(1,\r\n 2)", "EAST(7,2)"));
    }
    let text = exchange_file("#1 = TALLY(1., (1.));");
    let pushed = after(&text, |model| model.push(1, "levels", 2).unwrap());
    assert_eq!(pushed, exchange_file("#1 = TALLY(1.,(1.,2.));"));
}

#[test]
fn a_clone_keeps_the_layout_and_its_own_changes() {
    let model = read(UNTIDY);
    let mut clone = model.clone();
    clone.set(1, "x", 5).unwrap();
    assert_eq!(written(&clone, Format::Part21), UNTIDY.replace("( 0 )", "(5)").as_bytes());
    assert_eq!(written(&model, Format::Part21), UNTIDY.as_bytes());
}

#[test]
fn records_come_and_go_with_their_lines() {
    let added = after(UNTIDY, |model| model.insert(Spot { x: 9 }).unwrap());
    assert_eq!(added, UNTIDY.replace(" 2);\r\n", " 2);\r\n#5= SPOT(9);\r\n"));
    let removed = after(UNTIDY, |model| model.delete_all([1, 2, 4], |_| false).unwrap());
    assert!(
        removed.contains("DATA;\r\n  /* a memo */\r\n#3= GAUGE(1.E-05);\r\n\r\nENDSEC;"),
        "{removed}"
    );

    let text = exchange_file("#1=SPOT(1); #2=SPOT(2);\n#3=SPOT(3); #4=SPOT(4);");
    let removed = after(&text, |model| model.delete_all([1, 2, 3], |_| false).unwrap());
    assert_eq!(removed, exchange_file("#4=SPOT(4);"));
    let passing =
        after(&text, |model| model.insert(Spot { x: 9 }).and_then(|it| model.remove(it.id())));
    assert_eq!(passing, text);
}

#[test]
fn only_the_changed_record_of_the_header_is_written() {
    let renamed = after(UNTIDY, |model| model.header_mut().name = "b".into());
    assert_eq!(renamed, UNTIDY.replace("'a',\r\n  ''", "'b',''"));
    let whole = exchange_file("");
    let short = whole.replace("FILE_NAME('','',(''),(''),'','','');\n", "");
    let named = after(&short, |model| model.header_mut().name = "b".into());
    assert_eq!(named, whole.replace("NAME(''", "NAME('b'"));
}

#[test]
fn a_patch_is_in_the_encoding_of_its_file() {
    let edited = UNTIDY.replace("1.E-05", "2.");
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    // Shift JIS has two codes for this character, and an encoder would choose the other.
    let with =
        |text: &str, bytes: &[u8]| Vec::from_iter(text.split('é').map(str::as_bytes)).join(bytes);
    type Encode<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let encodings: [(&str, Encode<'_>); 5] = [
        ("utf-8", &|text| format!("\u{feff}{text}").into_bytes()),
        ("utf-8", &|text| with(text, b"\xe9")),
        ("utf-8", &|text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)),
        ("utf-8", &|text| utf16(text, u16::to_be_bytes)),
        ("shift_jis", &|text| with(text, b"\x87\x90")),
    ];
    for (label, encode) in encodings {
        let mut model = read_with(ReadOptions::new().code_page(label).unwrap(), &encode(UNTIDY));
        assert_eq!(written(&model, Format::Part21), encode(UNTIDY));
        model.set(3, "level", 2).unwrap();
        assert_eq!(written(&model, Format::Part21), encode(&edited));
    }
}

#[test]
fn new_records_go_into_a_section_of_the_schema_and_signatures_are_dropped() {
    let text = exchange_file("#1=SPOT(1);\nENDSEC;\nDATA('b',('OTHER'));\n#2=ODD();")
        .replace("DATA;", "ANCHOR; <a> = #1; ENDSEC;\nDATA('a',('EXCHANGE'));")
        .replace("(('EXCHANGE'))", "(('EXCHANGE','OTHER'))");
    let signed = format!("{text}SIGNATURE\nQUJD\nENDSEC;\n");
    assert_eq!(after(&signed, |_| ()), signed);
    let added =
        after(&signed, |model| model.insert(Spot { x: 9 }).and_then(|it| model.remove(it.id())));
    assert_eq!(added, text);
    let mut model = read(&text);
    model.create("spot", &[("x", &9)]).unwrap();
    assert_eq!(
        written(&model, Format::Part21),
        text.replace("(1);\n", "(1);\n#3=SPOT(9);\n").as_bytes()
    );

    let without_data = exchange_file("").replace("DATA;\n\nENDSEC;\n", "");
    assert_eq!(
        after(&without_data, |model| model.insert(Spot { x: 9 })),
        exchange_file("#1=SPOT(9);")
    );
}

#[test]
fn damage_stays_until_it_is_repaired() {
    let text = exchange_file("#1=MEMO('open,$);\n#2=GAUGE(1e0);\nstray\n#3=SPOT(1,");
    let repaired = after(&text, |model| model.recreate(1, "memo", &[("words", &"shut")]).unwrap());
    assert_eq!(repaired, text.replace("'open", "'shut'"));
    assert_eq!(after(&text, |model| model.set(2, "level", 1).unwrap()), text.replace("1e0", "1."));
    let unset = exchange_file("#1=EAST( 1, $ );");
    assert_eq!(after(&unset, |model| model.set(1, "x", 1).unwrap()), unset);
    let added = after(&text, |model| model.insert(Spot { x: 9 }));
    assert_eq!(added, text.replace("SPOT(1,", "SPOT(1,\n#4=SPOT(9);"));
}

#[test]
fn another_format_is_warned_of() {
    let model = read(&exchange_file("#1=SPOT(1);"));
    let from_json = read_with(ReadOptions::new(), &written(&model, Format::Json));
    for found in [warnings(&model, Format::Json), warnings(&from_json, Format::Part21)] {
        assert!(matches!(&found[..], [only] if only.contains("the layout was not kept")));
    }
}

proptest! {
    #[test]
    fn any_edits_under_any_spacing_read_back(
        gaps in prop::collection::vec(prop::sample::select(&["", " ", "\n", "\r", "\r\n", "\n\n\t", "/*;\n*/"][..]), 18),
        edits in prop::collection::vec((0..4_u8, 1..7_u64), 0..8),
    ) {
        let record = |(id, gap): (u64, &[&str])| format!("#{id}={}SPOT({}0);{}", gap[0], gap[1], gap[2]);
        let text = exchange_file(&String::from_iter((1..).zip(gaps.chunks(3)).map(record)));
        after(&text.replace("\nENDSEC;\nEND", "ENDSEC;END"), |model| {
            for (kind, id) in edits {
                _ = match kind {
                    0 => model.set(id, "x", 1),
                    1 => model.insert(Spot { x: 2 }).map(drop),
                    _ => model.remove(id),
                };
            }
        });
    }
}
