//! Proofs that a computation never halts.
