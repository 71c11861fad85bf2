//! `rkz generate`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use itertools::Itertools;
use serde_json::{Value, json};

use crate::cli::{CliError, Status, options, output};
use crate::generate::{self, Layout, Mixture};
use crate::instance::{Groups, Instance, MAX_Z, Metric, Rounding, Space};
use crate::paper::hardness::{self, Candidates, Graph, Reduction, dimacs};
use crate::paper::worst_case::WorstCase;
use crate::read::Json;

/// Write an instance: the hardness reduction, synthetic data or a worst case
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rkz generate hardness --classes 4 --size 5 --answer no -o no.json
  rkz generate mixture --points 100000 --groups 3 --candidates 1000 -k 10 -o mixture.json")]
#[command(subcommand_value_name = "KIND", subcommand_help_heading = "Kinds")]
pub(in crate::cli) struct Args {
    #[command(subcommand)]
    kind: Kind,
    /// Write the instance here, as JSON (required)
    #[arg(short, long, value_name = "FILE", global = true, display_order = 700)]
    output: Option<PathBuf>,
    /// Seeds every random choice
    #[arg(long, value_name = "N", default_value_t = 0, global = true, display_order = 701)]
    seed: u64,
}

#[derive(clap::Subcommand)]
enum Kind {
    /// A k-Center instance whose optimum tells whether a graph has a multicoloured independent set
    #[command(after_help = "\
Examples:
  rkz generate hardness --classes 5 --size 2 --answer yes --candidates all -o yes.json
  rkz generate hardness --graph graph.col --partition classes.txt --q 1 -o mine.json")]
    Hardness(HardnessArgs),
    /// Gaussian clusters, with groups of skewed sizes that favour different clusters
    #[command(after_help = "Example:\n  rkz generate mixture --points 10000 -k 5 -o mixture.json")]
    Mixture(MixtureArgs),
    /// The whole points of a square or cube: many equal distances
    #[command(after_help = "Example:\n  rkz generate grid --side 8 -k 4 -o grid.json")]
    Grid {
        /// Points along each axis
        #[arg(long, value_name = "N", default_value = "10")]
        side: NonZeroUsize,
        /// Axes
        #[arg(long, value_name = "D", default_value = "2")]
        dimension: NonZeroUsize,
        #[command(flatten)]
        ties: Ties,
    },
    /// Evenly spaced points on a line: many equal distances
    #[command(after_help = "Example:\n  rkz generate line --points 9 --copies 2 -o line.json")]
    Line {
        /// Places along the line
        #[arg(long, value_name = "N", default_value = "20")]
        points: NonZeroUsize,
        #[command(flatten)]
        ties: Ties,
    },
    /// The projection lemma's tight example: the best centre in B costs 3 times the optimum
    #[command(after_help = "Example:\n  rkz generate projection-tight -o tight.json")]
    ProjectionTight,
    /// The midpoint closure's worst case: its best centres cost 2.8229 times the optimum
    #[command(after_help = "\
Example:
  rkz generate closure-worst-case -o worst.json
  rkz solve worst.json --method fpt --bicriteria 0,1,2,3,4")]
    ClosureWorstCase {
        /// Decimals in each coordinate; the ratio is within 3e-N of (3 + √7)/2
        #[arg(long, value_name = "N", default_value_t = 6, value_parser = clap::value_parser!(u8).range(3..=8))]
        decimals: u8,
        /// The power of the distances; above 1, B is 0,1,2,3 and the ratio is near (1 + 4/√5)^z
        #[arg(short, default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_Z)))]
        z: u32,
    },
}

#[derive(clap::Args)]
struct HardnessArgs {
    /// Classes of the planted graph
    #[arg(long, value_name = "K", required_unless_present = "graph")]
    classes: Option<NonZeroUsize>,
    /// Vertices in each class, before the universal ones are added
    #[arg(long, value_name = "N", required_unless_present = "graph")]
    size: Option<NonZeroUsize>,
    /// Whether the planted graph has a multicoloured independent set
    #[arg(long, required_unless_present = "graph",
        value_parser = PossibleValuesParser::new(["yes", "no"]).map(|word| word == "yes"))]
    answer: Option<bool>,
    /// The chance of each edge beyond those that the answer needs
    #[arg(long, value_name = "P", default_value = "0.1", value_parser = options::real)]
    density: f64,
    /// Your own graph instead, in DIMACS edge format
    #[arg(long, value_name = "FILE", requires = "partition",
        conflicts_with_all = ["classes", "size", "answer", "density"])]
    graph: Option<PathBuf>,
    /// Its classes: a line of vertices for each class, or a line with a class for each vertex
    #[arg(long, value_name = "FILE", requires = "graph", conflicts_with = "classes")]
    partition: Option<PathBuf>,
    /// Which points may be centres; `all` is k-Center proper, and pads the graph to five classes
    #[arg(long, default_value = "vertices", value_parser = PossibleValuesParser::new(["vertices", "all"])
        .map(|word| if word == "all" { Candidates::All } else { Candidates::Vertices }))]
    candidates: Candidates,
    /// The q of the ℓq metric
    #[arg(long, value_name = "Q", default_value_t = 2)]
    q: u32,
    /// The worst balance of the code to accept; 0 asks for an exactly balanced one
    #[arg(long, value_name = "ETA", default_value = "1/60", value_parser = options::real)]
    eta: f64,
    /// Project at random to D dimensions (Johnson–Lindenstrauss; needs q = 2)
    #[arg(long, value_name = "D")]
    project: Option<usize>,
}

