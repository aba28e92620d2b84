//! Other courses' notations.
