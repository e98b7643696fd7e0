//! Inheritance, attributes, defined types and the text that the model keeps.

use expressgen_schema::model::{AttributeKind, ExprKind, Schema, Type, Underlying};

use crate::{defined_type, entity, names, resolve};

fn attribute_names<'s>(schema: &'s Schema, name: &str) -> Vec<&'s str> {
    let entity = entity(schema, name);
    let attributes = schema.explicit_attributes(entity).into_iter();
    attributes.map(|id| schema.attribute_in(entity, id).name.as_str()).collect()
}

#[test]
fn a_diamond_inherits_each_attribute_once_from_the_left() {
    let schema = resolve(
        "ENTITY bottom SUBTYPE OF (right, left); b : REAL; END_ENTITY;
         ENTITY left SUBTYPE OF (top); l : REAL; END_ENTITY;
         ENTITY right SUBTYPE OF (top); r : REAL; DERIVE d : REAL := r; END_ENTITY;
         ENTITY top; t, u : REAL; END_ENTITY;",
    );
    assert_eq!(attribute_names(&schema, "bottom"), ["t", "u", "r", "l", "b"]);
    assert!(schema.is_subtype(entity(&schema, "bottom"), entity(&schema, "top")));
    assert!(!schema.is_subtype(entity(&schema, "left"), entity(&schema, "right")));
}

#[test]
fn a_derived_redeclaration_wins_across_branches() {
    let schema = resolve(
        r"ENTITY top; n : NUMBER; END_ENTITY;
          ENTITY narrow SUBTYPE OF (top); SELF\top.n : INTEGER; END_ENTITY;
          ENTITY computed SUBTYPE OF (top); DERIVE SELF\top.n : INTEGER := 1; END_ENTITY;
          ENTITY one SUBTYPE OF (narrow, computed); END_ENTITY;
          ENTITY two SUBTYPE OF (computed, narrow); END_ENTITY;",
    );
    let n = schema.explicit_attributes(entity(&schema, "top"))[0];
    for name in ["one", "two"] {
        let attribute = schema.attribute_in(entity(&schema, name), n);
        assert!(matches!(attribute.kind, AttributeKind::Derived(_)));
        assert_eq!(attribute_names(&schema, name), ["n"]);
    }
}

#[test]
fn a_renamed_attribute_keeps_its_id() {
    let schema = resolve(
        r"ENTITY a; old : a; END_ENTITY;
          ENTITY b SUBTYPE OF (a); SELF\a.old RENAMED new : b; END_ENTITY;
          ENTITY c SUBTYPE OF (b); INVERSE users : SET OF b FOR new; UNIQUE new; END_ENTITY;",
    );
    let c = entity(&schema, "c");
    let id = schema.explicit_attributes(c)[0];
    assert_eq!(attribute_names(&schema, "c"), ["new"]);
    assert_eq!(schema.role_named("S.C.NEW"), Some((c, id)));
    assert_eq!(schema.role_named("s.c.users"), None);
    assert_eq!(schema[c].unique_rules[0].label, "UNIQUE1");
    assert_eq!(schema[c].unique_rules[0].attributes, [id]);
    let users = &schema[c].attributes[0].kind;
    assert!(matches!(users, AttributeKind::Inverse { attribute, .. } if *attribute == id));
}

#[test]
fn selects_that_contain_each_other_have_each_leaf_once() {
    let schema = resolve(
        "TYPE a = SELECT (x, other_b, tuple); END_TYPE;
         TYPE b = SELECT (a, y, x); END_TYPE;
         TYPE other_b = b; END_TYPE;
         TYPE tuple = LIST OF a; END_TYPE;
         ENTITY x; END_ENTITY; ENTITY y; END_ENTITY;",
    );
    let Underlying::Select { leaves, .. } = &schema[defined_type(&schema, "a")].underlying else {
        panic!("not a select");
    };
    assert_eq!(names(&schema, leaves), ["x", "y", "tuple"]);
}

#[test]
fn extensions_reach_their_base_but_not_each_other() {
    let schema = resolve(
        "TYPE left = ENUMERATION BASED_ON base WITH (l); END_TYPE;
         TYPE base = EXTENSIBLE ENUMERATION OF (b); END_TYPE;
         TYPE right = ENUMERATION BASED_ON base WITH (r, l); END_TYPE;",
    );
    let items = |name| match &schema[defined_type(&schema, name)].underlying {
        Underlying::Enumeration { items, .. } => items.join(" "),
        _ => panic!("not an enumeration"),
    };
    assert_eq!(["base", "left", "right"].map(items), ["b l r", "b l", "b r l"]);
}

#[test]
fn a_bound_may_use_a_later_attribute() {
    let schema = resolve("ENTITY e; cells : ARRAY [-1 : n] OF REAL; n : INTEGER; END_ENTITY;");
    let Type::Aggregate(array) = &schema.entities[0].attributes[0].ty else {
        panic!("not an aggregate");
    };
    assert!(matches!(array.lower.as_ref().unwrap().kind, ExprKind::Integer(-1)));
    assert!(
        matches!(array.upper.as_ref().unwrap().kind, ExprKind::Attribute(_, id) if id.index == 1)
    );
}

#[test]
fn a_subtype_constraint_can_make_an_entity_abstract() {
    let schema = resolve(
        "ENTITY a; END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;
         SUBTYPE_CONSTRAINT c FOR a; ABSTRACT SUPERTYPE; TOTAL_OVER (b); END_SUBTYPE_CONSTRAINT;",
    );
    assert!(schema[entity(&schema, "a")].is_abstract);
    assert_eq!(schema.subtype_constraints[0].total_over, [entity(&schema, "b")]);
}

#[test]
fn declarations_keep_their_text_and_remarks() {
    let schema = resolve(
        "  (* A heading, set apart. *)

  -- A place
  -- in space.
  ENTITY point;
    x : LIST (* of one *)
      OF REAL; -- Across.
    (* Up. *)
    y : REAL;
  WHERE
    y > 0;
  END_ENTITY; -- point
  ENTITY other; END_ENTITY;
  --\"point.y\" In metres.",
    );
    let point = &schema.entities[0];
    assert_eq!(point.origin.remark.as_deref(), Some("A place\nin space."));
    assert!(point.origin.source.starts_with("ENTITY point;\n  x : LIST"));
    assert_eq!(point.attributes[0].type_source, "LIST OF REAL");
    assert_eq!(point.attributes[0].remark.as_deref(), Some("Across."));
    assert_eq!(point.attributes[1].remark.as_deref(), Some("Up.\n\nIn metres."));
    assert_eq!(point.where_rules[0].label, "1");
    assert_eq!(point.where_rules[0].source, "y > 0;");
    assert_eq!(schema.entities[1].origin.remark, None);
}
