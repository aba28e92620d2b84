//! The reports of `cost` and `universal`.
