use expressgen_site::Rule;

use crate::{MILLIMETRES, ON_MAP, errors, report, site, warnings};

/// The site #50 as a part of #7, with these compositions, placed relative to `outer`.
fn sub_site(whole: &str, part: &str, outer: &str) -> String {
    format!(
        "#7=IFCSITE('0000000000000000000007',$,$,$,$,#31,$,$,{whole},$,$,$,$,$);
        #50=IFCSITE('0000000000000000000050',$,$,$,$,#51,$,$,{part},$,$,$,$,$);
        #51=IFCLOCALPLACEMENT({outer},#3);
        #52=IFCRELAGGREGATES('0000000000000000000052',$,$,$,#7,(#50));"
    )
}

fn crs(name: &str, description: &str, vertical_datum: &str) -> String {
    format!("#20=IFCPROJECTEDCRS({name},{description},$,{vertical_datum},$,$,#9);")
}

#[test]
fn a_sound_model_has_no_findings() {
    assert_eq!(warnings(&[ON_MAP, &site("(50,48,14,631279),(9,44,37,99341)", None)]), []);
}

#[test]
fn a_position_is_in_range_and_whole() {
    assert_eq!(errors(&[&site("(91,0,0),(180,0,0)", None)]), [(Rule::LatitudeLongitude, 7)]);
    assert_eq!(errors(&[&site("(-90,0,0),(-180,0,-1)", None)]), [(Rule::LatitudeLongitude, 7)]);
    assert_eq!(warnings(&[&site("(1,0,0),$", None)]), [(Rule::LatitudeLongitude, 7)]);
    assert_eq!(warnings(&[&site("(1,0,0),(-0,30,0)", None)]), [(Rule::Schema, 7)]);
}

#[test]
fn a_whole_has_the_higher_composition() {
    for (whole, part) in [(".COMPLEX.", "$"), ("$", ".PARTIAL."), (".COMPLEX.", ".PARTIAL.")] {
        assert_eq!(errors(&[&sub_site(whole, part, "#31")]), []);
    }
    for (whole, part) in [("$", "$"), (".ELEMENT.", "$"), (".PARTIAL.", ".COMPLEX.")] {
        assert_eq!(errors(&[&sub_site(whole, part, "#31")]), [(Rule::SiteParent, 50)]);
    }
}

#[test]
fn a_site_has_one_parent_and_only_places_for_parts() {
    let road = "#60=IFCROAD('0000000000000000000060',$,'Lane',$,$,$,$,$,$,$);";
    let wall = "#60=IFCWALL('0000000000000000000060',$,$,$,$,$,$,$,$);";
    let relation = |id, whole, part| format!("#{id}=IFCRELAGGREGATES($,$,$,$,#{whole},(#{part}));");
    assert_eq!(errors(&[road, &relation(8, 60, 7)]), [(Rule::SiteParent, 7)]);
    assert_eq!(errors(&[road, &relation(8, 1, 60)]), [(Rule::SiteParent, 7)]);
    assert_eq!(errors(&[&relation(61, 1, 7)]), [(Rule::SiteParent, 7)]);
    assert_eq!(errors(&[wall, &relation(61, 7, 60)]), [(Rule::SiteParts, 7)]);
    assert_eq!(warnings(&[road, &relation(61, 7, 60)]), [(Rule::Georeferenced, 60)]);
    assert_eq!(report(&[road, &relation(61, 7, 60)]).sites[0].buildings[0].entity, "IfcRoad");
}

#[test]
fn cycles_are_found_however_long() {
    let link = |n: u64| {
        let [this, next] = [n, (n + 1) % 5000].map(|n| 1000 + 3 * n);
        let (placement, relation, outer) = (this + 1, this + 2, next + 1);
        format!(
            "#{this}=IFCSITE('{this:022}',$,$,$,$,#{placement},$,$,$,$,$,$,$,$);
            #{placement}=IFCLOCALPLACEMENT(#{outer},#3);
            #{relation}=IFCRELAGGREGATES('{relation:022}',$,$,$,#{next},(#{this}));"
        )
    };
    let found = errors(&[&(0..5000).map(link).collect::<String>()]);
    let count = |rule| found.iter().filter(|(found, _)| *found == rule).count();
    assert_eq!((count(Rule::SiteParts), count(Rule::SitePlacement)), (1, 5000));
}

#[test]
fn a_placement_is_absolute_or_within_the_parent() {
    let stray = "#53=IFCLOCALPLACEMENT($,#3);";
    assert_eq!(errors(&[&sub_site(".COMPLEX.", "$", "$")]), []);
    assert_eq!(errors(&[&sub_site(".COMPLEX.", "$", "#53"), stray]), [(Rule::SitePlacement, 50)]);
    assert_eq!(errors(&["#31=IFCLOCALPLACEMENT(#53,#3);", stray]), [(Rule::SitePlacement, 7)]);
    assert_eq!(warnings(&["#31=IFCGRIDPLACEMENT($,#3,$);"]), [(Rule::NotEvaluated, 7)]);
}

