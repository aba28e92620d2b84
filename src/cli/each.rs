//! `murec cost --each`.
