//! Follows a `$Workbook$` connection to the data source behind its query.

use std::collections::{HashMap, VecDeque};

use connlint_model::{Connection, ItemRef};
use connlint_syntax::m::Query;

use crate::Document;

/// Which queries of a file refer to which, and the data sources that each calls.
#[derive(Default)]
pub(crate) struct QueryGraph {
    by_name: HashMap<String, usize>,
    nodes: Vec<Node>,
}

#[derive(Default)]
struct Node {
    uses: Vec<usize>,
    used_by: Vec<usize>,
    sources: Vec<ItemRef>,
}

impl QueryGraph {
    /// Returns the index of the first query's node.
    pub fn add(&mut self, queries: &[Query]) -> usize {
        let first = self.nodes.len();
        self.nodes.resize_with(first + queries.len(), Node::default);
        for (query, index) in queries.iter().zip(first..) {
            self.by_name.entry(query.name.clone()).or_insert(index);
            for used in query.uses.iter().map(|used| first + used) {
                self.nodes[index].uses.push(used);
                self.nodes[used].used_by.push(index);
            }
        }
        first
    }

    pub fn add_source(&mut self, query: usize, item: ItemRef) {
        self.nodes[query].sources.push(item);
    }

    /// For each query, its own first source or else the nearest one among the queries it uses.
    fn nearest_sources(&self) -> Vec<Option<ItemRef>> {
        let mut nearest: Vec<_> =
            self.nodes.iter().map(|node| node.sources.first().copied()).collect();
        let mut queue: VecDeque<_> =
            (0..nearest.len()).filter(|&query| nearest[query].is_some()).collect();
        while let Some(query) = queue.pop_front() {
            for &user in &self.nodes[query].used_by {
                if nearest[user].is_none() {
                    nearest[user] = nearest[query];
                    queue.push_back(user);
                }
            }
        }
        nearest
    }
}

pub(crate) fn resolve(document: &mut Document, graph: &QueryGraph) {
    let nearest = graph.nearest_sources();
    let mut refreshed = Vec::new();
    for part in 0..document.parts.len() {
        for item in 0..document.parts[part].items.len() {
            let link = &document.parts[part].items[item].connection;
            let Some(name) = &link.query else { continue };
            let query = graph.by_name.get(name).copied();
            refreshed.extend(query.filter(|_| link.refresh_on_load && !link.deleted));
            let source = query.and_then(|query| nearest[query]);
            let real = source
                .map(|source| document.parts[source.part].items[source.item].connection.clone());
            let link = &mut document.parts[part].items[item];
            let Connection { provider, server, database, user, authentication, .. } =
                real.unwrap_or_default();
            link.source = source;
            let about = &mut link.connection;
            (about.server, about.database, about.user) = (server, database, user);
            about.provider = provider.or_else(|| Some("Power Query".into()));
            about.authentication = authentication.or(about.authentication);
        }
    }
    // Refreshing a query refreshes every source that it depends on.
    let mut seen = vec![false; graph.nodes.len()];
    while let Some(query) = refreshed.pop() {
        if !std::mem::replace(&mut seen[query], true) {
            refreshed.extend(&graph.nodes[query].uses);
            for source in &graph.nodes[query].sources {
                document.parts[source.part].items[source.item].connection.refresh_on_load = true;
            }
        }
    }
}