#[derive(clap::Args)]
struct MixtureArgs {
    /// Clients
    #[arg(long, value_name = "N", default_value = "1000")]
    points: NonZeroUsize,
    /// Draw this many separate candidates [default: the clients]
    #[arg(long, value_name = "N")]
    candidates: Option<NonZeroUsize>,
    /// Coordinates of each point
    #[arg(long, value_name = "D", default_value = "2")]
    dimension: NonZeroUsize,
    /// Clusters; their means lie between 0 and 100 on each axis
    #[arg(long, value_name = "N", default_value = "8")]
    clusters: NonZeroUsize,
    /// Each cluster's standard deviation on each axis
    #[arg(long, value_name = "S", default_value = "3", value_parser = options::real)]
    spread: f64,
    /// Groups
    #[arg(long, value_name = "N", default_value = "3")]
    groups: NonZeroUsize,
    /// Each group is about this many times as large as the next
    #[arg(long, value_name = "S", default_value = "3", value_parser = options::real)]
    skew: f64,
    #[command(flatten)]
    problem: Problem,
}

#[derive(clap::Args)]
struct Ties {
    /// Coincident points at each place
    #[arg(long, value_name = "N", default_value = "1")]
    copies: NonZeroUsize,
    /// Groups; the points are dealt to them in turn
    #[arg(long, value_name = "N", default_value = "2")]
    groups: NonZeroUsize,
    #[command(flatten)]
    problem: Problem,
}

