//! GlobalIds: making them, and finding by them.

use expressgen_runtime::{AnyInstance, AnyModel};

use crate::Error;
use crate::reflect::{self, product};

/// IFC's base 64, which is in another order than the usual one.
const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";

/// A random GlobalId: a version 4 UUID in IFC's 22 characters.
pub fn new_global_id() -> String {
    compress(uuid::Uuid::new_v4().as_u128())
}

fn compress(uuid: u128) -> String {
    (0..22).rev().map(|place| char::from(DIGITS[(uuid >> (6 * place)) as usize % 64])).collect()
}

/// The object, relationship or property set that has a GlobalId. The first call builds an index.
///
/// # Errors
/// If no instance has it, or more than one.
pub fn by_global_id<'m>(model: &'m AnyModel, global_id: &str) -> Result<AnyInstance<'m>, Error> {
    let found = model.find_by("IfcRoot", &[("GlobalId", global_id.into())]);
    // Bindings for a part of IFC do not know that a wall is an IfcRoot.
    if let Err(expressgen_runtime::Error::NotFound { .. }) = found {
        let mut unknown = model.instances().filter(|&it| {
            !it.is_checked() && reflect::at(it, product::GLOBAL_ID).as_str() == Some(global_id)
        });
        if let (Some(only), None) = (unknown.next(), unknown.next()) {
            return Ok(only);
        }
    }
    Ok(found?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_uuid_is_compressed_as_ifcopenshell_does_it() {
        assert_eq!(compress(0x0123456789abcdef_fedcba9876543210), "018qLdYQlDx$xSkfXsL38G");
        assert_eq!(compress(u128::MAX), "3$$$$$$$$$$$$$$$$$$$$$");
    }
}
