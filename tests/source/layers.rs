//! Which module may use which.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::{Table, code, files, paths, root};

type Module = Vec<String>;

fn module(file: &Path) -> Module {
    let relative = file.strip_prefix(root().join("src")).unwrap_or(file).with_extension("");
    let names = relative.iter().map(|it| it.to_string_lossy().into_owned());
    names.filter(|name| name != "mod").collect()
}

fn sources() -> Vec<PathBuf> {
    let all = files(&root().join("src"), "rs").into_iter();
    all.filter(|file| module(file) != ["lib"] && module(file) != ["main"]).collect()
}

/// Every path in the code that starts with `crate` or `super`, in full and with braces opened.
fn mentions(own: &[String], code: &str) -> BTreeSet<Module> {
    let spaced = ["::", "{", "}", ","]
        .iter()
        .fold(code.to_owned(), |it, sign| it.replace(sign, &format!(" {sign} ")));
    let spaced = spaced.replace("pub(in crate ", "pub(in ");
    let is_kept = |it: char| it.is_alphanumeric() || "_:{},".contains(it);
    let (mut found, mut prefixes, mut path) = (BTreeSet::new(), Vec::new(), None::<Module>);
    for (before, word) in
        spaced.split(|it| !is_kept(it)).filter(|it| !it.is_empty()).tuple_windows()
    {
        match (word, path.as_mut()) {
            ("::", _) => {}
            ("{", _) => prefixes.push(path.take().filter(|_| before == "::")),
            ("super", Some(path)) if before == "::" => drop(path.pop()),
            (_, Some(path)) if before == "::" => path.push(word.to_owned()),
            _ => {
                found.extend(path.take());
                path = match word {
                    "}" => prefixes.pop().and(None),
                    "," => None,
                    "crate" => Some(Vec::new()),
                    "super" => Some(own[..own.len() - 1].to_vec()),
                    _ => prefixes
                        .last()
                        .cloned()
                        .flatten()
                        .map(|it: Module| [it, vec![word.to_owned()]].concat()),
                };
            }
        }
    }
    found.into_iter().chain(path).filter(|path| !path.is_empty()).collect()
}

fn imports(file: &Path) -> BTreeSet<Module> {
    let code = code(file).join("\n").replace("pub(super)", "").replace("pub(crate)", "");
    mentions(&module(file), &format!("start {code}"))
}

#[test]
fn paths_are_found_in_every_spelling() {
    let code = "use crate::{a::{self, B}, c}; fn f() { super::super::d::g(1, x); } use super::E;";
    let found = mentions(&["m", "n"].map(str::to_owned), code);
    let found = found.iter().map(|path| path.join("::")).collect_vec();
    assert_eq!(found, ["a::B", "a::self", "c", "d::g", "m::E"]);
}

#[test]
fn imports_point_down_the_table() {
    let Table { page, rows } = Table::with_head("| Module | Job |");
    let listed = rows.iter().enumerate().flat_map(|(level, row)| {
        paths(row, 1).into_iter().map(move |path| (module(Path::new(path)).remove(0), level))
    });
    let levels: BTreeMap<_, _> = listed.collect();
    let level = |name: String| {
        *levels.get(&name).unwrap_or_else(|| panic!("{page:?} does not list `{name}`"))
    };
    let mut sideways = BTreeSet::new();
    for file in sources() {
        let own = module(&file).remove(0);
        for used in
            imports(&file).into_iter().map(|mut path| path.remove(0)).filter(|it| *it != own)
        {
            let [from, to] = [own.clone(), used.clone()].map(&level);
            assert!(from <= to, "{file:?} uses `{used}`, which stands above it in {page:?}");
            assert!(
                !sideways.contains(&(used.clone(), own.clone())),
                "`{own}` and `{used}` use each other"
            );
            sideways.insert((own.clone(), used));
        }
    }
}

#[test]
fn trusted_code_uses_only_trusted_code_and_nothing_unsafe() {
    let table = Table::trusted();
    let trusted =
        table.rows.iter().flat_map(|row| paths(row, 2)).map(|it| root().join("src").join(it));
    let (trusted, modules): (Vec<_>, Vec<_>) = trusted.map(|it| (it.clone(), module(&it))).unzip();
    assert!(modules.contains(&vec!["check".to_owned(), "proof".to_owned()]));
    for file in trusted.iter().flat_map(|path| files(path, "rs")) {
        for path in imports(&file) {
            let is_trusted = modules.iter().any(|it| path.starts_with(it) || it.starts_with(&path));
            assert!(is_trusted, "{file:?} uses `{}`, which is not trusted", path.join("::"));
        }
        assert!(!code(&file).iter().any(|line| line.contains("unsafe ")), "{file:?}");
    }
}
