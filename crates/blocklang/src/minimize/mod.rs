//! The search for a minimal NFA.
