//! Stateful stand-ins for the services that markirovka speaks to.
