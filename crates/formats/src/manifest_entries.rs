//! What a content-migration manifest says that each payload was.

/// One version of one document.
#[derive(Debug, PartialEq, Eq)]
pub struct ManifestEntry<'a> {
    /// The name of the file that holds its bytes, with forward slashes.
    pub payload: &'a str,
    /// From the server's root.
    pub url: &'a str,
    /// Empty where the manifest gives none.
    pub version: &'a str,
}

/// A manifest can list millions of files, so the entries share one string.
#[derive(Default)]
pub struct Manifest {
    text: String,
    /// The lengths of each entry's payload, URL and version.
    lengths: Vec<[u32; 3]>,
}

impl Manifest {
    pub(crate) fn push(&mut self, entry: &ManifestEntry<'_>) {
        let fields = [entry.payload, entry.url, entry.version];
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
        self.lengths.iter().map(move |lengths| {
            let [payload, url, version] = lengths.map(&mut next_field);
            ManifestEntry { payload, url, version }
        })
    }
}
