//! The integration tests, in one binary so that they link once.

mod backends;
mod commands;
mod cost;
mod counting;
mod endless;
mod expansion;
mod formulas;
mod language;
mod libraries;
mod lsp;
mod notations;
mod provers;
mod release;
mod support;
mod trust;
