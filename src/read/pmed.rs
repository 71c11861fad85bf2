//! OR-Library p-median graphs: `nodes edges p`, then a line `from to cost` for each edge.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use rayon::prelude::*;

use super::source::{Line, Word, lines};
use super::{
    Data, ErrorKind, Format, Options, ReadError, ensure_few_nodes, square_matrix, ungrouped,
};
use crate::instance::{InstanceError, Space};

/// For each node, its neighbours and their distances.
type Graph = Vec<Vec<(usize, f64)>>;

pub(super) fn read(text: &str, options: &Options) -> Result<Data, ReadError> {
    options.ensure_fit_for_matrix()?;
    let mut lines = lines(text);
    let first = lines.next().ok_or_else(|| ErrorKind::Syntax.because("the file holds no graph"))?;
    let header = first.fields(3, "`nodes edges p`")?;
    let (nodes, p) = (header[0].count()?, header[2].count()?);
    ensure_edge_count(header[1], lines.clone().count())?;
    if nodes == 0 {
        return Err(header[0].locate(InstanceError::Empty { what: "nodes" }));
    }
    if options.k.is_none() && !(1..=nodes).contains(&p) {
        return Err(header[2].locate(InstanceError::K { k: p, candidates: nodes }));
    }
    ensure_few_nodes(nodes).map_err(|error| header[0].locate(error))?;
    let graph = read_edges(lines, nodes)?;
    ensure_connected(&graph).map_err(|error| header[0].locate(error))?;
    let mut distances = square_matrix(nodes).map_err(|error| header[0].locate(error))?;
    let rows = distances.par_chunks_mut(nodes).enumerate();
    rows.for_each(|(source, row)| shortest_paths(&graph, source, row));
    ungrouped(Space::matrix(nodes, distances)?, options.k.unwrap_or(p), Format::Pmed, options)
}

/// Whether as many lines follow as the header announces edges.
pub(super) fn has_its_edges(text: &str) -> bool {
    let mut lines = lines(text);
    let declared = lines.next().and_then(|first| first.words().nth(1)?.count().ok());
    declared == Some(lines.count())
}

fn ensure_edge_count(declared: Word<'_>, found: usize) -> Result<(), ReadError> {
    if declared.count()? == found {
        return Ok(());
    }
    Err(declared.locate(ErrorKind::Syntax.because(format!(
        "the header of this pmed graph announces {} edges, but {found} follow; \
         if the file is a list of pairs, add --format pairs, and if a table of points, --format csv",
        declared.text
    ))))
}

/// Of two costs for one edge the last counts, in both directions: the published optima need it.
fn read_edges<'a>(lines: impl Iterator<Item = Line<'a>>, nodes: usize) -> Result<Graph, ReadError> {
    let mut costs = BTreeMap::new();
    for line in lines {
        let fields = line.fields(3, "`from to cost`")?;
        let (from, to) = (fields[0].node(nodes)?, fields[1].node(nodes)?);
        costs.insert((from.min(to), from.max(to)), fields[2].length()?);
    }
    let mut graph = vec![Vec::new(); nodes];
    for ((from, to), cost) in costs {
        graph[from].push((to, cost));
        graph[to].push((from, cost));
    }
    Ok(graph)
}

fn ensure_connected(graph: &Graph) -> Result<(), ReadError> {
    let mut distances = vec![0.0; graph.len()];
    shortest_paths(graph, 0, &mut distances);
    match distances.iter().position(|distance| distance.is_infinite()) {
        Some(node) => Err(ErrorKind::Value.because(format!(
            "the graph is disconnected: no path joins node 1 to node {}",
            node + 1
        ))),
        None => Ok(()),
    }
}

/// Dijkstra's algorithm. Doubles that are not negative are ordered as their bits are.
fn shortest_paths(graph: &Graph, source: usize, distances: &mut [f64]) {
    distances.fill(f64::INFINITY);
    distances[source] = 0.0;
    let mut frontier = BinaryHeap::from([Reverse((0, source))]);
    while let Some(Reverse((bits, node))) = frontier.pop() {
        let reached = f64::from_bits(bits);
        if reached > distances[node] {
            continue;
        }
        for &(next, cost) in &graph[node] {
            if reached + cost < distances[next] {
                distances[next] = reached + cost;
                frontier.push(Reverse((distances[next].to_bits(), next)));
            }
        }
    }
}
