//! Data in the books' own notations.
