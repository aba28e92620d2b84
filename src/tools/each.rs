//! The cost of each program of a list.
