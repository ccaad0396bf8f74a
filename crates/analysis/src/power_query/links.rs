//! Follows a connection that only loads a query to the data source behind that query.

use std::collections::VecDeque;

use connlint_model::{Connection, Item};
use connlint_syntax::m::Query;
use foldhash::HashMap;

/// What a link is listed as whose query reaches no known source.
const UNKNOWN_SOURCE: &str = "Power Query";

/// Which queries of a unit refer to which, and the data sources that each calls.
#[derive(Default)]
pub(crate) struct QueryGraph {
    by_name: HashMap<String, usize>,
    nodes: Vec<Node>,
}

#[derive(Default)]
struct Node {
    uses: Vec<usize>,
    used_by: Vec<usize>,
    /// The indexes of its items that are connections.
    sources: Vec<usize>,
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

    pub fn add_source(&mut self, node: usize, item: usize) {
        self.nodes[node].sources.push(item);
    }

    /// Gives each link the description of its source, and each source the refresh of its links.
    pub fn resolve(&self, items: &mut [Item]) {
        let nearest = self.nearest_sources();
        let mut refreshed = Vec::new();
        for index in 0..items.len() {
            let link = &items[index].connection;
            let Some(name) = link.query.as_ref().filter(|_| !items[index].is_cache) else {
                continue;
            };
            let node = self.by_name.get(name).copied();
            refreshed.extend(node.filter(|_| link.refresh_on_load && !link.deleted));
            let source = node.and_then(|node| nearest[node]);
            let real = source.map(|source| items[source].connection.clone()).unwrap_or_default();
            items[index].source = source;
            describe_link(&mut items[index].connection, real);
        }
        self.mark_refreshed(refreshed, items);
    }

    /// For each query, its own first source or else the nearest one among the queries it uses.
    fn nearest_sources(&self) -> Vec<Option<usize>> {
        let mut nearest: Vec<_> =
            self.nodes.iter().map(|node| node.sources.first().copied()).collect();
        let mut queue: VecDeque<_> =
            (0..nearest.len()).filter(|&node| nearest[node].is_some()).collect();
        while let Some(node) = queue.pop_front() {
            for &user in &self.nodes[node].used_by {
                if nearest[user].is_none() {
                    nearest[user] = nearest[node];
                    queue.push_back(user);
                }
            }
        }
        nearest
    }

    /// Refreshing a query refreshes every source that it depends on.
    fn mark_refreshed(&self, mut waiting: Vec<usize>, items: &mut [Item]) {
        let mut is_seen = vec![false; self.nodes.len()];
        while let Some(node) = waiting.pop() {
            if is_seen[node] {
                continue;
            }
            is_seen[node] = true;
            waiting.extend(&self.nodes[node].uses);
            for &source in &self.nodes[node].sources {
                items[source].connection.refresh_on_load = true;
            }
        }
    }
}

fn describe_link(link: &mut Connection, source: Connection) {
    link.provider = source.provider.or_else(|| Some(UNKNOWN_SOURCE.into()));
    link.server = source.server;
    link.database = source.database;
    link.user = source.user;
    link.is_computed = source.is_computed;
    link.authentication = source.authentication.or(link.authentication);
}
