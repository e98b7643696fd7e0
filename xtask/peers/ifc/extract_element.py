import sys

import ifcopenshell
from ifcopenshell.api import aggregate, project, spatial
from ifcopenshell.util.element import get_aggregate, get_container

source, global_id, output = sys.argv[1:]
model = ifcopenshell.open(source)
extract = ifcopenshell.file(schema=model.schema_identifier)
extract.add(model.by_type("IfcProject")[0])
element = model.by_guid(global_id)
copy = project.append_asset(extract, model, element)
while parent := get_aggregate(element) or get_container(element):
    above = project.append_asset(extract, model, parent) or extract.add(parent)
    assign = aggregate.assign_object if get_aggregate(element) else spatial.assign_container
    assign(extract, [copy], above)
    element, copy = parent, above
extract.write(output)
