//! The exported streaming API.
