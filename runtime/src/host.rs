//! All that the runtime asks of the system that it runs on.

pub mod command;
pub(crate) mod region;
