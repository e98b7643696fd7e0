import csv
import math
import sys

import ifcopenshell
from ifcopenshell.util.element import get_psets
from ifcopenshell.util.unit import get_property_unit, get_unit_scale


# get_unit_scale counts in grams.
def scale(unit):
    if unit.is_a("IfcDerivedUnit"):
        return math.prod(scale(it.Unit) ** it.Exponent for it in unit.Elements)
    return get_unit_scale(unit) / (1000 if getattr(unit, "Name", "") == "GRAM" else 1)


# Keeps a spreadsheet from running text as a formula.
def cell(value):
    return (
        f"'{value}"
        if isinstance(value, str) and value.lstrip().startswith(tuple("=+-@"))
        else value
    )


model = ifcopenshell.open(sys.argv[1])
table = csv.writer(sys.stdout)
table.writerow(["Object", "Set", "Property", "Value"])
for item in model.by_type("IfcObject"):
    for set_name, properties in get_psets(item, verbose=True).items():
        del properties["id"]
        for name, found in properties.items():
            value = found["value"] if isinstance(found, dict) else found
            if isinstance(found, dict) and isinstance(value, float):
                if unit := get_property_unit(model.by_id(found["id"]), model):
                    is_celsius = getattr(unit, "Name", "") == "DEGREE_CELSIUS"
                    value = value * scale(unit) + 273.15 * is_celsius
            if value is not None:
                table.writerow(map(cell, [item.id(), set_name, name, value]))
