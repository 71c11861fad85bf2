//! `rkz generate`, the hardness reduction and the worst cases.

mod common;

use common::Folder;
use itertools::Itertools;
use rkz::instance::Instance;
use rkz::paper::hardness::{Code, Graph, Options, reduce};
use rkz::paper::worst_case::WorstCase;
use rkz::{read, solve};
use serde_json::Value;

fn generate(folder: &Folder, arguments: &str) -> (Value, Instance) {
    let facts = folder.rkz(&format!("generate {arguments} -o out.json --json")).exits(0).json();
    (facts, read::from_path(folder.path("out.json"), &read::Options::default()).unwrap().instance)
}

fn best_of(instance: &Instance, candidates: impl IntoIterator<Item = usize>) -> f64 {
    let subsets = candidates.into_iter().combinations(instance.k());
    subsets.map(|centers| instance.cost(&centers)).fold(f64::INFINITY, f64::min)
}

fn optimum(instance: &Instance) -> f64 {
    best_of(instance, 0..instance.candidate_count())
}

fn radii(facts: &Value) -> (f64, f64) {
    (facts["yes_at_most"].as_f64().unwrap(), facts["no_at_least"].as_f64().unwrap())
}

#[test]
fn the_optimum_lies_on_the_side_of_the_gap_that_the_answer_says() {
    let folder = Folder::new();
    for (classes, size, q) in [(2, 1, 2), (3, 3, 1), (3, 4, 2), (4, 2, 3)] {
        for answer in ["yes", "no"] {
            let arguments =
                format!("hardness --classes {classes} --size {size} --answer {answer} --q {q}");
            let (facts, instance) = generate(&folder, &arguments);
            let ((yes, no), radius) = (radii(&facts), optimum(&instance));
            assert!((no / yes).powi(q) >= 1.4);
            let holds = if answer == "yes" { radius <= yes + 1e-12 } else { radius >= no - 1e-12 };
            assert!(holds, "{arguments}: {radius} against {yes} and {no}");
        }
    }
}

#[test]
fn with_every_point_a_candidate_the_graph_is_padded() {
    let (facts, instance) =
        generate(&Folder::new(), "hardness --classes 3 --size 2 --answer no --candidates all");
    // Six vertices, two more for the new classes, and three universal ones in each of five.
    let is_vertex = |point: &[f64]| point.iter().sum::<f64>() == 4.0;
    let points = instance.space().geometry().unwrap().clients();
    assert_eq!(points.iter().filter(|point| is_vertex(point)).count(), 6 + 2 + 15);
    assert_eq!((instance.k(), instance.candidate_count()), (5, instance.client_count()));
    assert_eq!(facts["code_length"], 8);
}

/// K₃, with each vertex its own class, has no multicoloured independent set, and each of its
/// vertices is universal. The printed proof puts the optimum at 3t/2 = 6 or more.
#[test]
fn the_printed_reduction_has_no_gap_when_edge_points_are_candidates() {
    let words = [0b0101_u32, 0b0011, 0b0110];
    let vertex = |i: usize| words[i] << (4 * i);
    let complement = |i: usize| (!words[i] & 0b1111) << (4 * i);
    let edge = |i, j| complement(i) | complement(j);
    let points = [vertex(0), vertex(1), vertex(2), edge(0, 1), edge(0, 2), edge(1, 2)];
    let radius = |centers: &[u32]| {
        let nearest =
            |point: &u32| centers.iter().map(|center| (center ^ point).count_ones()).min();
        points.iter().filter_map(nearest).max().unwrap()
    };
    assert_eq!(radius(&[vertex(0), edge(0, 1)]), 4);
    assert_eq!(radius(&points[..3]), 6);
}

#[test]
fn codes_are_as_balanced_as_they_say_on_every_pair() {
    for (words, eta, length) in [(3, 0.05, 4), (100, 0.0, 128), (600, 0.09, 514)] {
        let code = Code::balanced(words, eta, 7).unwrap();
        assert_eq!(code.length(), length);
        let mut all = Vec::from_iter((0..words).map(|word| code.word(word).collect_vec()));
        all.push(vec![false; length]);
        let distance = |[a, b]: [&Vec<bool>; 2]| a.iter().zip(b).filter(|(x, y)| x != y).count();
        let off = |distance: usize| (2 * distance).abs_diff(length) as f64 / (2 * length) as f64;
        let worst = all.iter().array_combinations().map(distance).map(off).fold(0.0, f64::max);
        assert!(worst == code.eta() && worst <= eta, "{worst} against {}", code.eta());
    }
}

