"""Runs the examples of tools/ifc and the scripts in ifc/ on one model, or without one those that
build a model. Prints a line for each job, which starts with "ok", "n/a" or "FAILED"."""

import argparse
import ast
import csv
import io
import math
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from functools import cache
from pathlib import Path

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element as element_util
import ifcopenshell.validate
from ifcopenshell.util.placement import get_local_placement
from ifcopenshell.util.unit import calculate_unit_scale

parser = argparse.ArgumentParser()
parser.add_argument("programs", type=Path)
parser.add_argument("model", nargs="?")
parser.add_argument("--no-rules", action="store_true")
args = parser.parse_args()
folder = tempfile.TemporaryDirectory()
source = args.model and ifcopenshell.open(args.model)


class NotApplicable(Exception):
    pass


def run(command, statuses):
    environment = {**os.environ, "PYTHONUTF8": "1"}
    done = subprocess.run(command, capture_output=True, encoding="utf-8", env=environment)
    failed = done.returncode not in statuses or "Traceback" in done.stderr
    assert not failed, f"fails: {done.stderr.strip().splitlines()[-1:]}"
    return done.stdout


def ours(job, *arguments, statuses=(0,)):
    return run([args.programs / job, *arguments], statuses)


def theirs(job, *arguments, statuses=(0,)):
    script = Path(__file__).parent / "ifc" / f"{job}.py"
    try:
        return run([sys.executable, script, *arguments], statuses)
    except AssertionError as error:
        raise NotApplicable(f"IfcOpenShell {str(error)[:100]}") from error


def written(side, job, *arguments):
    path = Path(folder.name) / f"{side.__name__}-{job}.ifc"
    side(job, *arguments, path)
    return ifcopenshell.open(path)


def same(mine, other, what):
    if isinstance(mine, dict):
        mine, other = ({(key, repr(value)) for key, value in it.items()} for it in (mine, other))
    if isinstance(mine, set):
        mine, other = sorted(mine - other, key=repr)[:2], sorted(other - mine, key=repr)[:2]
    assert mine == other, f"{what}: {mine} against {other}"


def unquoted(line):
    """A line with its Rust or Python string literals decoded."""
    line = re.sub(r"\\u\{(\w+)\}", lambda it: f"\\U{it[1]:0>8}", line)
    literal = r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'"""
    return re.sub(literal, lambda it: ast.literal_eval(it[0]), line)


def lines(text):
    return [unquoted(line) for line in text.split("\n") if line]


def errors(model):
    """What IfcOpenShell finds, by the rule or attribute and the instance. The GlobalId stands for an
    instance that has one, and its entity for any other, since an extract has other ids."""
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, logger, express_rules=not args.no_rules)
    found = Counter()
    for statement in logger.statements:
        instance = statement.get("instance")
        if isinstance(instance, ifcopenshell.entity_instance):
            instance = getattr(instance, "GlobalId", None) or instance.is_a()
        else:
            instance = re.sub(r"#\d+=|\(.*", "", str(instance), flags=re.S)
        found[str(statement.get("attribute")), instance] += 1
    return found


@cache
def source_errors():
    return errors(source) if source else Counter()


def no_new_errors(model):
    found = errors(model)
    new = found - source_errors()
    assert not new, f"{new.total()} new errors, such as {list(new)[:3]}"
    return f"{found.total()} errors, none new"


def plain(value):
    """A value without ids."""
    if isinstance(value, ifcopenshell.entity_instance):
        return [value.is_a(), *(plain(value[at]) for at in range(len(value)))]
    if isinstance(value, dict):
        return {key: plain(value[key]) for key in sorted(value, key=str) if key != "id"}
    if isinstance(value, (list, tuple)):
        return [plain(it) for it in value]
    return value


def global_ids(items):
    return sorted(item.GlobalId for item in items if item)


