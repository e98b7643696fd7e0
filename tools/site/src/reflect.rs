//! Attributes by name, for instances that may be too damaged to have a typed view.

use expressgen_runtime::{AnyInstance, Value, ValueKind};

pub(crate) fn text(instance: AnyInstance<'_>, attribute: &str) -> Option<String> {
    instance.attribute(attribute)?.as_str().map(str::to_owned)
}

pub(crate) fn id(instance: AnyInstance<'_>, attribute: &str) -> Option<u64> {
    target(&instance.attribute(attribute)?)
}

/// The instances that an attribute refers to, be it one reference or an aggregate of them.
pub(crate) fn ids(instance: AnyInstance<'_>, attribute: &str) -> Vec<u64> {
    let value = instance.attribute(attribute).unwrap_or(Value::UNSET);
    target(&value).into_iter().chain(value.elements().filter_map(|it| target(&it))).collect()
}

fn target(value: &Value<'_>) -> Option<u64> {
    match value.kind() {
        ValueKind::Reference(id) => Some(id),
        _ => None,
    }
}
