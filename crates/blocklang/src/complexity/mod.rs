//! Bounds, witnesses and the census.
