//! Formulas for all inputs.
