//! What is built on the stages for people to use. Nothing here knows of a terminal or a file.

pub mod backend;
pub mod compare;
pub mod debugger;
pub mod decode;
pub mod each;
pub mod editor;
pub mod graph;
pub mod machine_steps;
mod names;
pub mod playground;
pub mod refusal;
pub mod report;
pub mod session;
pub mod text;
pub mod trace;
