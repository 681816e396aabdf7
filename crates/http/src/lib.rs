//! Internal: the request pipeline of the markirovka adapters.