def facts(product):
    """What an element is, whatever file it is in."""
    placement = product.ObjectPlacement and get_local_placement(product.ObjectPlacement)
    above = element_util.get_aggregate(product) or element_util.get_container(product)
    return {
        "entity": product.is_a(),
        # IfcOpenShell keeps a line break of the file in a string, where Part 21 has it mean nothing.
        "name": product.Name and product.Name.replace("\n", ""),
        "properties": plain(element_util.get_psets(product)),
        "type": global_ids([element_util.get_type(product)]),
        "materials": sorted(it.Name for it in element_util.get_materials(product) if it),
        "above": global_ids([above]),
        "placement": placement is None or (placement.round(5) + 0.0).tolist(),
    }


def all_facts(model):
    products = model.by_type("IfcProduct")
    return {(it.GlobalId, key): fact for it in products for key, fact in facts(it).items()}


def mesh(product):
    """How many triangles it has and where they lie, and their colours."""
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    try:
        shape = ifcopenshell.geom.create_shape(settings, product)
    except RuntimeError:
        return None
    corners, styles = shape.geometry.verts, shape.geometry.materials
    box = [round(end(corners[axis::3]), 4) + 0.0 for end in (min, max) for axis in range(3)]
    colours = sorted((it.diffuse.r(), it.diffuse.g(), it.diffuse.b()) for it in styles)
    return len(shape.geometry.faces) // 3, box, colours


def chosen(*entities):
    """An element without parts, which remove_product would leave behind, and if possible with a
    filled opening."""
    counts = Counter(it.GlobalId for it in source.by_type("IfcRoot"))
    found = (it for entity in entities for it in source.by_type(entity))
    found = [it for it in found if counts[it.GlobalId] == 1 and not element_util.get_parts(it)]
    found = [it for it in found if not it.is_a("IfcFeatureElement")]
    if not found:
        raise NotApplicable(f"it has no {entities[-1]}")
    is_filled = lambda opening: getattr(opening.RelatedOpeningElement, "HasFillings", ())
    return max(found, key=lambda it: any(map(is_filled, it.HasOpenings)))


