//! Reads a graph in DIMACS edge format, and its partition into classes.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::{Graph, HardnessError, MAX_VERTICES};
use crate::read::text;

/// Why the two files do not give a graph.
#[derive(Debug, thiserror::Error)]
pub(crate) enum DimacsError {
    #[error("cannot read {}: {reason}", path.display())]
    Unreadable { path: PathBuf, reason: String },
    #[error("{}{}: {}", path.display(), fault.place(), fault.reason)]
    Malformed { path: PathBuf, fault: Fault },
    #[error(transparent)]
    Graph(#[from] HardnessError),
}

/// What is wrong with a file, and on which line.
#[derive(Debug)]
pub(crate) struct Fault {
    line: Option<usize>,
    reason: String,
}

impl Fault {
    fn whole_file(reason: impl Into<String>) -> Self {
        Self { line: None, reason: reason.into() }
    }

    fn place(&self) -> String {
        self.line.map_or_else(String::new, |line| format!(", line {line}"))
    }
}

/// A line that is neither blank nor a comment.
struct Line<'a> {
    number: usize,
    words: Vec<&'a str>,
}

impl Line<'_> {
    fn fault(&self, reason: impl Into<String>) -> Fault {
        Fault { line: Some(self.number), reason: reason.into() }
    }

    /// Files count vertices from 1, and the result from 0.
    fn vertex(&self, word: &str, vertices: usize) -> Result<usize, Fault> {
        let vertex = word.parse::<usize>().ok().filter(|vertex| (1..=vertices).contains(vertex));
        let fault =
            || self.fault(format!("{word:?} is not a vertex; they run from 1 to {vertices}"));
        vertex.map(|vertex| vertex - 1).ok_or_else(fault)
    }
}

/// Reads the edges from `graph` and the classes from `partition`.
pub(crate) fn read(graph: &Path, partition: &Path) -> Result<Graph, DimacsError> {
    let (vertices, edges) = parse_file(graph, parse_edges)?;
    let class_of = parse_file(partition, |text| parse_partition(text, vertices))?;
    Ok(Graph::new(class_of, edges)?)
}

fn parse_file<T>(path: &Path, parse: impl Fn(&str) -> Result<T, Fault>) -> Result<T, DimacsError> {
    let unreadable = |reason| DimacsError::Unreadable { path: path.to_owned(), reason };
    let bytes = std::fs::read(path).map_err(|error| unreadable(error.to_string()))?;
    let text = text::decode(&bytes).map_err(|error| unreadable(error.to_string()))?;
    parse(&text.replace("\r\n", "\n"))
        .map_err(|fault| DimacsError::Malformed { path: path.to_owned(), fault })
}

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    text.split(['\n', '\r']).zip(1..).filter_map(|(line, number)| {
        let content = line.split(['#', '%']).next().unwrap_or_default();
        let words = content.split(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '\x1a'));
        let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
        (!words.is_empty()).then_some(Line { number, words })
    })
}

fn parse_edges(text: &str) -> Result<(usize, Vec<(usize, usize)>), Fault> {
    let mut lines = lines(text).filter(|line| !line.words[0].starts_with(['c', 'C']));
    let header = lines.next().ok_or_else(|| Fault::whole_file("there is no `p edge` line"))?;
    let counts = match header.words[..] {
        ["p" | "P", _, vertices, edges] => vertices.parse().ok().zip(edges.parse::<usize>().ok()),
        _ => None,
    };
    let (vertices, promised) =
        counts.ok_or_else(|| header.fault("expected `p edge VERTICES EDGES`"))?;
    if !(1..=MAX_VERTICES).contains(&vertices) {
        return Err(header.fault(format!("a graph must have from 1 to {MAX_VERTICES} vertices")));
    }
    let mut edges = Vec::new();
    for line in lines {
        match line.words[..] {
            ["e" | "E", u, v] => {
                let (u, v) = (line.vertex(u, vertices)?, line.vertex(v, vertices)?);
                edges.push((u.min(v), u.max(v)));
            }
            // A vertex's weight, which has no bearing on the answer.
            ["n" | "N", _, _] => {}
            _ => return Err(line.fault("expected `e VERTEX VERTEX`")),
        }
    }
    // Published files count an edge once or twice, and list it once or twice. Any other count
    // means that lines were lost, and with them perhaps the answer.
    let different = edges.iter().unique().count();
    // A loop is an edge within a class, which `Graph` drops. Its two directions are one line.
    let loops = edges.iter().filter(|(u, v)| u == v).unique().count();
    if ![edges.len(), different, 2 * different, 2 * different - loops].contains(&promised) {
        return Err(
            header.fault(format!("{promised} edges are announced, but {} follow", edges.len()))
        );
    }
    Ok((vertices, edges))
}

/// Takes a line of vertices for each class, a label for each vertex in order, or `VERTEX LABEL`
/// lines. The number of words tells them apart; where two readings fit, they agree.
fn parse_partition(text: &str, vertices: usize) -> Result<Vec<usize>, Fault> {
    let is_comment = |line: &Line| line.words.len() > 1 && line.words[0].eq_ignore_ascii_case("c");
    let lines: Vec<Line> = lines(text).filter(|line| !is_comment(line)).collect();
    let columns = |count| lines.len() == vertices && lines.iter().all(|l| l.words.len() == count);
    let (labels_only, pairs) = (columns(1), columns(2));
    let mut labels: Vec<&str> = Vec::new();
    let mut class_of = vec![None; vertices];
    for (position, line) in lines.iter().enumerate() {
        let (members, class) = match line.words[..] {
            [label] if labels_only => (vec![position], intern(&mut labels, label)),
            [vertex, label] if pairs => {
                (vec![line.vertex(vertex, vertices)?], intern(&mut labels, label))
            }
            _ => {
                (line.words.iter().map(|word| line.vertex(word, vertices)).try_collect()?, position)
            }
        };
        if let Some(vertex) = members.into_iter().find(|&v| class_of[v].replace(class).is_some()) {
            return Err(line.fault(format!("vertex {} is listed twice; {FORMS}", vertex + 1)));
        }
    }
    let missing = |vertex| Fault::whole_file(format!("vertex {vertex} is in no class; {FORMS}"));
    class_of
        .into_iter()
        .zip(1..)
        .map(|(class, vertex)| class.ok_or_else(|| missing(vertex)))
        .collect()
}

const FORMS: &str =
    "give a line of vertices for each class, or a line with a class for each vertex";

fn intern<'a>(labels: &mut Vec<&'a str>, label: &'a str) -> usize {
    labels.iter().position(|&known| known == label).unwrap_or_else(|| {
        labels.push(label);
        labels.len() - 1
    })
}
