//! Verified centres as text and as JSON.

use std::path::Path;

use itertools::Itertools;
use serde_json::{Value, json};

use super::{assignments, sites};
use crate::check::solution::{OPTIMALITY_GAP, Verified};
use crate::instance::Rounding;
use crate::numbers::{at_least, counted, number, percent};
use crate::read::{Data, printable};

/// Longer tables are cut to this many rows in the text.
const MAX_ROWS: usize = 20;
/// Longer lists of columns are abridged.
const MAX_NAMES: usize = 40;
/// With more coordinates than this, centres are shown without them.
const MAX_COORDINATES: usize = 6;

/// Prints a labelled line.
pub(in crate::cli) fn field(label: &str, text: impl std::fmt::Display) {
    say!("{label:<13}{text}");
}

/// Prints what was read, and the problem that it states.
pub(in crate::cli) fn print_data(path: &Path, data: &Data) {
    let instance = &data.instance;
    let sizes = [
        counted(instance.client_count(), "point"),
        counted(instance.candidate_count(), "candidate"),
        counted(instance.groups().len(), "group"),
    ];
    field("Data", format_args!("{}: {}", path.display(), sizes.join(", ")));
    for (position, note) in data.notes.iter().enumerate() {
        field(if position == 0 { "Read as" } else { "" }, note);
    }
    let unused = data
        .unused_columns
        .iter()
        .filter(|&it| Some(it) != data.name_column.as_ref())
        .cloned()
        .collect_vec();
    let naming = Vec::from_iter(data.name_column.clone());
    for (label, names) in
        [("Coordinates", &data.columns), ("Named by", &naming), ("Not used", &unused)]
    {
        if !names.is_empty() {
            field(label, printable(&abridged(names)));
        }
    }
    let distances = match instance.space().geometry().map(|it| (it.metric(), it.rounding())) {
        Some((metric, Rounding::Exact)) => format!("metric {metric}"),
        Some((metric, rounding)) => format!("metric {metric}, rounded ({rounding})"),
        None => "distances from the file".to_owned(),
    };
    let objective = data.objective.map(|it| format!(", objective {it}")).unwrap_or_default();
    field(
        "Problem",
        format_args!("k = {}, z = {}, {distances}{objective}", instance.k(), instance.z()),
    );
}

/// Prints the centres, the groups, the cost, the lower bound and the gap.
pub(in crate::cli) fn print_result(data: &Data, verified: &Verified) {
    say!();
    print_centers(data, verified.centers());
    say!();
    print_groups(data, verified);
    say!();
    field("Centres", verified.centers().iter().join(","));
    if let Some(names) = sites::names(data, verified.centers()) {
        field("Names", printable(&names.join(name_separator(&names))));
    }
    field("Cost", with_unit(data, number(verified.cost())));
    let scope = scope(verified);
    field(
        "Lower bound",
        format_args!("{} (checked{scope})", with_unit(data, at_least(verified.lower_bound()))),
    );
    match verified.is_optimal() {
        true if verified.gap() == 0.0 => field("Gap", "none: optimal"),
        true => field("Gap", format_args!("optimal, to within {OPTIMALITY_GAP:e} of the cost")),
        false => field("Gap", format_args!("at most {} of the cost", percent(verified.gap()))),
    }
}

/// A cost with its unit, if it has one.
pub(super) fn with_unit(data: &Data, cost: String) -> String {
    [Some(cost), data.unit()].into_iter().flatten().join(" ")
}

/// Positions, and then the names if there are any.
pub(in crate::cli) fn named_centers(data: &Data, centers: &[usize]) -> String {
    let names = sites::names(data, centers)
        .map(|names| format!(" ({})", printable(&names.join(name_separator(&names)))));
    format!("{}{}", centers.iter().join(","), names.unwrap_or_default())
}

fn name_separator(names: &[&str]) -> &'static str {
    if names.iter().any(|name| name.contains(',')) { "; " } else { ", " }
}

/// All the names, or the first and the last of very many.
pub(super) fn abridged(names: &[String]) -> String {
    match names {
        [a, b, c, .., y, z] if names.len() > MAX_NAMES => {
            format!("{a}, {b}, {c}, …, {y}, {z} ({} in all)", names.len())
        }
        _ => names.join(", "),
    }
}

/// What "the optimum" ranges over, if some centres must be open.
pub(super) fn scope(verified: &Verified) -> String {
    match verified.open() {
        [] => String::new(),
        open => format!(", among the choices that hold {}", open.iter().join(",")),
    }
}