def spatial_tree():
    def with_parents(text):
        path, found = [], set()
        for line in lines(text):
            path[(len(line) - len(line.lstrip())) // 2 :] = [line.lstrip()]
            found.add(tuple(path))
        return found

    mine, other = (with_parents(side("spatial_tree", args.model)) for side in (ours, theirs))
    # The script prints an object once for each place that a faulty file gives it.
    same({path[-1] for path in mine}, {path[-1] for path in other}, "the objects")
    same(mine - other, set(), "the places")
    return f"{len(mine)} objects"


def export_properties():
    def rows(side):
        found = defaultdict(list)
        for row in list(csv.reader(io.StringIO(side("export_properties", args.model))))[1:]:
            found[tuple(row[:3])].append(row[3:])
        return found

    def is_same(mine, other):
        try:
            return math.isclose(float(mine), float(other), rel_tol=1e-9) or mine == other
        except ValueError:
            return mine.lstrip("'").lower() == other.lstrip("'").lower()

    mine, other = rows(ours), rows(theirs)
    sets = source.by_type("IfcPropertySetDefinition")
    ordinary = {
        it.Name or "" for it in sets if it.is_a() in ("IfcPropertySet", "IfcElementQuantity")
    }
    compared = composite = 0
    for key, [[value]] in other.items():
        # The script prints lists, ranges, tables, groups and references as Python shows them.
        if re.match(r"\[.*\]$|\{'id': .*\}$|#\d+=Ifc", value, re.S):
            for own in [it for it in mine if it[:2] == key[:2] and it[2].startswith(key[2] + ".")]:
                mine.pop(own) if own not in other else None
            mine.pop(key, None)
            composite += 1
            continue
        # It keeps the last of two properties with one name, and does not convert predefined sets.
        found = mine.pop(key, [])
        if key[1] not in ordinary and any(unit == "m" for _, unit in found):
            value = str(float(value) * calculate_unit_scale(source))
        assert any(is_same(own, value) for own, _ in found), f"{key}: {found} against {value}"
        compared += 1
    # get_psets has a key "id" of its own, and passes over references.
    extra = {key for key, found in mine.items() if key[2] != "id" and found[0][0][:1] != "#"}
    same(extra, set(), "the rows")
    return f"{compared} values" + f", and {composite} composite ones not compared" * bool(composite)


def set_property():
    wall = chosen("IfcWall", "IfcElement")
    mine, other = (
        written(it, "set_property", args.model, wall.GlobalId, "EI 60") for it in (ours, theirs)
    )
    same(facts(mine.by_id(wall.id())), facts(other.by_id(wall.id())), "the element")
    # edit_pset also changes the objects that share the set, so these are held against the source.
    after, before = all_facts(mine), all_facts(source)
    assert after.pop((wall.GlobalId, "properties"))["Pset_WallCommon"]["FireRating"] == "EI 60"
    del before[wall.GlobalId, "properties"]
    same(after, before, "the other products")
    return f"#{wall.id()}; {no_new_errors(mine)}"


def delete_element():
    element = chosen("IfcWall", "IfcElement")
    mine, other = (
        written(it, "delete_element", args.model, element.GlobalId) for it in (ours, theirs)
    )
    same(
        *(set(global_ids(it.by_type("IfcObjectDefinition"))) for it in (mine, other)), "the objects"
    )
    same(all_facts(mine), all_facts(other), "the products")
    count = len(list(source)) - len(list(mine))
    return f"#{element.id()}, {count} instances fewer; {no_new_errors(mine)}"


def extract_element():
    summaries = []
    elements = [chosen("IfcWall", "IfcElement")] + list(source.by_type("IfcDoor")[:1])
    for element in elements:
        mine = written(ours, "extract_element", args.model, element.GlobalId)
        copy = mine.by_guid(element.GlobalId)
        same(facts(copy), facts(element), "the element and its source")
        same(mesh(copy), mesh(element), "the shape")
        same(calculate_unit_scale(mine), calculate_unit_scale(source), "the length unit")
        summaries.append(f"#{element.id()}, {len(list(mine))} instances; {no_new_errors(mine)}")
        try:
            other = written(theirs, "extract_element", args.model, element.GlobalId)
        except NotApplicable as why:
            summaries.append(f"Held against the source alone, since {why}")
            continue
        same(*(set(global_ids(it.by_type("IfcProduct"))) for it in (mine, other)), "the products")
        # append_asset works out placements anew, by way of the map.
        other_facts = facts(other.by_guid(element.GlobalId))
        same(*(it | {"placement": None} for it in (facts(copy), other_facts)), "the element")
    return ". ".join(summaries)


def company_rule():
    outputs = (side("company_rule", args.model, statuses=(0, 1)) for side in (ours, theirs))
    mine, other = (set(re.findall(r"#(\d+) IfcWall.*HasFireRating", it)) for it in outputs)
    same(mine, other, "the walls")
    return f"{len(mine)} of {len(source.by_type('IfcWall'))} walls break it"


def any_edition():
    mine, other = (set(lines(side("any_edition", args.model))) for side in (ours, theirs))
    same(mine, other, "the doors")
    return f"{len(mine)} doors in {source.schema_identifier}"


def one_wall():
    def outline(model):
        [wall] = model.by_type("IfcWall")
        names, item = [], wall
        while item:
            names.append((item.is_a(), item.Name))
            item = element_util.get_aggregate(item) or element_util.get_container(item)
        return names, mesh(wall)[:2]

    # The script would need an owner history for IFC2X3.
    other = written(theirs, "one_wall", "IFC4")
    expected, editions = outline(other), ["IFC2X3", "IFC4", "IFC4X3_ADD2"]
    for edition in editions:
        mine = written(ours, "one_wall", edition)
        same(outline(mine), expected, edition)
        no_new_errors(mine)
    return f"no error in {', '.join(editions)}"


JOBS = [
    spatial_tree,
    export_properties,
    set_property,
    delete_element,
    extract_element,
    company_rule,
    any_edition,
]
for job in JOBS if source else [one_wall]:
    try:
        verdict, summary = "ok", job()
    except NotApplicable as why:
        verdict, summary = "n/a", why
    except Exception as error:
        verdict, summary = "FAILED", repr(error)[:600]
    print(f"{verdict:7} {job.__name__}: {summary}", flush=True)
