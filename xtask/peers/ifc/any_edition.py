import sys

import ifcopenshell
from ifcopenshell.util.element import get_container, get_type
from ifcopenshell.util.unit import calculate_unit_scale


def name(item):
    return item and item.Name or ""


for path in sys.argv[1:]:
    model = ifcopenshell.open(path)
    scale = calculate_unit_scale(model)
    for door in model.by_type("IfcDoor"):
        width = "?" if door.OverallWidth is None else f"{door.OverallWidth * scale:.3f}"
        place, kind = name(get_container(door)), name(get_type(door))
        print(f"#{door.id()} in {place!r}, of the type {kind!r}: {width} m")
