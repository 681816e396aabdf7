//! Client for RMT, Uzbekistan's register of marked goods.
