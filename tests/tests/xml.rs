//! The XML form: the XSD, reading and writing.

use expressgen_codegen::Builder;
use expressgen_ifc_site::{Model, SCHEMA};
use expressgen_runtime::schema::{Edition, Schema};
use expressgen_runtime::{AnyModel, Error, Finding, Format, ReadOptions};

const IFC4: &str = "http://www.buildingsmart-tech.org/ifcXML/IFC4/Add2";
const IFC4X3: &str = "https://standards.buildingsmart.org/IFC/RELEASE/IFC4/3/ADD2";

fn read(bytes: impl AsRef<[u8]>) -> Result<AnyModel, Error> {
    ReadOptions::new().read(bytes.as_ref(), &[&SCHEMA])
}

fn document(namespace: &str, body: &str) -> String {
    let xsi = "http://www.w3.org/2001/XMLSchema-instance";
    format!("<ifcXML xmlns='{namespace}' xmlns:xsi='{xsi}'>\n{body}\n</ifcXML>")
}

fn xml(body: &str) -> AnyModel {
    read(document(IFC4X3, body)).unwrap()
}

fn part21(schema: &str, data: &str) -> AnyModel {
    let header = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
        FILE_SCHEMA(('{schema}'));ENDSEC;"
    );
    read(format!("{header}DATA;\n{data}\nENDSEC;END-ISO-10303-21;")).unwrap()
}

fn records(model: &AnyModel) -> Vec<String> {
    model.instances().map(|instance| instance.to_string()).collect()
}

fn messages(findings: &[Finding]) -> String {
    findings.iter().map(|finding| format!("{finding}\n")).collect()
}

/// Writes XML, checks that it reads back the same, and gives it with the warnings.
fn round_trip(model: &AnyModel) -> (String, Vec<Finding>) {
    let mut bytes = Vec::new();
    let warnings = model.write(&mut bytes, Format::Xml).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    let again = ReadOptions::new().read(text.as_bytes(), &[model.schema()]).unwrap();
    assert_eq!(records(&again), records(model), "{text}");
    (text, warnings)
}

#[test]
fn every_construct_survives() {
    fn check(name: &str, schema: &'static Schema) {
        for kind in ["pass", "fail"] {
            let model = ReadOptions::new().open(format!("cases/{name}.{kind}.stp"), &[schema]);
            round_trip(&model.unwrap());
        }
    }
    macro_rules! check {
        ($($name:ident)*) => { $(check(stringify!($name), &expressgen_tests::$name::SCHEMA);)* };
    }
    expressgen_tests::with_cases!(check);
}

#[test]
fn a_record_without_any_text_survives() {
    let model = part21("IFC4X3_ADD2", "#1=#2=IFCDIRECTION((1.,0.));\n#3=");
    assert_eq!((model.len(), round_trip(&model).1.len()), (3, 2));
}

#[test]
fn a_record_that_looks_like_a_web_page_survives() {
    assert_eq!(round_trip(&part21("IFC4X3_ADD2", "#1=IFCDIRECTION(<!doctype html);")).1.len(), 1);
}

