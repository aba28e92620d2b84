//! A notation's own count of steps.
