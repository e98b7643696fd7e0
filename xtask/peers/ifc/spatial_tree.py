import sys

import ifcopenshell
from ifcopenshell.util.element import get_contained, get_parts


def show(item, depth):
    print(f"{'  ' * depth}{item.is_a()} #{item.id()} {item.Name or ''!r}")
    for below in get_contained(item) + get_parts(item):
        show(below, depth + 1)


model = ifcopenshell.open(sys.argv[1])
show(model.by_type("IfcProject")[0], 0)
