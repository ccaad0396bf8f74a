//! What a content-migration manifest says that each payload was.

/// One version of one document.
#[derive(Clone, Copy)]
pub struct ManifestEntry<'a> {
    /// The name of the file that holds its bytes, with forward slashes.
    pub payload: &'a str,
    /// From the server's root.
    pub url: &'a str,
    /// Empty where the manifest gives none.
    pub version: &'a str,
    /// Who last changed it, usually as the id of one of the [users](Manifest::users). Empty where
    /// the manifest gives none.
    pub editor: &'a str,
    /// What fingerprints take for the URL; empty where they go by the payload's name.
    pub identity_url: &'a str,
}

/// A manifest can list millions of files, so the entries share one string.
#[derive(Default)]
pub struct Manifest {
    /// The id and name of each user. An export keeps them in a file of their own.
    pub users: Vec<(String, String)>,
    text: String,
    /// The lengths of each entry's fields.
    lengths: Vec<[u32; 5]>,
    /// Whether its identity URL is its URL, as nearly always. It is then not stored twice.
    has_one_url: Vec<bool>,
}

impl Manifest {
    pub(crate) fn push(&mut self, entry: &ManifestEntry<'_>) {
        let has_one_url = entry.identity_url == entry.url;
        self.has_one_url.push(has_one_url);
        let fields = [
            entry.payload,
            entry.url,
            entry.version,
            entry.editor,
            if has_one_url { "" } else { entry.identity_url },
        ];
        self.text.extend(fields);
        self.lengths.push(fields.map(|field| field.len() as u32));
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.text.shrink_to_fit();
        self.lengths.shrink_to_fit();
    }

    /// In the manifest's order.
    pub fn entries(&self) -> impl Iterator<Item = ManifestEntry<'_>> {
        let mut rest = self.text.as_str();
        let mut next_field = move |length: u32| {
            let field;
            (field, rest) = rest.split_at(length as usize);
            field
        };
        self.lengths.iter().zip(&self.has_one_url).map(move |(lengths, &has_one_url)| {
            let [payload, url, version, editor, other_url] = lengths.map(&mut next_field);
            ManifestEntry {
                payload,
                url,
                version,
                editor,
                identity_url: if has_one_url { url } else { other_url },
            }
        })
    }
}
