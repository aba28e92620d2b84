//! What the playground's page asks of murec.
