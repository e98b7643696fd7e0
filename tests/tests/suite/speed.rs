//! What the fast paths must keep as it is.
