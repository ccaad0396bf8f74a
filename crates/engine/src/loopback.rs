//! Tells this computer from every other.

use std::net::IpAddr;

/// Whether `server` is this computer, in a URL's spelling or SQL Server's.
pub(crate) fn is_loopback(server: &str) -> bool {
    let host = server.split(['\\', ',']).next().unwrap_or(server).to_ascii_lowercase();
    let host = host
        .split_once(':')
        .filter(|(_, port)| !port.contains(':'))
        .map_or(&*host, |(host, _)| host);
    matches!(host, "localhost" | "localhost." | "." | "(local)" | "(localdb)")
        || host.ends_with(".localhost")
        || host.parse::<IpAddr>().is_ok_and(|address| address.to_canonical().is_loopback())
}

#[test]
fn only_this_computer_is_loopback() {
    assert!(
        ["LOCALHOST", "127.8.0.1", "::1", "localhost:2383", ".\\SQLEXPRESS"]
            .into_iter()
            .all(is_loopback)
    );
    assert!(!["localhost.example", "127.0.0.1.example"].into_iter().any(is_loopback));
}
