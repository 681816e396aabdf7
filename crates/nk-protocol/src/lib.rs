//! Internal: the wire format that the KMT and NKT catalogs share.
