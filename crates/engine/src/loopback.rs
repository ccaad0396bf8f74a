//! Tells this computer from every other.

use std::net::IpAddr;

const LOCAL_NAMES: [&str; 5] = ["localhost", "localhost.", ".", "(local)", "(localdb)"];

/// Whether `server` is this computer, in a URL's spelling or SQL Server's.
pub(crate) fn is_loopback(server: &str) -> bool {
    let host = server.split(['\\', ',']).next().unwrap_or(server).to_ascii_lowercase();
    let host = without_port(&host);
    let is_local_name = LOCAL_NAMES.contains(&host) || host.ends_with(".localhost");
    is_local_name
        || host.parse::<IpAddr>().is_ok_and(|address| address.to_canonical().is_loopback())
}

/// More than one colon makes an IPv6 address, which has no port here.
fn without_port(host: &str) -> &str {
    match host.split_once(':') {
        Some((name, port)) if !port.contains(':') => name,
        _ => host,
    }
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
