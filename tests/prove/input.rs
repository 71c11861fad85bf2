//! Claims as people save them, and claims that are wrong or absurd.

use super::*;

#[test]
fn a_claim_reads_the_same_however_it_is_saved() {
    let clean =
        "# a note\nvar x in [-1, 1]\nassume x >= -1/2\nassume x <= 1e-1\nminimize x - x^2\n";
    let utf16 = |text: &str| {
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>()
    };
    let pasted =
        clean.replace(">=", "≥").replace("<=", "≤").replace('-', "−").replace(' ', "\u{a0}");
    let run = |bytes: &[u8]| {
        let folder = Folder::new();
        let result =
            folder.write("a.claim", bytes).rkz("prove a.claim --json -o a.cert").exits(0).json();
        folder.rkz("check a.cert").exits(0);
        result
    };
    let expected = run(clean.as_bytes());
    assert_encloses(&expected, "-0.75", 12);
    for text in [
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        format!("\u{feff}{clean}"),
        clean.replace(' ', "\t"),
        clean.trim_end().to_owned(),
        pasted,
    ] {
        assert_eq!(run(text.as_bytes()), expected, "{text:?}");
        assert_eq!(run(&utf16(&text)), expected, "{text:?}");
    }
}

#[test]
fn errors_name_the_place_and_show_the_line() {
    prove("var x in [0, 1]; show x ≤ y", "")
        .exits(2)
        .says("a.claim:2:10: `y` is not defined above this line\n    show x ≤ y\n             ^");
    for (claim, message) in [
        ("var y in [0, -1]; show y <= 1", "1:5: the range of `y` is reversed"),
        ("var y in [sqrt(3), sqrt(2)]; show y <= 1", "is reversed"),
        ("var y in [0, 1/0]; show y <= 1", "are undefined"),
        ("var x in [0, 1]; var x in [0, 1]; show x <= 1", "2:5: `x` is already defined"),
        ("var x in [0, 1]; const c = x - x; show c <= 1", "2:11: a `const` cannot depend"),
        ("var x in [0, 1]; var y in [0, x]; show y <= 1", "a range cannot depend"),
        ("var x in [0, 1]; show 2x <= 1", "2:7: expected an operator"),
        ("var x in [0, 1]; show x² <= 1", "write a power with `^`"),
        ("var x in [0, 1]; show sqrt(x, x) <= 1", "exactly one argument"),
        ("var x in [0, 1]; show x <= 1.2.3", "not a number"),
        ("var x in [0, 1]; show x <= 1; assume x >= 2", "3:1: the goal must be the last"),
        ("var x in [0, 1] # \rassume x >= 2; show x <= 1", "unexpected character '\\r'"),
        ("let x\u{3164} = 1", "unexpected character"),
        ("", "there is no goal"),
        ("var x in [0, 1]; show sec(x) <= 1", "`sec` is not a function"),
        ("var x in [0, 1]; show x(1 - x) <= 1", "2:7: expected an operator; a product needs `*`"),
        ("var x in [0, 1]; show 2exp(x) <= 9", "a product needs `*`"),
        ("var x in [0, 1]; show x <= 1; show x >= 0", "join them with `and`"),
        ("var n in Z; show n^2 >= n", "variables are real"),
        ("var integer n in [0, 9]; show n^2 >= n", "variables are real"),
        ("var x in [0, 1]; show forall y, x <= y", "there are no quantifiers"),
        ("var x in [0, 1]; show ∃ y", "there are no quantifiers"),
        ("var x in [inf, 1]; show x <= 1", "infinity can only be an end"),
        ("var x in [0, 1]; show x <= inf", "infinity can only be an end"),
        ("var x in [1, 2]; show log(x, 2) <= 1", "`log` is natural"),
        ("var x, y in [0, 1]; show x != y != 2", "ambiguous"),
        ("var x in [-1, 1]; show x^log(exp(2)) >= 0", "may be an integer"),
        ("let f(t) = f(t); show f(1) <= 1", "`f` is not a function"),
        ("let f(t) = t + u; show 1 <= 1", "1:16: `u` is not defined"),
        ("let f(t) = t; show f(1, 2) <= 1", "exactly one argument"),
        ("var x in [0, 1]; let y = (x + 1; show y <= 2", "2:15: expected an operator or `)`"),
        ("var x in [0, 1]; let y = x; + 1; show y <= 2", "end its line with the operator"),
    ] {
        prove(claim, "").exits(2).says(message);
    }
    Folder::new().rkz("prove missing.claim").exits(2).says("cannot read missing.claim");
}

#[test]
fn absurd_claims_name_a_limit() {
    let lets = |first: &str, count: usize| {
        (0..count).fold(first.to_owned(), |text, i| text + &format!("; let a{} = a{i}*a{i}", i + 1))
    };
    for claim in [
        format!("show {}1{} <= 1", "(".repeat(100_000), ")".repeat(100_000)),
        format!("show {}1 <= 1", "-".repeat(100_000)),
        format!("show {}1 <= 1", "1^".repeat(100_000)),
        format!("show {}1 <= 1", "not ".repeat(100_000)),
        (0..60).fold("let f0(t) = t".to_owned(), |text, i| {
            text + &format!("; let f{}(t) = f{i}(t) + f{i}(t)", i + 1)
        }),
        format!("show {}1 <= 1", "1 + ".repeat(300_000)),
        format!("show {} <= 1", "9".repeat(200_000)),
        "show 1e999999999999 <= 1".to_owned(),
        "var x in [0, 1]; show x^99999999999999999999 <= 1".to_owned(),
        "show (9^9999)^9999 <= 1".to_owned(),
        lets("let a0 = 3", 100) + "; show a100 <= 1",
        (0..1000).map(|i| format!("var x{i} in [0, 1]; ")).collect::<String>() + "show 0 <= 1",
    ] {
        prove(&claim, "").exits(2).says("limit of");
        check(&format!(
            "rkz proof 1\nclaim\n{}\nend claim\nprecision 64\ntree goal 0\nrange\nend\n",
            claim.replace("; ", "\n")
        ))
        .exits(2)
        .says("limit of");
    }
    // Written out, this has 2⁵⁰⁰ factors.
    prove(&(lets("var a0 in [-1, 0.5]", 500) + "; show a500 <= 1"), "").exits(0);
    prove(&(lets("var a0 in [0, 1.5]", 500) + "; show a500 <= 2"), "--max-boxes 2000").exits(1);
}

#[test]
fn files_are_written_only_where_asked() {
    let folder = Folder::new();
    folder.write("a.claim", "show 1 < 2\n").rkz("prove a.claim").exits(0);
    folder.rkz("prove a.claim -o a.claim").exits(2).says("is an input");
    folder.rkz("prove a.claim -o no/such.cert").exits(2).says("cannot write no/such.cert");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
    assert_eq!(folder.read("a.claim"), "show 1 < 2\n");
}

#[test]
fn each_command_has_an_example_and_completions() {
    let folder = Folder::new();
    let script = folder.rkz("completions bash").exits(0).stdout;
    for command in
        "certify prove check audit export solve evaluate coreset generate fuzz plot completions"
            .split(' ')
    {
        folder.rkz(&format!("{command} --help")).exits(0).says("Example");
        assert!(script.contains(command));
    }
}
