import sys

import ifcopenshell
import ifcopenshell.api.pset

source, global_id, rating, output = sys.argv[1:]
model = ifcopenshell.open(source)
pset = ifcopenshell.api.pset.add_pset(model, model.by_guid(global_id), "Pset_WallCommon")
ifcopenshell.api.pset.edit_pset(model, pset, properties={"FireRating": rating})
model.write(output)
