//! A lowered schema as bytes, which only this very build reads again.

use super::Lowered;

impl Lowered {
    /// Tells this build from any other, whose bytes may mean something else.
    pub const BUILD: &str = concat!(env!("CARGO_PKG_VERSION"), "+", env!("SOURCE_DIGEST"));

    /// Like lowering, this and [`from_bytes`](Self::from_bytes) need a deep stack.
    pub fn to_bytes(&self) -> Option<Vec<u8>> {
        postcard::to_allocvec(self).ok()
    }

    /// The bytes must be those that this build wrote: the positions in them are not checked.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        postcard::from_bytes(bytes).ok()
    }
}
