//! The spellings of one server.

/// SQL Server's client takes these in front of a host.
const PROTOCOLS: [&str; 5] = ["tcp:", "np:", "lpc:", "admin:", "via:"];
/// Those of FTP, SFTP, HTTP, HTTPS, Teradata, SQL Server, Oracle, Analysis Services, MySQL,
/// PostgreSQL, Redshift and Db2.
const DEFAULT_PORTS: [&str; 12] =
    ["21", "22", "80", "443", "1025", "1433", "1521", "2383", "3306", "5432", "5439", "50000"];
const DEFAULT_INSTANCE: &str = "\\mssqlserver";
const DEFAULT_PIPE: &str = "\\pipe\\sql\\query";

/// What is the same for all the ways to write a server.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Server {
    host: String,
    /// The instance or service, with the sign in front of it.
    instance: String,
    /// Empty for a default one.
    port: String,
}

impl Server {
    pub fn new(written: &str) -> Self {
        let written = written.trim().to_lowercase();
        let address = without_protocol(&written).trim_start_matches(['\\', '/']);
        let address = address.strip_suffix(DEFAULT_PIPE).unwrap_or(address);
        let (address, port) = address.split_once(',').unwrap_or((address, ""));
        let (host, instance) = address.split_at(address.find(['\\', '/']).unwrap_or(address.len()));
        let (host, port) = split_port(host).unwrap_or((host, port.trim()));
        let instance = instance.trim_end().trim_end_matches('/');
        Self {
            host: host.trim_end().trim_end_matches('.').to_owned(),
            instance: if instance == DEFAULT_INSTANCE { "" } else { instance }.to_owned(),
            port: if DEFAULT_PORTS.contains(&port) { "" } else { port }.to_owned(),
        }
    }

    /// The same without its domain, if it has one. An IP address has none.
    pub fn short(&self) -> Option<Self> {
        let (name, domain) = self.host.split_once('.')?;
        domain.contains(char::is_alphabetic).then(|| Self { host: name.into(), ..self.clone() })
    }
}

fn without_protocol(written: &str) -> &str {
    let after_scheme = written.split_once("://").map(|(_, rest)| rest);
    let after_protocol = || PROTOCOLS.iter().find_map(|protocol| written.strip_prefix(protocol));
    after_scheme.or_else(after_protocol).unwrap_or(written).trim_start()
}

/// The colons of an IPv6 address only lead to a port after its brackets.
fn split_port(host: &str) -> Option<(&str, &str)> {
    host.rsplit_once(':').filter(|(host, _)| !host.contains(':') || host.ends_with(']'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn letter_case_protocol_and_a_default_port_make_no_other_server() {
        for written in [
            "tcp:DB7,1433",
            "TCP: db7 , 1433",
            "db7:5432",
            "https://DB7:443/",
            r"np:\\db7\pipe\sql\query",
            r"db7\MSSQLSERVER",
        ] {
            assert_eq!(Server::new(written), Server::new("db7"), "{written}");
        }
        assert_eq!(Server::new("db7:1521/orcl"), Server::new("//db7/ORCL"));
        assert_eq!(Server::new("db7:1444"), Server::new("db7,1444"));
    }

    #[test]
    fn another_port_or_instance_does() {
        for written in ["db7,1444", r"db7\test", "db7/orcl", "db7.corp.example"] {
            assert_ne!(Server::new(written), Server::new("db7"), "{written}");
        }
        assert_ne!(Server::new("fd00::80"), Server::new("fd00::443"));
    }

    #[test]
    fn only_a_name_has_a_short_form() {
        assert_eq!(Server::new(r"db7.corp.example\a").short(), Some(Server::new(r"db7\a")));
        assert_eq!(Server::new("10.0.0.7").short(), None);
    }
}
