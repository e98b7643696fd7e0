//! A module for each subcommand, with its `Args` and its `run`.

pub mod check;
pub mod convert;
pub mod generate;
pub mod validate;
