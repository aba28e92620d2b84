//! The integration tests, in one binary so that they link once.

mod backends;
mod commands;
mod cost;
mod counting;
mod expansion;
mod language;
mod libraries;
mod support;
mod trust;
