//! Minimal NFAs, certificates and set bases.
