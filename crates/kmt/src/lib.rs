//! Client for KMT, Russia's national catalog of marked goods.
