import sys

import ifcopenshell
from ifcopenshell.util.element import get_pset

model = ifcopenshell.open(sys.argv[1])
walls = model.by_type("IfcWall")
broken = [wall for wall in walls if not get_pset(wall, "Pset_WallCommon", "FireRating")]
for wall in broken:
    print(f"#{wall.id()} {wall.is_a()} breaks IfcWall.HasFireRating")
sys.exit(bool(broken))
