//! Files and streams: telling formats and encodings apart, choosing bindings, and saving.

mod read;
mod write;
#[cfg(feature = "zip")]
mod zip;

pub use read::ReadOptions;
pub use write::Format;

use crate::Error;

#[allow(dead_code, reason = "unused when every feature is on")]
fn needs_feature(format: &str, feature: &str) -> String {
    format!("{format} needs the feature `{feature}` of expressgen-runtime")
}

#[cfg(not(feature = "zip"))]
mod zip {
    use super::{Error, needs_feature};

    pub(super) fn read<T>(
        _: Vec<u8>,
        _: impl FnOnce(&mut dyn std::io::Read) -> Result<T, Error>,
    ) -> Result<T, Error> {
        Err(Error::unreadable(needs_feature("a zipped model", "zip")))
    }

    pub(super) fn write(
        _: &crate::AnyModel,
        _: &mut dyn std::io::Write,
    ) -> Result<Vec<crate::Finding>, Error> {
        Err(Error::Unwritable { message: needs_feature("a zipped model", "zip") })
    }
}

/// Fails once more than `left` bytes have come through.
struct Limited<R> {
    input: R,
    left: u64,
    complaint: String,
}

impl<R: std::io::Read> std::io::Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let length = self.input.read(buffer)?;
        let past_limit = || std::io::Error::other(Error::unreadable(&*self.complaint));
        self.left = self.left.checked_sub(length as u64).ok_or_else(past_limit)?;
        Ok(length)
    }
}
