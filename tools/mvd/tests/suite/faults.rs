//! Views that are wrong get a message with their line.

use expressgen_mvd::FindingKind;
use expressgen_runtime::ReadOptions;
use expressgen_runtime::schema::{DefinedType, EntityType, Schema};

use super::*;

#[test]
fn unreadable_views_are_refused() {
    let concepts = |concepts: &str| {
        document("<ConceptTemplate uuid='t'/>", &root("IfcSite", &format!("\n{concepts}")))
    };
    let cases = [
        (String::new(), "it is not XML: there is no element"),
        ("<html/>".into(), "line 1: expected <mvdXML> or <ConceptTemplate>, not <html>"),
        ("<mvdXML>\n<Views>".into(), "line 2: malformed XML: <Views> is not closed"),
        ("<mvdXML>\n\n<Veiws/></mvdXML>".into(), "line 3: <Veiws> does not belong in <mvdXML>"),
        (
            "<!DOCTYPE a [<!ENTITY e SYSTEM 'other.xml'>]><mvdXML>&e;</mvdXML>".into(),
            "line 1: a DOCTYPE is not allowed: entities are never loaded",
        ),
        ("<a>".repeat(100_000), "line 1: elements nest more than 200 deep"),
        (concepts(&concept("", "x", "")), "line 2: the file has no ConceptTemplate with uuid x"),
        (
            concepts(&concept("", "t", "<TemplateRules operator='if'/>")),
            "line 2: `if` is no operator",
        ),
        (
            concepts(&concept("uuid='c' baseConcept='c'", "t", "")),
            "line 2: baseConcept leads in a circle, or through more than 32 steps",
        ),
    ];
    for (xml, message) in cases {
        assert_eq!(View::parse(xml.as_bytes()).unwrap_err().to_string(), message);
    }
}

#[test]
fn the_usual_encodings_are_read() {
    let xml = template("Grundstück", "IfcSite", &leaf("Name"));
    let utf16 = format!("\u{feff}{xml}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{xml}")
        .chars()
        .map(|c| c as u8)
        .collect();
    for bytes in [format!("\u{feff}{xml}").into_bytes(), utf16, latin1] {
        assert_eq!(View::parse(&bytes).unwrap().templates().collect::<Vec<_>>(), ["Grundstück"]);
    }
}

#[test]
fn bad_parameters_are_faults_and_decide_nothing() {
    let cases = [
        ("Nmae='Yard'".to_owned(), "the template has no RuleID `Nmae`"),
        ("Name[Length]=4".into(), "at character 6: expected a metric"),
        ("Name='Yard' AND".into(), "at character 16"),
        ("Name=reg'('".into(), "bad pattern: unclosed group"),
        ("(".repeat(10_000), "parentheses nest more than 32 deep"),
    ];
    for (parameters, message) in cases {
        let report = check_site(&leaf("Name"), &format!("\n{}", rule(&parameters)), &site());
        let fault = &report.findings[0];
        assert!(fault.message.contains(message), "{fault}");
        assert_eq!(
            (fault.kind, fault.view_line, report.concepts[0].undecided),
            (FindingKind::View, 2, 1)
        );
        assert_eq!(report.verdict(), Verdict::Failed);
    }
}

/// The embedded declarations as a schema that claims to be whole.
fn whole_schema() -> &'static Schema {
    let entities: Vec<&EntityType> = expressgen_ifc_site::SCHEMA.entities().collect();
    let types: Vec<&DefinedType> = expressgen_ifc_site::SCHEMA.defined_types().collect();
    Box::leak(Box::new(Schema::new("IFC4X3_ADD2", entities.leak(), types.leak(), &[])))
}

#[test]
fn names_that_a_whole_schema_lacks_are_faults() {
    let model = ReadOptions::new().read(SITE_MODEL.as_bytes(), &[whole_schema()]).unwrap();
    let rules = format!("\n{}\n{}{}", leaf("Nmae"), parts("IfcBiulding", ""), leaf("RefElevation"));
    let concept = concept("", "t", &format!("\n{}", rule("Parts[Type]='IfcSpcae'")));
    let xml =
        document(&template("t", "IfcProduct", &rules), &format!("\n{}", root("IfcStie", &concept)));
    let view = View::parse(xml.as_bytes()).unwrap();
    let report = view.check(&model, &CheckOptions::new()).unwrap();
    let faults = report.findings.iter().filter(|finding| finding.kind == FindingKind::View);
    assert_eq!(
        faults.map(|fault| (fault.view_line, &*fault.message)).collect::<Vec<_>>(),
        [
            (4, "IFC4X3_ADD2 has no entity or type IfcStie"),
            (2, "IfcProduct has no attribute Nmae"),
            (3, "IFC4X3_ADD2 has no entity or type IfcBiulding"),
            (5, "IFC4X3_ADD2 has no entity or type IfcSpcae"),
        ]
    );
    assert_eq!(view.extract(&model, "t").unwrap_err().line(), Some(2));

    // A view for another edition may well name what this one lacks.
    let foreign =
        View::parse(xml.replace("<ModelView", "<ModelView applicableSchema='IFC2X3'").as_bytes())
            .unwrap();
    assert_eq!(foreign.check(&model, &CheckOptions::new()).unwrap().verdict(), Verdict::Undecided);
}
