//! Where the user's files are.

use std::env;
use std::path::PathBuf;

use etcetera::BaseStrategy;

/// The environment variable that moves the cache. If it is empty, there is none.
pub const CACHE_VARIABLE: &str = "EXPRESSGEN_CACHE";

/// The folder that [`CACHE_VARIABLE`] names, or else `expressgen` in the user's cache folder, if
/// there is one.
pub fn cache_folder() -> Option<PathBuf> {
    named_or(CACHE_VARIABLE, || {
        Some(etcetera::choose_base_strategy().ok()?.cache_dir().join("expressgen"))
    })
}

pub(crate) fn named_or(variable: &str, usual: impl FnOnce() -> Option<PathBuf>) -> Option<PathBuf> {
    env::var_os(variable).map_or_else(usual, |folder| (!folder.is_empty()).then(|| folder.into()))
}
