//! The provers and Prolog, on files in their own notations.
