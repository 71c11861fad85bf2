//! Replays the inputs that the coverage-guided fuzzer starts from, and those that it once found.

#[path = "../fuzz/parsers.rs"]
mod parsers;

#[test]
fn no_kept_input_breaks_its_parser() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/inputs");
    for entry in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        println!("{name}");
        let parser = match name.split('-').next().unwrap() {
            "claim" => parsers::claim,
            "smt" => parsers::smt,
            "proof" => parsers::proof,
            "solution" => parsers::solution,
            "table" => parsers::table,
            "tsplib" => parsers::tsplib,
            "pmed" => parsers::pmed,
            "json" => parsers::json,
            other => panic!("no parser is called {other}"),
        };
        parser(&std::fs::read(entry.path()).unwrap());
    }
}
