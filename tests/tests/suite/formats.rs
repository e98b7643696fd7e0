//! What the writers write, and that nothing is lost on the way through each format.

use expressgen_ifc_site::Model;
use expressgen_runtime::Format;

use crate::{file, findings, ifc, in_tests, records, written};

const MIXED: &str = "#10=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#7=IfcMeasureWithUnit(IFCREAL(1e-05),#10);
#8=IFCACTORROLE(.OWNER.,$,'Süd\\');
#9=IFCWALL(*,.T.,(1,2.),\"0FF\",IFCLABEL('x'),#10);
#11=(IFCACTORROLE(.OWNER.,$,$)OTHER(1));
#12=IFCDIRECTION( (-1.#IND, 1.) );
#13=IFCPERSON('unclosed);
#14=IFCDIRECTION((1.,0.),'extra');
stray;";

#[test]
fn part_21_is_strict_but_for_what_is_damaged() {
    let (model, mut bytes) = (ifc(MIXED), Vec::new());
    let warnings = model.write(&mut bytes, Format::Part21).unwrap();
    assert_eq!(
        warnings.iter().map(|warning| warning.id).collect::<Vec<_>>(),
        [Some(12), Some(13), Some(14), None]
    );
    let strict = MIXED
        .replace("IfcMeasureWithUnit(IFCREAL(1e-05)", "IFCMEASUREWITHUNIT(IFCREAL(1.E-5)")
        .replace("unclosed);", "unclosed); ';")
        .replace("üd\\", r"\X2\00FC\X0\d\\");
    assert_eq!(String::from_utf8(bytes).unwrap(), file("IFC4X3_ADD2", &strict));
}

#[test]
fn an_open_string_or_comment_swallows_no_instance_after_writing() {
    for open in ["'open", "1 /* open", "1 2\nENDSEC;DATA;stray #2=B();"] {
        let model = ifc(&format!("#1=A({open}\n#2=B();\n#3=C('x\\X\\27);' /* */ );\n#4=D(');');"));
        let again = Model::read(&written(&model, Format::Part21)[..]).unwrap();
        assert_eq!(
            (again.len(), written(&again, Format::Part21)),
            (model.len(), written(&model, Format::Part21))
        );
    }
}

#[test]
fn a_line_break_in_a_string_and_stray_text_stay_where_they_were() {
    let text = "stray;\nDATA /* open\n#1=IFCACTORROLE(.OWNER.,$,'two\nlines');";
    assert_eq!(written(&ifc(text), Format::Part21), file("IFC4X3_ADD2", text).as_bytes());
}

#[test]
fn writing_warns_of_a_guessed_encoding_and_of_text_that_was_not_read() {
    let text = file("IFC4X3_ADD2", "#1=IFCACTORROLE(.OWNER.,$,'Süd');") + "more";
    let model = Model::read(&text.chars().map(|character| character as u8).collect::<Vec<_>>()[..])
        .unwrap();
    let warnings = model.write(Vec::new(), Format::Part21).unwrap();
    assert!(
        matches!(&warnings[..], [rest, guess] if rest.message.contains("not read") && guess.message.contains("Latin-1"))
    );
}

#[test]
fn each_format_leads_back_to_the_same_text() {
    let text = file("IFC4X3_ADD2", MIXED)
        .replace("FILE_NAME('',", "SECTION_LANGUAGE($,'de');\nFILE_NAME('\\X\\E4',");
    let model = Model::read(text.as_bytes()).unwrap();
    assert_eq!(model.header().name, "ä");
    for format in [Format::Part21, Format::Zip, Format::Json] {
        let again = Model::read(&written(&model, format)[..]).unwrap();
        assert_eq!(
            String::from_utf8(written(&again, Format::Part21)),
            String::from_utf8(written(&model, Format::Part21)),
            "{format:?}"
        );
    }
}

/// The stored file is version 1 of the format, which every later release must read.
#[test]
fn json_is_as_documented() {
    let stored = in_tests("stored/version-1.json");
    assert_eq!(
        String::from_utf8(written(&ifc(MIXED), Format::Json)).unwrap(),
        std::fs::read_to_string(&stored).unwrap()
    );
    assert_eq!(records(&Model::open(stored).unwrap()), records(&ifc(MIXED)));
}

fn json(instances: &str) -> Result<Model, String> {
    let text = format!(
        r#"{{"format":"expressgen-model","version":1,"header":{{"schemas":["IFC4X3_ADD2"]}},"instances":[{instances}]}}"#
    );
    Model::read(text.as_bytes()).map_err(|error| error.to_string())
}

#[test]
fn json_by_hand_may_leave_out_what_is_unset_and_use_any_case() {
    let model = json(
        r#"{"type":"ifcsiunit","id":1,"attributes":{"name":"metre","UnitType":"LENGTHUNIT"}},
           {"id":2,"type":"IfcDirection","attributes":{"DirectionRatios":[1]}}"#,
    )
    .unwrap();
    assert_eq!(
        records(&model),
        ["#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)", "#2=IFCDIRECTION((1.))"]
    );
    assert!(findings(&model)[0].starts_with("error: line 2:12: #2"));
}

#[test]
fn json_that_would_lose_or_inject_something_is_refused() {
    for (instance, message) in [
        (
            r#"{"id":1,"type":"IfcDirection","attributes":{"Ratios":[]}}"#,
            "IfcDirection has no attribute Ratios",
        ),
        (r#"{"id":1,"type":"IfcWall","attributes":{"Name":"x"}}"#, "has no entity IFCWALL"),
        (r#"{"id":1,"type":"A();#2=B","values":[]}"#, "is not a name"),
        (r#"{"id":1,"type":"A","values":[{"item":"X.);"}]}"#, "is not a value"),
        (r#"{"id":1,"source":"A();#2=B();"}"#, "one record"),
        (r#"],"strays":["ENDSEC;""#, "not stray text"),
        (r#"{"id":1,"source":"A(); more;"}"#, "one record"),
        (r#"{"id":-1,"type":"A","values":[]}"#, "whole number"),
        (r#"{"id":1,"type":"A","values":[]},{"id":1,"type":"A","values":[]}"#, "a second time"),
    ] {
        let error = json(instance).map(|_| ()).expect_err(instance);
        assert!(error.contains(message), "{error}");
    }
}