#[test]
fn the_radii_allow_for_a_code_that_is_not_exactly_balanced() {
    let class_of = [vec![0; 600], vec![1, 2]].concat();
    let mut options = Options::default();
    (options.eta, options.q) = (0.09, 1);
    let reduced =
        |edges: Vec<_>| reduce(&Graph::new(class_of.clone(), edges).unwrap(), &options).unwrap();
    let yes = reduced((1..600).map(|vertex| (vertex, 600)).collect());
    assert!(yes.code.eta() > 0.0 && yes.yes_at_most < yes.no_at_least);
    assert!(yes.instance.cost(&[0, 600, 601]) <= yes.yes_at_most);
    // Any other choice holds an edge, whose point none of the three is near.
    let far = |vertex: &usize| yes.instance.cost(&[*vertex, 600, 601]) >= yes.no_at_least;
    assert_eq!((0..600).step_by(30).filter(far).count(), 19);
}

#[test]
fn planted_graphs_have_the_answer_that_was_asked_for() {
    for (classes, size, seed) in itertools::iproduct!(2..7, 1..7, 0..4) {
        for answer in [true, false] {
            let graph = Graph::planted(classes, size, answer, 0.3 * seed as f64, seed).unwrap();
            assert_eq!(graph.answer(), Some(answer), "{graph:?}");
        }
    }
}

#[test]
fn a_projection_is_measured_and_folded_into_the_radii() {
    let (folder, graph) = (Folder::new(), "hardness --classes 3 --size 8 --answer no");
    let (before, original) = generate(&folder, graph);
    let (after, projected) = generate(&folder, &format!("{graph} --project 46"));
    let pairs = (0..original.client_count()).cartesian_product(0..original.candidate_count());
    let factors = pairs
        .filter(|(p, f)| p != f)
        .map(|(p, f)| projected.distance(p, f) / original.distance(p, f));
    let (least, most) = factors.minmax().into_option().unwrap();
    let ((yes, no), (old_yes, old_no)) = (radii(&after), radii(&before));
    assert_eq!(after["dimension"], 46);
    assert!((1.0..1.000001).contains(&(yes / (old_yes * most))));
    assert!((1.0..1.000001).contains(&(old_no * least / no)));
    assert!(optimum(&projected) >= no);
    folder
        .rkz(&format!("generate {graph} --project 3 -o out.json"))
        .exits(0)
        .says("closed the gap");
}

/// A path 1–3–2–4 between the classes {1, 2} and {3, 4}, which leaves 1 and 4 independent.
const PATH: &str = "c a path\np edge 4 4\ne 1 3\ne 3 2\ne 2 4\ne 1 2\n";
const OWN_GRAPH: &str = "hardness --graph g.col --partition classes.txt";

#[test]
fn a_users_graph_is_read_with_its_partition_in_any_form() {
    let folder = Folder::new();
    folder.write("g.col", PATH).write("classes.txt", "1 2\n3 4\n");
    let expected = generate(&folder, OWN_GRAPH);
    assert_eq!(expected.0["answer"], "yes");
    assert!(optimum(&expected.1) <= radii(&expected.0).0);
    folder.write("g.col", format!("\u{feff}{}", PATH.replace('\n', "\r\n")));
    for partition in
        ["0\n0\n1\n1", "# by vertex\n2,a\n1,a\n\n4,c\n3,c\n", "c two classes\r2\t1\r4 3\r"]
    {
        assert_eq!(
            generate(folder.write("classes.txt", partition), OWN_GRAPH),
            expected,
            "{partition}"
        );
    }
    let (facts, instance) =
        generate(folder.write("g.col", PATH.replace("e 1 2", "e 1 4")), OWN_GRAPH);
    assert_eq!(facts["answer"], "no");
    assert!(optimum(&instance) >= radii(&facts).1);
}

#[test]
fn loops_are_left_out() {
    let folder = Folder::new();
    folder.write("classes.txt", "1\n2 3\n");
    let expected = generate(folder.write("g.col", "p edge 3 1\ne 1 2\n"), OWN_GRAPH);
    for graph in ["p edge 3 4\ne 1 2\ne 2 1\ne 3 3\ne 3 3\n", "p edge 3 3\ne 1 2\ne 3 3\n"] {
        assert_eq!(generate(folder.write("g.col", graph), OWN_GRAPH), expected);
    }
}

#[test]
fn a_faulty_graph_is_refused_with_its_place() {
    let folder = Folder::new();
    for (graph, partition, cause) in [
        ("", "1", "g.col: there is no `p edge` line"),
        ("e 1 2", "1", "g.col, line 1: expected `p edge"),
        ("p edge 2 1\ne 1 3", "1\n2", "g.col, line 2: \"3\" is not a vertex"),
        ("p edge 2 1\ne 0 1", "1\n2", "they run from 1 to 2"),
        ("p edge 3 3\ne 1 2", "1 2 3", "3 edges are announced, but 1 follow"),
        ("p edge 99999999 0", "1", "from 1 to 20000 vertices"),
        (PATH, "1 2\n2 3 4", "classes.txt, line 2: vertex 2 is listed twice"),
        (PATH, "1 2\n3", "classes.txt: vertex 4 is in no class"),
    ] {
        folder.write("g.col", graph).write("classes.txt", partition);
        folder.rkz(&format!("generate {OWN_GRAPH} -o out.json")).exits(2).says(cause);
    }
    folder.rkz(&format!("generate {OWN_GRAPH} -o g.col")).exits(2).says("is an input");
    assert!(!folder.path("out.json").exists());
}

