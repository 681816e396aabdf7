//! Each back end against a simulator for its tool, on ports and paths of the test's own. The replies
//! are made up from the tools' documentation.

#![cfg(test)]

mod interactive;
mod ncanode;
#[cfg(unix)]
mod programs;

use markirovka_core::{ErrorKind, Result, SignerFault};

/// The start of a CMS structure in indefinite-length BER, and the same in base64.
const CMS: &[u8] = b"\x30\x80signed";
const CMS_BASE64: &str = "MIBzaWduZWQ=";

fn fault<T: std::fmt::Debug>(result: Result<T>) -> SignerFault {
    match result.as_ref().map_err(markirovka_core::Error::kind) {
        Err(ErrorKind::Signer(fault)) => fault,
        _ => panic!("no signer's fault: {result:?}"),
    }
}

/// A port that stays the test's own, and refuses connections.
fn closed_port() -> (tokio::net::TcpSocket, u16) {
    let socket = tokio::net::TcpSocket::new_v4().unwrap();
    socket.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let port = socket.local_addr().unwrap().port();
    (socket, port)
}

#[test]
fn a_certificates_end_is_found_inside_a_signature() {
    let mut params = rcgen::CertificateParams::default();
    params.not_after = rcgen::date_time_ymd(2031, 5, 17);
    let certificate = params.self_signed(&rcgen::KeyPair::generate().unwrap()).unwrap();
    let end = markirovka_signers::certificate_expiry(&[CMS, certificate.der()].concat());
    assert_eq!(end.unwrap().date_naive().to_string(), "2031-05-17");
    assert_eq!(markirovka_signers::certificate_expiry(CMS), None);
}