#[test]
fn a_reference_system_has_a_real_name() {
    for name in [
        "'25832'",
        "'EPSG:1234'",
        "'EPSG:99999'",
        "'EPSG:12x'",
        "'WKT'",
        "'EPSG:4326'",
        "'EPSG:5703'",
    ] {
        assert_eq!(errors(&[&crs(name, "$", "$")]), [(Rule::CrsName, 20)], "{name}");
    }
    assert_eq!(warnings(&[&crs("'EPSG:19999'", "$", "$")]), [(Rule::CrsName, 20)]);
    assert_eq!(warnings(&[&crs("'EPSG:5555'", "$", "'EPSG:5181'")]), []);
    assert_eq!(errors(&[&crs("'EPSG:25832'", "$", "'EPSG:4326'")]), [(Rule::VerticalDatum, 20)]);
}

#[test]
fn unusable_well_known_text_is_reported() {
    let deep = format!("#22=IFCWELLKNOWNTEXT('{}',#20);", "PROJCS[".repeat(100_000));
    assert_eq!(warnings(&[&crs("'WKT'", "$", "$"), &deep]), [(Rule::Projection, 20)]);
    assert_eq!(warnings(&[&crs("'WKT'", "'LOCAL_CS[\"x\"]'", "$")]), [(Rule::Projection, 20)]);
}

#[test]
fn contexts_have_the_same_operation() {
    let plan = "#23=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Plan',2,1.E-5,#3,$);";
    let second = |rest| format!("#11=IFCMAPCONVERSION(#23,#20,552400.,5628300.,100.,{rest});");
    assert_eq!(errors(&[ON_MAP, plan, &second("2.,0.,1.")]), []);
    assert_eq!(errors(&[ON_MAP, plan, &second("0.,1.,$")]), [(Rule::ContextsAgree, 11)]);
    assert_eq!(errors(&[ON_MAP, plan]), [(Rule::ContextsAgree, 23)]);
}

#[test]
fn scale_agrees_with_the_units() {
    let scaled = |scale| ON_MAP.replace("$);", &format!("{scale});"));
    assert_eq!(warnings(&[MILLIMETRES, &scaled("0.001")]), []);
    assert_eq!(warnings(&[MILLIMETRES, &scaled("0.0009996")]), [(Rule::Scale, 21)]);
    for wrong in ["$", "1000.", "0.", "-0.001"] {
        let findings = report(&[MILLIMETRES, &scaled(wrong)]).findings;
        assert!(findings[0].message.ends_with("call for 0.001"), "{findings:?}");
        assert_eq!(errors(&[MILLIMETRES, &scaled(wrong)]), [(Rule::Scale, 21)]);
    }
    assert_eq!(errors(&[&scaled("'one'")]), [(Rule::Schema, 21)]);
}

#[test]
fn without_a_map_unit_the_scale_says_which_is_meant() {
    let unset = "#20=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$);";
    let in_metres = "#21=IFCMAPCONVERSION(#4,#20,552400.,5628300.,0.,$,$,0.001);";
    let in_millimetres = "#21=IFCMAPCONVERSION(#4,#20,552400000.,5628300000.,0.,$,$,$);";
    let site = site("(50,48,14,631279),(9,44,37,99341)", None);
    assert_eq!(warnings(&[MILLIMETRES, unset, &site, in_metres]), []);
    assert_eq!(warnings(&[MILLIMETRES, unset, &site, in_millimetres]), [(Rule::Scale, 21)]);
}

#[test]
fn a_position_off_the_map_gets_its_distance() {
    // A minute of latitude is 1854 m there.
    let report = report(&[ON_MAP, &site("(50,49,14,631279),(9,44,37,99341)", None)]);
    assert_eq!(report.findings[0].rule, Rule::Position);
    assert!(report.findings[0].message.contains("1854.1 m"), "{:?}", report.findings);
    assert_eq!(report.sites[0].discrepancy.map(f64::round), Some(1854.0));
    assert_eq!(warnings(&[ON_MAP, &site("(50,48,14),(9,44,37)", None)]), []);
    assert_eq!(warnings(&[ON_MAP, &site("(0,0,0),(0,0,0)", None)]), [(Rule::Position, 7)]);
}

#[test]
fn an_operation_suits_its_system() {
    let angles =
        "#21=IFCRIGIDOPERATION(#4,#20,IFCPLANEANGLEMEASURE(0.1),IFCPLANEANGLEMEASURE(0.8),$);";
    let geographic = "#20=IFCGEOGRAPHICCRS('EPSG:4326',$,$,$,$,$);";
    assert_eq!(errors(&[angles]), [(Rule::Operation, 21)]);
    assert_eq!(errors(&[geographic, ON_MAP]), [(Rule::Operation, 21)]);
    assert_eq!(errors(&[&ON_MAP.replace("552400.", "552400000.")]), [(Rule::Operation, 21)]);
    assert_eq!(errors(&[angles, &geographic.replace("$,$);", "#9,$);")]), [(Rule::Schema, 20)]);
}

#[test]
fn a_unit_that_cannot_be_read_is_not_taken_for_another_in_silence() {
    assert_eq!(warnings(&[&MILLIMETRES.replace("MILLI", "MILI")]), [(Rule::NotEvaluated, 1)]);
    let angle = "#6=IFCUNITASSIGNMENT((#5,#10));
        #10=IFCCONVERSIONBASEDUNIT($,.PLANEANGLEUNIT.,'degree',#11);";
    assert_eq!(warnings(&[angle]), [(Rule::NotEvaluated, 10)]);
}