#[test]
fn impossible_requests_are_refused() {
    let folder = Folder::new();
    for (arguments, cause) in [
        ("hardness --classes 1 --size 3 --answer no", "one class"),
        ("hardness --classes 3 --size 0 --answer no", "--size"),
        ("hardness --classes 3 --size 99999999999 --answer no", "20000 vertices"),
        ("hardness --classes 5 --size 500 --answer no", "coordinates"),
        ("hardness --classes 3 --size 2 --answer no --q 0", "l0"),
        ("hardness --classes 3 --size 2 --answer no --eta 0.1", "below 0.1"),
        ("hardness --classes 3 --size 2 --answer no --density 2", "between 0 and 1"),
        ("hardness --classes 3 --size 2 --answer no --q 1 --project 5", "q = 2"),
        ("hardness --classes 3 --size 2 --answer no --project 13", "instance's 12"),
        ("mixture --points 2 --groups 3", "cannot fill"),
        ("mixture --skew 0.5", "at least 1"),
        ("mixture --points 5 -k 6", "k is 6"),
        ("grid --side 1000 --dimension 9", "limit"),
        ("grid --side 10000", "limit of 2 GB"),
        ("mixture --points 9000000 --groups 9000000", "limit of 2 GB"),
    ] {
        folder.rkz(&format!("generate {arguments} -o out.json")).exits(2).says(cause);
    }
    folder.rkz("generate grid").exits(2).says("-o FILE");
    assert!(!folder.path("out.json").exists());
}

#[test]
fn a_mixture_has_skewed_groups_and_follows_its_seed() {
    let (folder, arguments) =
        (Folder::new(), "mixture --points 2100 --candidates 40 --skew 4 -k 5 -z 2");
    let (_, instance) = generate(&folder, arguments);
    assert_eq!(
        (instance.client_count(), instance.candidate_count(), instance.k(), instance.z()),
        (2100, 40, 5, 2)
    );
    for (group, expected) in instance.groups().iter().zip_eq([1600.0, 400.0, 100.0]) {
        assert!((group.members().len() as f64 / expected - 1.0).abs() < 0.3);
        assert!((group.total_weight() - 1.0).abs() < 1e-9);
    }
    assert_eq!(generate(&folder, arguments).1, instance);
    assert_ne!(generate(&folder, &format!("{arguments} --seed 1")).1, instance);
}

#[test]
fn grids_and_lines_have_their_known_optima() {
    let folder = Folder::new();
    let (_, grid) =
        generate(&folder, "grid --side 3 -k 1 --groups 1 --objective total --metric l1");
    assert_eq!((grid.client_count(), optimum(&grid)), (9, 12.0));
    let (_, line) = generate(&folder, "line --points 10 --copies 2 -k 2 --objective radius");
    assert_eq!((line.client_count(), optimum(&line)), (20, 2.0));
}

#[test]
fn the_projection_lemma_is_tight_and_the_closure_mends_it() {
    let (facts, instance) = generate(&Folder::new(), "projection-tight");
    assert_eq!(facts["bicriteria"], serde_json::json!([0, 1]));
    assert_eq!(
        (optimum(&instance), instance.cost(&[0, 1]), best_of(&instance, [0, 1])),
        (1.0, 1.0, 3.0)
    );
    assert_eq!(best_of(&instance, solve::closure(&instance, &[0, 1])), 1.0);
}

#[test]
fn the_closures_worst_case_approaches_its_guarantee() {
    for decimals in 3..=12 {
        let case = WorstCase::closure(decimals);
        let instance = case.instance().unwrap();
        assert_eq!(
            [optimum(&instance), instance.cost(&case.optimum), instance.cost(&case.bicriteria)],
            [1.0; 3]
        );
        let shortfall = (3.0 + 7f64.sqrt()) / 2.0
            - best_of(&instance, solve::closure(&instance, &case.bicriteria));
        assert!(
            (0.0..3.0 * 0.1f64.powi(decimals.into())).contains(&shortfall),
            "{decimals}: {shortfall}"
        );
    }
    let folder = Folder::new();
    generate(&folder, "closure-worst-case");
    let solved =
        folder.rkz("solve out.json --method fpt --bicriteria 0,1,2,3,4 --json").exits(0).json();
    assert!((solved["cost"].as_f64().unwrap() - 2.822873).abs() < 1e-9);
}
