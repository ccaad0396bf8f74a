//! `Authorization` values that are made of parts, of which most are public: OAuth 1's parameters,
//! AWS's and Cosmos DB's signatures, and `account:signature`.

use connlint_model::Meaning;
use connlint_source::{Escape, Slice, Text, contains_ignore_case};
use connlint_vocabulary::{Vocabulary, keyword, looks_like_key};

const SEPARATORS: [char; 3] = [',', '&', ';'];
/// What the public `Credential` of AWS's signatures ends in.
const AWS_SCOPE: &str = "/aws4_request";
const LONGEST_PARAMETER_NAME: usize = 32;
/// No scheme has more.
const MOST_PARAMETERS: usize = 32;

/// The parts of the credentials that may be secrets, or `None` if they are all of one piece.
pub(crate) fn secret_parts(vocabulary: &Vocabulary, credentials: Slice<'_>) -> Option<Vec<Text>> {
    let is_escaped = contains_ignore_case(&credentials, "%26");
    let plain =
        if is_escaped { credentials.decode(Escape::Percent) } else { credentials.to_text() };
    let clauses = plain.as_slice().split(SEPARATORS).take(MOST_PARAMETERS);
    let parameters: Vec<_> = clauses.filter_map(parameter).collect();
    let goes_on = credentials.has_gap() && plain.contains(SEPARATORS);
    if parameters.len() > 1 || (goes_on && !parameters.is_empty()) {
        let values = secret_values(vocabulary, &parameters, credentials.has_gap());
        return Some(values.into_iter().map(Slice::to_text).collect());
    }
    let (account, signature) = credentials.split_once(':').filter(|_| credentials.has_gap())?;
    // Some services put the key itself first.
    let parts = [
        Some(account).filter(|account| vocabulary.shapes.is_vendor_token(account)),
        Some(signature),
    ];
    Some(parts.into_iter().flatten().map(Slice::to_text).collect())
}

fn parameter(clause: Slice<'_>) -> Option<(Slice<'_>, Slice<'_>)> {
    let (lead, value) = clause.split_once('=')?;
    let name = lead.trim().after_last(' ');
    let is_name = (1..=LONGEST_PARAMETER_NAME).contains(&name.len());
    is_name.then_some((name, value.trim().trim_matches('"')))
}

/// Those whose name says so. Where none does and nothing is computed, the random ones.
fn secret_values<'a>(
    vocabulary: &Vocabulary,
    parameters: &[(Slice<'a>, Slice<'a>)],
    is_computed: bool,
) -> Vec<Slice<'a>> {
    let is_secret = |(name, value): &&(Slice<'_>, Slice<'_>)| {
        match vocabulary.names.meaning(name, &keyword(name)) {
            Some(Meaning::Password | Meaning::Token) => true,
            // Beside a computed signature, such a one says whose it is.
            Some(_) => !is_computed && !value.contains(AWS_SCOPE),
            None => false,
        }
    };
    let named: Vec<_> = parameters.iter().filter(is_secret).map(|&(_, value)| value).collect();
    if !named.is_empty() || is_computed {
        return named;
    }
    parameters.iter().map(|&(_, value)| value).filter(|value| looks_like_key(value)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{text, vocabulary};

    fn parts(credentials: &str) -> Option<Vec<String>> {
        let parts = secret_parts(vocabulary(), text(credentials).as_slice())?;
        let written = parts.iter().filter(|part| !part.as_slice().has_gap());
        Some(written.map(|part| part.to_string()).collect())
    }

    #[test]
    fn beside_a_computed_signature_nothing_fixed_is_a_secret() {
        for credentials in [
            "storage01:░",
            r#"realm="123_SB1", oauth_consumer_key="h8Kd2Lq9Zr4Wm7Xc", oauth_signature="░""#,
            "type%3Dmaster%26ver%3D1.0%26sig%3D░",
            "Credential=h8Kd2Lq9Zr4Wm7Xc/░/s3, SignedHeaders=host;x-amz-date, Signature=░",
        ] {
            assert_eq!(parts(credentials), Some(Vec::new()), "{credentials}");
        }
    }

    #[test]
    fn a_written_token_or_signature_is_one() {
        assert_eq!(parts(r#"realm="a", oauth_token="Tq7v", oauth_nonce="░""#).unwrap(), ["Tq7v"]);
        assert_eq!(parts("sr=a&sig=Tq7v&se=1").unwrap(), ["Tq7v"]);
        assert_eq!(
            [parts("storage01:Tq7v"), parts("Tq7v=="), parts("key=Tq7v")],
            [None, None, None]
        );
    }
}
