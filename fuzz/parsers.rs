//! What the coverage-guided fuzzer asks of each parser. None may panic, and none may put the
//! input's control characters into an error message.

use std::fmt::Display;
use std::sync::LazyLock;

use rkz::certificate::solution::Certificate;
use rkz::claim::Claim;
use rkz::instance::Instance;
use rkz::read::{self, Format, Options};

/// Larger instances are not written out again, which would slow the fuzzer.
const MAX_REREAD: usize = 10_000;

/// The instance of `tests/samples/solution-v1.cert`, and its optimum.
static STREETS: LazyLock<Instance> = LazyLock::new(|| {
    let json = include_bytes!("../tests/samples/two-streets.json");
    read::from_bytes(json, &Options::default()).unwrap().instance
});
const STREETS_OPTIMUM: f64 = 20.0;

fn accepted<T>(result: Result<T, impl Display>) -> Option<T> {
    let is_harmful = |it: char| it.is_control() && !matches!(it, '\n' | '\t');
    result
        .map_err(|error| error.to_string())
        .inspect_err(|it| assert!(!it.contains(is_harmful), "{it:?}"))
        .ok()
}

pub fn claim(bytes: &[u8]) {
    accepted(Claim::parse("input", &String::from_utf8_lossy(bytes)));
}

pub fn smt(bytes: &[u8]) {
    accepted(rkz::fuzz::read_script(&String::from_utf8_lossy(bytes)));
}

pub fn proof(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    if text.contains("\ntheorem") {
        accepted(rkz::paper::check_theorem(&text));
    } else {
        accepted(rkz::check::proof::check(&text));
    }
}

/// No certificate may prove a bound above the optimum.
pub fn solution(bytes: &[u8]) {
    let Some(certificate) = accepted(String::from_utf8_lossy(bytes).parse::<Certificate>()) else {
        return;
    };
    assert!(certificate.to_string().parse::<Certificate>().is_ok());
    if let Some(verified) = accepted(rkz::check::solution::check(&STREETS, &certificate)) {
        assert!(verified.lower_bound() <= verified.cost());
        assert!(verified.lower_bound() <= STREETS_OPTIMUM || !verified.open().is_empty());
    }
}

/// Each layout, and the options that name columns. With no format, this also reaches gzip and xlsx.
pub fn table(bytes: &[u8]) {
    for format in [None, Some(Format::Matrix), Some(Format::Pairs)] {
        instance(bytes, |options| options.format = format);
    }
    instance(bytes, |options| {
        (options.groups, options.weight) = (vec!["1".to_owned()], Some("2".to_owned()));
        (options.standardize, options.drop_missing) = (true, true);
    });
}

pub fn tsplib(bytes: &[u8]) {
    instance(bytes, |options| options.format = Some(Format::Tsplib));
}

pub fn pmed(bytes: &[u8]) {
    instance(bytes, |options| options.format = Some(Format::Pmed));
}

pub fn json(bytes: &[u8]) {
    instance(bytes, |options| options.format = Some(Format::Json));
}

/// Whatever is read must come back the same from its JSON.
fn instance(bytes: &[u8], set: impl FnOnce(&mut Options)) {
    let mut options = Options::default();
    options.k = Some(1);
    set(&mut options);
    let Some(data) = accepted(read::from_bytes(bytes, &options)) else { return };
    if data.instance.client_count() * data.instance.candidate_count() <= MAX_REREAD {
        let json = read::to_json(&data.instance);
        let again = read::from_bytes(json.as_bytes(), &Options::default());
        let again = again.unwrap_or_else(|error| panic!("{error}\n{json}")).instance;
        assert_eq!(read::to_json(&again), json);
    }
}
