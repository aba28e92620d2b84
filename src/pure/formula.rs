//! The value and the steps of a program, for all inputs.
