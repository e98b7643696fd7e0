use expressgen_site::Rule;

use crate::{MILLIMETRES, assert_near, report, warnings};

fn attach(set: &str) -> String {
    format!("#50={set}; #51=IFCRELDEFINESBYPROPERTIES('0000000000000000000051',$,$,$,(#7),#50);")
}

#[test]
fn standard_sets_are_in_si_units() {
    let common =
        attach("IFCPROPERTYSET('0000000000000000000050',$,'Pset_SiteCommon',$,(#52,#53,#54))");
    let properties =
        "#52=IFCPROPERTYSINGLEVALUE('BuildingHeightLimit',$,IFCPOSITIVELENGTHMEASURE(9500.),$);
        #53=IFCPROPERTYSINGLEVALUE('TotalArea',$,IFCAREAMEASURE(2.),#55);
        #54=IFCPROPERTYSINGLEVALUE('BuildableArea',$,IFCLABEL('half'),$);
        #55=IFCSIUNIT(*,.AREAUNIT.,.HECTO.,.SQUARE_METRE.);";
    let common = report(&[MILLIMETRES, &common, properties]).sites.remove(0).common.unwrap();
    assert_near(
        [common.building_height_limit.unwrap(), common.total_area.unwrap()],
        [9.5, 2e4],
        1e-9,
    );
    assert_eq!(common.buildable_area, None);
}

#[test]
fn quantities_of_ifc2x3_are_read() {
    let set = attach("IFCELEMENTQUANTITY('0000000000000000000050',$,'BaseQuantities',$,$,(#52))");
    let report = report(&[MILLIMETRES, &set, "#52=IFCQUANTITYLENGTH('GrossPerimeter',$,$,4000.);"]);
    assert_eq!(report.sites[0].base_quantities.as_ref().unwrap().gross_perimeter, Some(4.0));
}

#[test]
fn every_kind_of_property_is_listed() {
    let set = attach("IFCPROPERTYSET('0000000000000000000050',$,'Own',$,(#52,#55))");
    let properties = "#52=IFCCOMPLEXPROPERTY('Soil',$,'x',(#53,#54,#52));
        #53=IFCPROPERTYLISTVALUE('Layers',$,(IFCLABEL('clay'),IFCLABEL('sand')),$);
        #54=IFCPROPERTYBOUNDEDVALUE('Depth',$,IFCLENGTHMEASURE(3.),IFCLENGTHMEASURE(1.),$,$);
        #55=IFCPROPERTYTABLEVALUE('Loads',$,$,$,$,$,$,$);";
    let report = report(&[&set, properties]);
    let found = report.sites[0].property_sets[0].properties.iter();
    let found: Vec<_> = found.map(|it| format!("{}: {}", it.name, it.value)).collect();
    assert_eq!(
        found,
        ["Soil.Layers: clay, sand", "Soil.Depth: 1 to 3", "Soil.Soil: unset", "Loads: unset"]
    );
    assert_eq!(warnings(&[&set, properties]), [(Rule::NotEvaluated, 52), (Rule::NotEvaluated, 55)]);
}

#[test]
fn a_damaged_site_keeps_its_other_values() {
    let report = report(&["#7=IFCSITE($,$,'Yard',$,$,$,$,$,$,(1,30,0),(2,0,0),'high');"]);
    let site = &report.sites[0];
    assert_eq!(
        (site.name.as_deref(), site.position(), site.elevation),
        (Some("Yard"), Some([2.0, 1.5]), None)
    );
    assert!(!report.is_valid());
}

#[test]
fn a_unit_defined_by_itself_is_reported() {
    let unit = "#5=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'loop',#50);
        #50=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(2.),#5);";
    assert_eq!(warnings(&[unit]), [(Rule::NotEvaluated, 1)]);
}
