//! The operations that both installations of xTrace have.

markirovka_xtrace_protocol::shared_methods!(crate::Ismpt);
