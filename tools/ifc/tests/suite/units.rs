use expressgen_ifc::{self as ifc, Units};

use crate::{NORTH, house};

const TEMPERATURE: &str = "#80=IFCSIUNIT(.THERMODYNAMICTEMPERATUREUNIT.,$,.KELVIN.);";

/// What the property with this record, and the name `P`, is in SI units.
fn si(property: &str, others: &str) -> String {
    let model = house(&format!("#66={property};{others}"));
    let property = ifc::property(model.instance(NORTH).unwrap(), "Shared", "P").unwrap().unwrap();
    match Units::new(&model).to_si(&property) {
        Ok(si) => match si.value.as_f64() {
            Some(number) => format!("{} {}", (number * 1e6).round() / 1e6, si.unit),
            None => format!("{} {}", si.value, si.unit),
        },
        Err(why) => why.to_string().replace("not in SI units: ", ""),
    }
}

fn single(value: &str, unit: &str, others: &str) -> String {
    si(&format!("IFCPROPERTYSINGLEVALUE('P',$,{value},{unit})"), others)
}

fn fahrenheit(factor: &str, offset: &str) -> String {
    let unit = format!(
        "#81=IFCCONVERSIONBASEDUNITWITHOFFSET($,'Fahrenheit',#82,{offset});
        #82=IFCMEASUREWITHUNIT(IFCREAL({factor}),#80);{TEMPERATURE}"
    );
    single("IFCTHERMODYNAMICTEMPERATUREMEASURE(212.)", "#81", &unit)
}

#[test]
fn prefixes_count_with_their_power() {
    assert_eq!(single("IFCPOSITIVELENGTHMEASURE(350.)", "$", ""), "0.35 m");
    assert_eq!(
        single("IFCAREAMEASURE(2.)", "#80", "#80=IFCSIUNIT($,.CENTI.,.SQUARE_METRE.);"),
        "0.0002 m2"
    );
    assert_eq!(single("IFCMASSMEASURE(2.)", "#80", "#80=IFCSIUNIT($,$,.GRAM.);"), "0.002 kg");
    assert_eq!(single("IFCMASSMEASURE(2.)", "#80", "#80=IFCSIUNIT($,.KILO.,.GRAM.);"), "2 kg");
    assert_eq!(si("IFCQUANTITYLENGTH('P',$,$,115.)", ""), "0.115 m");
    assert_eq!(si("IFCQUANTITYLENGTH('P',*,*,115.)", ""), "0.115 m");
}

#[test]
fn conversions_and_derived_units_multiply() {
    let units = "#2=IFCUNITASSIGNMENT((#80,#84));
        #80=IFCCONVERSIONBASEDUNIT(.LENGTHUNIT.,'foot',#81); #81=IFCMEASUREWITHUNIT(IFCREAL(12.),#82);
        #82=IFCCONVERSIONBASEDUNIT(.LENGTHUNIT.,'inch',#83); #83=IFCMEASUREWITHUNIT(IFCREAL(25.4),#3);
        #84=IFCDERIVEDUNIT(.THERMALCONDUCTANCEUNIT.,(#85,#86,#87));
        #85=IFCDERIVEDUNITELEMENT(#88,1); #86=IFCDERIVEDUNITELEMENT(#3,-1); #87=IFCDERIVEDUNITELEMENT(#89,-1);
        #88=IFCSIUNIT($,$,.WATT.); #89=IFCSIUNIT($,$,.DEGREE_CELSIUS.);";
    assert_eq!(single("IFCLENGTHMEASURE(10.)", "$", units), "3.048 m");
    assert_eq!(single("IFCTHERMALCONDUCTIVITYMEASURE(2.)", "$", units), "2000 W m-1 K-1");
    assert_eq!(single("IFCTHERMODYNAMICTEMPERATUREMEASURE(20.)", "#89", units), "293.15 K");
}

