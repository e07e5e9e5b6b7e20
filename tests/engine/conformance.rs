//! Statements of the IFC specification.
