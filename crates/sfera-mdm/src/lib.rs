//! Client for the Sfera MDM product catalog.