#[derive(clap::Args)]
struct Problem {
    /// Centres to choose [default: 3, or every candidate if there are fewer]
    #[arg(short, value_name = "K")]
    k: Option<usize>,
    /// The power to which distances are raised
    #[arg(short, value_name = "Z", default_value_t = 1)]
    z: u32,
    /// l2, l1, linf, l3, l4, …
    #[arg(long, default_value = "l2")]
    metric: Metric,
    /// What a group pays
    #[arg(long, value_enum, default_value_t = Objective::Average)]
    objective: Objective,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Objective {
    /// The average over its members
    Average,
    /// The sum over its members
    Total,
    /// Each point is its own group: k-Center
    Radius,
}

/// An instance with what is known about it, for programs and for people.
struct Generated {
    instance: Instance,
    facts: Value,
    lines: Vec<String>,
}

pub(in crate::cli) fn run(args: Args, json: bool) -> Result<Status, CliError> {
    let missing = || CliError::Usage("name the file to write with -o FILE.json".to_owned());
    let path = args.output.ok_or_else(missing)?;
    let inputs: Vec<&Path> = match &args.kind {
        Kind::Hardness(kind) => {
            kind.graph.iter().chain(&kind.partition).map(AsRef::as_ref).collect()
        }
        _ => Vec::new(),
    };
    output::ensure_writable(&path, &inputs)?;
    let Generated { instance, facts, lines } = args.kind.generate(args.seed)?;
    output::write_with(&path, |file| write!(file, "{}", Json { instance: &instance, extra: &[] }))?;

    let (points, candidates) = (instance.client_count(), instance.candidate_count());
    let (groups, k, z) = (instance.groups().len(), instance.k(), instance.z());
    let dimension = instance.space().geometry().map_or(0, |space| space.clients().dimension());
    if json {
        let mut summary = json!({
            "file": path.to_string_lossy(), "points": points, "dimension": dimension,
            "candidates": candidates, "groups": groups, "k": k, "z": z,
        });
        for (key, value) in facts.as_object().into_iter().flatten() {
            summary[key] = value.clone();
        }
        output::print_json(&summary);
    } else {
        say!("wrote        {}", path.display());
        say!(
            "instance     points {points}, dimension {dimension}, candidates {candidates}, groups {groups}, k = {k}, z = {z}"
        );
        lines.iter().for_each(|line| say!("{line}"));
    }
    Ok(Status::Success)
}

impl Kind {
    fn generate(self, seed: u64) -> Result<Generated, CliError> {
        match self {
            Self::Hardness(args) => args.generate(seed),
            Self::Mixture(args) => args.generate(seed),
            Self::Grid { side, dimension, ties } => ties.generate(side.get(), dimension.get()),
            Self::Line { points, ties } => ties.generate(points.get(), 1),
            Self::ProjectionTight => describe_worst_case(&WorstCase::projection()),
            Self::ClosureWorstCase { decimals, z: z @ 2.. } => {
                describe_worst_case(&WorstCase::closure_for_powers(z, decimals.into()))
            }
            Self::ClosureWorstCase { decimals, .. } => {
                describe_worst_case(&WorstCase::closure(decimals))
            }
        }
    }
}

impl HardnessArgs {
    fn generate(self, seed: u64) -> Result<Generated, CliError> {
        let count = |value: Option<NonZeroUsize>| value.map_or(0, usize::from);
        let graph = match self.graph.zip(self.partition) {
            Some((graph, partition)) => dimacs::read(&graph, &partition)?,
            None => {
                let yes = self.answer == Some(true);
                Graph::planted(count(self.classes), count(self.size), yes, self.density, seed)?
            }
        };
        let Self { candidates, q, eta, project, .. } = self;
        let reduction =
            hardness::reduce(&graph, &hardness::Options { candidates, q, eta, project, seed })?;
        if reduction.no_at_least <= reduction.yes_at_most {
            note!(
                "warning: the projection closed the gap, so the optimum may not give the answer; raise --project"
            );
        }
        Ok(describe_reduction(&graph, self.answer.or_else(|| graph.answer()), reduction))
    }
}

fn describe_reduction(graph: &Graph, answer: Option<bool>, reduction: Reduction) -> Generated {
    let Reduction { instance, yes_at_most, no_at_least, code, stretch } = reduction;
    let answer = answer.map_or("unknown", |yes| if yes { "yes" } else { "no" });
    let (classes, vertices, edges) =
        (graph.classes().len(), graph.class_of().len(), graph.edges().len());
    let padding = if instance.k() > classes {
        format!(" (padded to {})", instance.k())
    } else {
        String::new()
    };
    let mut lines = vec![
        format!(
            "graph        classes {classes}{padding}, vertices {vertices}, edges between classes {edges}"
        ),
        format!("answer       {answer}"),
        format!("code         length {}, measured balance η = {}", code.length(), code.eta()),
    ];
    lines.extend(stretch.map(|(least, most)| {
        format!("projection   multiplies each distance by {least:.4} to {most:.4}")
    }));
    lines.push(format!("if yes       the optimal radius is at most {yes_at_most}"));
    lines.push(format!("if no        the optimal radius is at least {no_at_least}"));
    let facts = json!({
        "answer": answer, "yes_at_most": yes_at_most, "no_at_least": no_at_least,
        "code_length": code.length(), "eta": code.eta(), "stretch": stretch,
    });
    Generated { instance, facts, lines }
}

fn describe_worst_case(case: &WorstCase) -> Result<Generated, CliError> {
    let instance = case.instance()?;
    let line = |label, centers: &[usize]| {
        format!(
            "{label:<13}facilities {} at cost {}",
            centers.iter().join(","),
            instance.cost(centers)
        )
    };
    let lines = vec![line("B", &case.bicriteria), line("optimum", &case.optimum)];
    let facts = json!({ "bicriteria": case.bicriteria, "optimum": case.optimum });
    Ok(Generated { instance, facts, lines })
}

impl MixtureArgs {
    fn generate(self, seed: u64) -> Result<Generated, CliError> {
        let mixture = Mixture {
            points: self.points.get(),
            candidates: self.candidates.map(usize::from),
            dimension: self.dimension.get(),
            clusters: self.clusters.get(),
            groups: self.groups.get(),
            skew: self.skew,
            spread: self.spread,
        };
        self.problem.pose(mixture.draw(seed)?)
    }
}

impl Ties {
    fn generate(self, side: usize, dimension: usize) -> Result<Generated, CliError> {
        self.problem.pose(generate::grid(side, dimension, self.copies.get(), self.groups.get())?)
    }
}

impl Problem {
    fn pose(self, layout: Layout) -> Result<Generated, CliError> {
        let groups = match self.objective {
            Objective::Average => layout.groups.averaged()?,
            Objective::Total => layout.groups,
            Objective::Radius => Groups::singletons(layout.clients.len()),
        };
        let space = Space::points(layout.clients, layout.candidates, self.metric, Rounding::Exact)?;
        let k = self.k.unwrap_or(space.candidate_count().min(3));
        let instance = Instance::new(space, groups, k, self.z)?;
        Ok(Generated { instance, facts: Value::Null, lines: Vec::new() })
    }
}