#[test]
fn the_sample_is_saved_and_opened_by_its_extension() {
    let (model, folder) =
        (Model::open("../samples/site.ifc").unwrap(), tempfile::tempdir().unwrap());
    let path = folder.path().join("site.ifcXML");
    assert!(model.save(&path).unwrap().is_empty());
    let again = Model::open(&path).unwrap();
    assert_eq!((records(&again), again.header()), (records(&model), model.header()));
    assert_eq!(messages(again.validate().findings()), "");
    let text = std::fs::read_to_string(path).unwrap();
    assert!(text.contains(r#" RefLatitude="50 48 14 631279" "#) && !text.contains("<?expressgen"));
    assert!(text.contains("<IsDecomposedBy>") && !text.contains("<RelatingObject"));
}

#[test]
fn nested_instances_are_numbered_after_those_that_have_a_number() {
    let model = read(include_str!("../xml/nested.ifcxml")).unwrap();
    let expected = r"#7=IFCPROJECT('1J6Jn7QRv4buQkNlGKI9aH',$,'Orchard',$,$,$,$,$,$)
#8=IFCRELAGGREGATES('3NahAAU5r73PavfGGeRy6$',$,$,$,#7,(#9))
#9=IFCSITE('1YJDHhWj5Ashs2LqTP$boB',$,$,$,$,#11,$,$,$,(50,48,14),$,2.,$,#14)
#11=IFCLOCALPLACEMENT($,#12)
#12=IFCAXIS2PLACEMENT3D(#13,$,$)
#13=IFCCARTESIANPOINT((1.,0.5,-2000.))
#14=IFCPOSTALADDRESS($,$,$,$,('first\X2\000A\X0\line',' second '),$,$,$,$,$)
#10=IFCRELDEFINESBYPROPERTIES('1rPwVVAw583xBIRCDq$DFm',$,$,$,(#9),#15)
#15=IFCPROPERTYSET('0fyrJgMCXEEw4TjCZm2fm0',$,'Plot',$,(#1))
#1=IFCPROPERTYSINGLEVALUE('IsLeased',$,IFCBOOLEAN(.T.),$)";
    assert_eq!(records(&model).join("\n"), expected);
    assert_eq!(messages(model.validate().findings()), "");
    assert_eq!(model.instance(9).unwrap().line(), Some(15));
    let header = model.header();
    assert_eq!((&*header.name, &*header.description[0]), ("Orchard & pond", "<view>"));
}

#[test]
fn what_the_xsd_has_no_place_for_is_reported_and_kept() {
    let model = part21(
        "IFC4X3_ADD2",
        r"#1=IFCPERSON($,'a\X\01?>b',$,('Mary Ann','Lee'),$,$,$,$);
        #2=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$);
        #3=IFCMAPCONVERSION(#2,#2,0.,0.,0.,$,$,$);
        #4=IFCCARTESIANPOINTLIST2D(((1.,2.),(3.)),$);
        #5=IFCDIRECTION('north');
        #6=IFCDIRECTION();",
    );
    let (text, warnings) = round_trip(&model);
    let places: Vec<_> =
        warnings.iter().map(|w| (w.id.unwrap(), w.attribute.unwrap_or(""))).collect();
    let expected = [
        (1, "FamilyName"),
        (1, "MiddleNames"),
        (3, "SourceCRS"),
        (4, "CoordList"),
        (5, "DirectionRatios"),
        (6, ""),
    ];
    assert_eq!(places, expected);
    assert!(
        text.contains("<IfcDirection id=\"i5\"><?expressgen value DirectionRatios 'north'?></")
    );

    let edited = read(text.replace("\"Mary Ann Lee\"", "\"Mary Lee\"")).unwrap();
    assert!(records(&edited)[0].contains("('Mary','Lee')"), "an edit of the XML counts");
}

#[test]
fn relations_on_their_inverse_side_keep_their_number_and_order() {
    let model = part21(
        "IFC4X3_ADD2",
        "#1=IFCGEOMETRICREPRESENTATIONCONTEXT($,$,3,$,$,$);
        #2=IFCRIGIDOPERATION(#1,$,$,$,$);
        #3=IFCRIGIDOPERATION(#1,$,$,$,$);
        #4=IFCSITE('a',$,$,$,$,$,$,$,$,$,$,$,$,$);
        #5=IFCPROJECT('b',$,$,$,$,$,$,$,$);
        #6=IFCRELDEFINESBYPROPERTIES('c',$,$,$,(#5,#4),$);",
    );
    let (text, warnings) = round_trip(&model);
    assert_eq!(messages(&warnings), "");
    assert!(text.contains("<IfcGeometricRepresentationContext ref=\"i1\">\n\t\t<HasCoordinateOp"));
}

const OPENINGS: &str = "xml/released/openings.exp";

fn openings(extension: &str) -> AnyModel {
    let schema = expressgen_interpreter::load(OPENINGS).unwrap();
    ReadOptions::new().open(format!("xml/released/openings.{extension}"), &[schema]).unwrap()
}

#[test]
fn what_the_release_wrote_opens_whole() {
    let stored = openings("ifcxml");
    assert_eq!(records(&stored), records(&openings("ifc")));
    assert_eq!(messages(stored.validate().findings()), "");
}

#[test]
fn ifc4x3_has_tags_as_attributes_and_any_number_of_openings() {
    let (text, warnings) = round_trip(&openings("ifc"));
    for part in [
        r#" TagList="a b"/>"#,
        r#" Tags="left right"/>"#,
        r#" InnerTexCoordIndices="4 5 6 7 8 9 10">"#,
        "ref=\"i4\" xsi:nil=\"true\"/>\n\t\t<HasOpenings ",
        "ref=\"i8\" xsi:nil=\"true\"/>\n\t\t<HasFillings ",
    ] {
        assert!(text.contains(part), "{part} is not in {text}");
    }
    assert_eq!(
        warnings.iter().map(|warning| warning.id.unwrap()).collect::<Vec<_>>(),
        [11, 13, 14]
    );

    let ifc4 = tempfile::NamedTempFile::new().unwrap();
    let source = std::fs::read_to_string(OPENINGS).unwrap();
    std::fs::write(&ifc4, source.replace("IFC4X3_ADD2", "IFC4")).unwrap();
    for (schema, most) in [(OPENINGS.as_ref(), "unbounded"), (ifc4.path(), "1")] {
        let xsd = Builder::new().schema(schema).xsd().unwrap().text;
        let element = xsd.lines().find(|line| line.contains("\"HasOpenings\"")).unwrap();
        assert!(element.ends_with(&format!("maxOccurs=\"{most}\"/>")), "{element}");
    }
}

#[test]
fn rows_that_run_together_are_read_only_where_they_can_be_told() {
    let schema = expressgen_interpreter::load(OPENINGS).unwrap();
    let with = |indices: &str| {
        let body = format!(
            "<IfcTextureCoordinateIndicesWithVoids TexCoordIndex='1' InnerTexCoordIndices='{indices}'/>"
        );
        ReadOptions::new().read(document(IFC4X3, &body).as_bytes(), &[schema]).unwrap()
    };
    assert!(records(&with("1 2 3 4 5"))[0].ends_with(",((1,2,3,4,5)))"));
    assert!(messages(with("1 2 3 4 5 6").validate().findings()).contains("InnerTexCoordIndices"));
}

#[test]
fn known_instances_are_found_inside_unknown_ones() {
    let body = "<IfcWall id='i1' Name='w'>
        <IsDefinedBy><IfcRelDefinesByProperties id='i2'/></IsDefinedBy>
        <ObjectPlacement xsi:type='IfcLocalPlacement' id='i3'><RelativePlacement>
          <IfcAxis2Placement3D id='i4'><Location id='i5' Coordinates='0 0 1'/></IfcAxis2Placement3D>
        </RelativePlacement></ObjectPlacement>
        <HasOpenings id='i6'><Parts><IfcSite id='i7'/></Parts></HasOpenings></IfcWall>";
    let model = read(document(IFC4, body)).unwrap();
    assert_eq!(
        (model.edition(), model.len(), model.validate().unchecked()),
        (Edition::Other, 7, 2)
    );
    let all = records(&model);
    assert_eq!(all[1], "#2=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1),$)");
    assert_eq!(all[4], "#5=IFCCARTESIANPOINT((0.,0.,1.))");
    assert_eq!(model.instance(7).unwrap().entity_name(), "IfcSite");
    for format in [Format::Part21, Format::Json, Format::Xml] {
        let error = model.write(Vec::new(), format).unwrap_err().to_string();
        assert!(error.starts_with("2 of the instances cannot be written, such as #1 (IFCWALL)"));
    }
}

#[test]
fn writing_needs_the_entities_and_keeps_the_edition() {
    let refusal = |model: AnyModel| model.write(Vec::new(), Format::Xml).unwrap_err().to_string();
    assert!(refusal(part21("IFC4", "#9=IFCWALL($);")).contains("#9 (IFCWALL)"));
    assert!(refusal(part21("IFC2X3", "")).contains("iso_10303_28"));
    assert!(round_trip(&part21("IFC4", "#1=IFCDIRECTION((1.,0.));")).0.contains(IFC4));
}

#[test]
fn faults_are_findings_and_losses_are_told_on_saving() {
    let model = xml("<IfcDirection id='i1' DirectionRatios='1 INF'/>
        <IfcDirection id='i2' DirectionRatios='1 0' Colour='red'>text</IfcDirection>
        <IfcAxis2Placement2D id='i3'><Location ref='nowhere'/></IfcAxis2Placement2D>");
    let report = messages(model.validate().findings());
    for part in ["found 'INF'", "Colour is no attribute", "`text` is no value", "the id `nowhere`"]
    {
        assert!(report.contains(part), "{report}");
    }
    let warnings = messages(&model.write(Vec::new(), Format::Part21).unwrap());
    assert!(warnings.contains("#2 IfcDirection: Colour is no attribute"), "{warnings}");
}

#[test]
fn unreadable_documents_are_refused_with_the_reason() {
    let entity = "<!DOCTYPE ifcXML [<!ENTITY e SYSTEM 'secret.txt'>]>";
    let in_header = document(IFC4X3, "<header><name>&e;</name></header>");
    let deep = format!("<IfcWall><A>{}", "<B-wrapper>".repeat(100));
    for (text, reason) in [
        (
            "<ex:iso_10303_28 xmlns:ex='urn:x'/>".to_owned(),
            "<iso_10303_28> is not supported, whichever",
        ),
        ("<svg/>".to_owned(), "its root is <svg>, not <ifcXML>"),
        (format!("{entity}{in_header}"), "line 2: &e; is not expanded"),
        (format!("{entity}{}", document(IFC4X3, "<IfcSite Name='&e;'/>")), "never loaded"),
        (document(IFC4X3, "<IfcSite id='a'/>\n<IfcSite id='a'/>"), "line 3: the id `a` is defined"),
        (document(IFC4X3, "<IfcSite>"), "invalid XML"),
        (document(IFC4X3, "").replace("</ifcXML>", ""), "cut short"),
        (document(IFC4X3, "") + "<ifcXML/>", "more after the root"),
        (document(IFC4X3, &deep), "nest more than 64"),
        (document("urn:other", ""), "the file's schema is URN:OTHER"),
    ] {
        let error = read(&text).unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
    let long = document(IFC4X3, &"<IfcSite/>".repeat(1000));
    let error = ReadOptions::new().max_bytes(5000).read(long.as_bytes(), &[&SCHEMA]).unwrap_err();
    assert!(
        matches!(error, Error::Unreadable { .. }) && error.to_string().contains("limit of 5000")
    );
}

#[test]
fn instances_nest_to_any_depth() {
    let (open, close) = ("<PlacementRelTo xsi:type='IfcLocalPlacement'>", "</PlacementRelTo>");
    let inside = open.repeat(70_000) + &close.repeat(70_000);
    assert_eq!(xml(&format!("<IfcLocalPlacement>{inside}</IfcLocalPlacement>")).len(), 70_001);
}

#[test]
fn encodings_are_told_by_mark_or_declaration() {
    let text = document(IFC4X3, "<IfcOrganization Name='\u{e9}'/>");
    let utf16: Vec<_> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let declared = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{text}");
    for bytes in [utf16, declared.chars().map(|c| c as u8).collect()] {
        assert!(records(&read(bytes).unwrap())[0].contains(r"'\X2\00E9\X0\'"));
    }
}

#[test]
fn the_xsd_follows_the_configuration() {
    let builder = Builder::new().schema("xml/forms.exp");
    let configured = builder.clone().xml_configuration("xml/forms.config.xml").xsd().unwrap();
    assert!(matches!(&configured.warnings[..], [only] if only.contains("`part.colour`")));
    // The declarations of the schema's own entities and types.
    let own = |text: &str| {
        let (start, end) = ("\t<xs:complexType name=\"crate-temp", "\t<xs:element name=\"Entity");
        text[text.find(start).unwrap()..text.find(end).unwrap()].to_owned()
    };
    insta::with_settings!({ prepend_module_to_snapshot => false, snapshot_path => "../xml", omit_expression => true }, {
        insta::assert_snapshot!("default", own(&builder.xsd().unwrap().text));
        insta::assert_snapshot!("configured", own(&configured.text));
    });
}

#[test]
fn a_configuration_that_cannot_be_followed_is_an_error() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for (text, reason) in [
        ("<configuration>\n<option inheritance='false'/>", ":2: inheritance=\"false\" on <option>"),
        ("<schema/>", "no ISO 10303-28 configuration"),
        ("<configuration>", "no complete XML document"),
    ] {
        std::fs::write(&file, text).unwrap();
        let builder = Builder::new().schema("xml/forms.exp").xml_configuration(&file);
        assert!(builder.xsd().unwrap_err().to_string().contains(reason), "{text}");
        assert!(builder.generate().is_err());
    }
}
