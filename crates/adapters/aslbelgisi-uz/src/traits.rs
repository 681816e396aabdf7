//! `CodeOrders`, `ProductSource` and `Connection`, which both installations of xTrace share.

markirovka_xtrace_protocol::shared_traits!(crate::Asl);
