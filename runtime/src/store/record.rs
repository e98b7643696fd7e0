//! Writes an instance's record straight from its row. Only unusual values are copied first.

use super::{AnyInstance, Data, Value};
use crate::Error;
use crate::notation::{MAX_ID, Param, Quoted, RealLiteral, write_attribute, write_record};
use crate::schema::{AttributeKind, Schema, Type};

impl AnyInstance<'_> {
    /// Appends `#7=IFCSITE(...)`. Gives the number of integers that will read back as reals.
    pub(crate) fn append_record(&self, line: &mut String) -> Result<usize, Error> {
        append_reference(self.id(), line);
        line.push('=');
        let start = line.len();
        if let Some(widened) = self.table.is_typed().then(|| self.append_row(line)).flatten() {
            return Ok(widened);
        }
        line.truncate(start);
        // Writing to a string cannot fail.
        Ok(write_record(line, self.shape(), &self.writable_params()?).unwrap_or_default())
    }

    /// `None` if a program may have put in something that no file can hold.
    fn append_row(&self, line: &mut String) -> Option<usize> {
        let (model, shape, mut widened) = (self.model(), self.shape(), 0);
        line.push_str(&shape.parts.first()?.keyword);
        line.push('(');
        for slot in 0..shape.slots.len() {
            if slot > 0 {
                line.push(',');
            }
            let member = shape.member_in_slot(slot)?;
            if member.attribute.kind() != AttributeKind::Explicit {
                line.push('*');
                continue;
            }
            let (value, ty, start) = (self.slot(slot), &member.original.ty, line.len());
            if append_plain(&value, ty, model.schema, line).is_none() {
                (!model.is_edited).then(|| line.truncate(start))?;
                let value = Param::from_value(&value, ty, model);
                widened += write_attribute(line, &value, member, model.schema).ok()?;
            }
        }
        line.push(')');
        Some(widened)
    }
}

#[inline]
fn append_reference(id: u64, line: &mut String) {
    line.push('#');
    line.push_str(itoa::Buffer::new().format(id));
}

/// Appends a value, or an element, of an attribute of type `ty`, unless it is an unusual one,
/// or may have to be written as a real.
fn append_plain(value: &Value<'_>, ty: &Type, schema: &Schema, line: &mut String) -> Option<()> {
    let names_its_type = || {
        let innermost = schema.innermost(ty);
        matches!(innermost, Type::Generic) || schema.as_select(innermost).is_some()
    };
    match value.data {
        Data::Unset => line.push('$'),
        Data::Reference(_, id @ ..=MAX_ID) => append_reference(id, line),
        _ if value.tag.is_some() && names_its_type() => append_typed(value, ty, schema, line)?,
        Data::Real(real) if real.is_finite() => RealLiteral(real).write_to(line).ok()?,
        Data::Integer(integer) if matches!(schema.innermost(ty), Type::Integer) => {
            line.push_str(itoa::Buffer::new().format(integer));
        }
        Data::Str(text) => Quoted(text).append_to(line),
        Data::Item(item) => line.extend([".", item, "."]),
        Data::Logical(logical) => line.extend([".", logical.letter(), "."]),
        Data::Stored(elements) => {
            line.push('(');
            for position in 0..elements.len() {
                if position > 0 {
                    line.push(',');
                }
                append_plain(&elements.element(position), ty, schema, line)?;
            }
            line.push(')');
        }
        _ => return None,
    }
    Some(())
}

/// Appends a simple value of a select with its keyword, if that is the only one that it needs.
fn append_typed(value: &Value<'_>, ty: &Type, schema: &Schema, line: &mut String) -> Option<()> {
    let held = value.tag.filter(|_| value.aggregate_kind().is_none())?;
    let is_select = schema.as_select(schema.innermost(ty)).is_some();
    (is_select && !schema.has_renamed_selects()).then_some(())?;
    let start = line.len();
    line.push_str(held.name);
    line[start..].make_ascii_uppercase();
    line.push('(');
    append_plain(&value.data.clone().into(), &Type::Named(held.id), schema, line)?;
    line.push(')');
    Some(())
}
