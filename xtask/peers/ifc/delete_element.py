import sys

import ifcopenshell
import ifcopenshell.api.root

source, global_id, output = sys.argv[1:]
model = ifcopenshell.open(source)
ifcopenshell.api.root.remove_product(model, model.by_guid(global_id))
model.write(output)