#[test]
fn fahrenheit_is_read_as_either_edition_gives_it() {
    assert_eq!(fahrenheit("0.55555555555556", "-459.67"), "373.15 K");
    assert_eq!(fahrenheit("1.8", "-459.67"), "373.15 K");
    for offset in ["255.372", "459.67", "0."] {
        assert_eq!(fahrenheit("0.5556", offset), "the zero of the unit #81 is in doubt");
    }
}

#[test]
fn each_kind_of_property_converts() {
    let [one, two] = ["IFCLENGTHMEASURE(100.)", "IFCLENGTHMEASURE(350.)"];
    assert_eq!(si(&format!("IFCPROPERTYLISTVALUE('P',$,({one},{two}),$)"), ""), "0.1, 0.35 m");
    assert_eq!(si(&format!("IFCPROPERTYBOUNDEDVALUE('P',$,{two},$,$)"), ""), "unset to 0.35 m");
    let table = format!("IFCPROPERTYTABLEVALUE('P',$,({one}),(IFCMASSMEASURE(5.)),$,#80)");
    assert_eq!(si(&table, "#80=IFCSIUNIT($,$,.GRAM.);"), "0.1: 0.005 m, kg");
    let sizes =
        format!("#80=IFCPROPERTYENUMERATION('E',({one}),#81); #81=IFCSIUNIT($,.CENTI.,.METRE.);");
    assert_eq!(si(&format!("IFCPROPERTYENUMERATEDVALUE('P',$,({one}),#80)"), &sizes), "1 m");
    assert_eq!(single("IFCCOMPOUNDPLANEANGLEMEASURE((-28,-38,-52,-403124))", "$", ""), "-0.5 rad");
    assert_eq!(single("IFCRATIOMEASURE(0.4)", "$", ""), "0.4 ");
    assert_eq!(single("IFCLABEL('12')", "#3", ""), "12 ");
}

#[test]
fn no_unit_is_guessed() {
    let length = |unit, others| single("IFCLENGTHMEASURE(1.)", unit, others);
    assert_eq!(single("IFCAREAMEASURE(1.)", "$", ""), "the project has no unit for IfcAreaMeasure");
    assert_eq!(
        single("IFCMONETARYMEASURE(1.)", "#80", "#80=IFCMONETARYUNIT($);"),
        "the unit #80 is an IfcMonetaryUnit"
    );
    assert_eq!(
        single("IFCSOUNDPOWERLEVELMEASURE(1.)", "#3", ""),
        "an IfcSoundPowerLevelMeasure is in decibels"
    );
    assert_eq!(single("IFCOTHERMEASURE(1.)", "$", ""), "#66 is damaged; validation says how");
    assert_eq!(length("'m'", ""), "#66 is damaged; validation says how");
    assert_eq!(single("IFCLENGTHMEASURE(1.#IND)", "$", ""), "#66 is damaged; validation says how");
    assert_eq!(length("-1.#IND", ""), "#66 is damaged; validation says how");
    assert_eq!(length("#999", ""), "#999 is not in the model");
    let twice = "#2=IFCUNITASSIGNMENT((#3,#80)); #80=IFCSIUNIT(.LENGTHUNIT.,$,.METRE.);";
    assert_eq!(length("$", twice), "both #3 and #80 are assigned as the LENGTHUNIT");
    for faulty in [
        "#80=IFCSIUNIT($,.MILI.,.METRE.);",
        "#80=IFCCONVERSIONBASEDUNIT($,'loop',#81); #81=IFCMEASUREWITHUNIT(IFCREAL(2.),#80);",
        "#80=IFCCONVERSIONBASEDUNIT($,'none',#81); #81=IFCMEASUREWITHUNIT(IFCREAL(0.),#3);",
        "#80=IFCDERIVEDUNIT($,(#81)); #81=IFCDERIVEDUNITELEMENT(#80,2);",
    ] {
        assert_eq!(length("#80", faulty), "the definition of the unit #80 is faulty");
    }
    let mixed = "IFCPROPERTYLISTVALUE('P',$,(IFCLENGTHMEASURE(1.),IFCMASSMEASURE(1.)),$)";
    assert_eq!(si(mixed, ""), "its values are not of one known type");
}
