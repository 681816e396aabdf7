//! One library for the product-marking systems of Russia, Kazakhstan and Uzbekistan.
