//! Client for NKT, Kazakhstan's national catalog of marked goods.
