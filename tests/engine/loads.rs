//! Thermal values, the materials table and the weather.
