//! Everyday buildings: what is a room, what is glass, and where the ground is.