/// The object that `--json` prints. Commands add their own keys to it.
pub(in crate::cli) fn to_json(data: &Data, verified: &Verified) -> Value {
    let instance = &data.instance;
    let groups = instance.groups().iter().zip(verified.group_costs()).map(|(group, cost)| {
        json!({ "name": group.name(), "cost": cost, "size": group.members().len() })
    });
    let mut object = json!({
        "centers": verified.centers(),
        "cost": verified.cost(),
        "lower_bound": verified.lower_bound(),
        "gap": verified.gap(),
        "optimal": verified.is_optimal(),
        "worst_group": instance.groups().get(worst_group(verified)).name(),
        "groups": groups.collect_vec(),
        "k": instance.k(),
        "z": instance.z(),
        "open": verified.open(),
        "points": instance.client_count(),
        "candidates": instance.candidate_count(),
        "columns": data.columns,
        "warnings": data.warnings,
        "format": data.format,
        "metric": instance.space().geometry().map(|it| it.metric().to_string()),
        "unit": data.unit(),
        "read_as": data.notes,
    });
    if let Some(names) = sites::names(data, verified.centers()) {
        object["center_names"] = names.into();
    }
    if !data.candidate_lines.is_empty() {
        let lines = verified.centers().iter().map(|&center| data.candidate_lines[center]);
        object["center_lines"] = lines.collect();
    }
    object
}

fn worst_group(verified: &Verified) -> usize {
    verified.group_costs().iter().position(|&cost| cost == verified.cost()).unwrap_or(0)
}

fn print_centers(data: &Data, centers: &[usize]) {
    let served = assignments::nearest(&data.instance, centers).into_iter().flatten().counts();
    let points = data.instance.space().geometry().map(|geometry| geometry.candidates());
    let points = points.filter(|points| points.dimension() <= MAX_COORDINATES);
    let mut header = vec!["centre".to_owned()];
    header.extend((!data.candidate_names.is_empty()).then(|| "name".to_owned()));
    let left = header.len();
    header.extend((!data.candidate_lines.is_empty()).then(|| "line".to_owned()));
    header.push("points".to_owned());
    header.extend((0..points.map_or(0, |points| points.dimension())).map(|axis| {
        data.columns.get(axis).map_or_else(|| format!("x{}", axis + 1), |name| printable(name))
    }));
    let rows = centers.iter().map(|&center| {
        let mut row = vec![center.to_string()];
        row.extend(data.candidate_names.get(center).map(|name| printable(name)));
        row.extend(data.candidate_lines.get(center).map(usize::to_string));
        row.push(served.get(&center).unwrap_or(&0).to_string());
        row.extend(points.iter().flat_map(|points| points.point(center)).map(|&x| number(x)));
        row
    });
    print_table(header, rows.take(MAX_ROWS).collect(), left);
    if centers.len() > MAX_ROWS {
        say!("  and {} more", centers.len() - MAX_ROWS);
    }
}

fn print_groups(data: &Data, verified: &Verified) {
    let (groups, costs, worst) =
        (data.instance.groups(), verified.group_costs(), worst_group(verified));
    let mut shown = (0..groups.len()).collect_vec();
    if shown.len() > MAX_ROWS {
        shown.sort_by(|&a, &b| costs[b].total_cmp(&costs[a]));
        shown.truncate(MAX_ROWS);
    }
    let rows = shown.into_iter().map(|position| {
        let (group, mark) = (groups.get(position), if position == worst { "worst" } else { "" });
        let size = group.members().len().to_string();
        vec![printable(&group.name()), size, number(costs[position]), mark.to_owned()]
    });
    print_table(["group", "size", "cost", ""].map(str::to_owned).to_vec(), rows.collect(), 1);
    if groups.len() > MAX_ROWS {
        say!("  and {} more that cost no more; --json lists them", groups.len() - MAX_ROWS);
    }
}

/// The first `left` columns are set to the left, the others to the right.
fn print_table(header: Vec<String>, mut rows: Vec<Vec<String>>, left: usize) {
    // Padding to a width past 65,535 panics, and long before that it helps nobody.
    const MAX_WIDTH: usize = 60;
    rows.insert(0, header);
    let width = |column: usize| {
        rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(MAX_WIDTH)
    };
    for row in &rows {
        let mut cells = row.iter().enumerate().map(|(column, cell)| match column < left {
            true => format!("{cell:<0$}", width(column)),
            false => format!("{cell:>0$}", width(column)),
        });
        say!("  {}", cells.join("  ").trim_end());
    }
}
