import sys

from ifcopenshell.api import aggregate, context, geometry, project, root, spatial, unit

edition, output = sys.argv[1:]
model = project.create_file(edition)
shed = root.create_entity(model, "IfcProject", name="Shed")
kinds = ["LENGTHUNIT", "AREAUNIT", "VOLUMEUNIT", "PLANEANGLEUNIT"]
unit.assign_unit(model, [unit.add_si_unit(model, kind) for kind in kinds])
body = context.add_context(
    model, "Model", "Body", "MODEL_VIEW", context.add_context(model, "Model")
)
site = root.create_entity(model, "IfcSite", name="Yard")
building = root.create_entity(model, "IfcBuilding", name="Shed")
storey = root.create_entity(model, "IfcBuildingStorey", name="Ground")
wall = root.create_entity(model, "IfcWall", name="North wall")
for whole, part in [(shed, site), (site, building), (building, storey)]:
    aggregate.assign_object(model, [part], whole)
spatial.assign_container(model, [wall], storey)
geometry.edit_object_placement(model, wall)
shape = geometry.add_wall_representation(model, body, length=5, height=3, thickness=0.2)
geometry.assign_representation(model, wall, shape)
model.write(output)
