//! Client for ASL BELGISI, Uzbekistan's product-marking system.
