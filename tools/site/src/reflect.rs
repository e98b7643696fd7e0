//! Attributes by name, for instances that may be too damaged to have a typed view.

use expressgen_runtime::{AnyInstance, Value};

pub(crate) fn text(instance: AnyInstance<'_>, attribute: &str) -> Option<String> {
    instance.attribute(attribute)?.as_str().map(str::to_owned)
}

pub(crate) fn id(instance: AnyInstance<'_>, attribute: &str) -> Option<u64> {
    instance.attribute(attribute)?.as_id()
}

/// The instances that an attribute refers to, be it one reference or an aggregate of them.
pub(crate) fn ids(instance: AnyInstance<'_>, attribute: &str) -> Vec<u64> {
    let value = instance.attribute(attribute).unwrap_or(Value::UNSET);
    value.as_id().into_iter().chain(value.elements().filter_map(|it| it.as_id())).collect()
}
