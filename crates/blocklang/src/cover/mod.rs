//! The set basis of a Boolean matrix.
