//! `rkz certify`. The expected values come from floating-point search and from closed forms.

use rug::Float;

use super::*;

fn certify(flags: &str) -> Run {
    Folder::new().rkz(&format!("certify {flags}"))
}

/// In Case 2 the maximum has b′ on both circles and p on r = β. This finds its angle.
fn case_2(alpha: f64, beta: f64) -> f64 {
    let x = 1.0 - alpha * alpha / 2.0;
    let ratio = |angle: f64| {
        let (px, py) = (beta * angle.cos(), beta * angle.sin());
        (px + 1.0).hypot(py) / (2.0 * beta + (px - x).hypot(py - (1.0 - x * x).sqrt()))
    };
    (0..=1_000_000).map(|step| ratio(x.acos() * f64::from(step) / 1e6)).fold(0.0, f64::max)
}

#[test]
fn gamma_and_the_lemma_are_enclosed() {
    let gamma = "0.995622411425559650237204661421";
    assert_encloses(&certify("--json").exits(0).json(), gamma, 12);
    assert_encloses(&certify("gamma --digits 25 --json").exits(0).json(), gamma, 25);
    let lemma = certify("lemma --digits 20 --json").exits(0).json();
    assert_encloses(&lemma, "0.995812654674267786286601962366", 20);
    assert!(lemma["epsilon"].as_str().unwrap().starts_with("0.004187"));
    assert!(lemma["eta"].as_str().unwrap().starts_with("0.001255"));
    certify("").says("0.9978").says("p = (0.047477").says("b′ = (0.82, 0.57236");
}

#[test]
fn epsilon_is_decided_on_both_sides() {
    certify("--epsilon 0.004377").exits(0).says("proved");
    // Closer to the supremum than the twelve digits of the enclosure.
    certify("--epsilon 0.0043775885744403497").exits(0);
    certify("--epsilon 0.0043775885744403498").exits(1);
    let result = certify("--epsilon 0.004378 --json").exits(1).json();
    let [px, py, cx, cy] =
        ["px", "py", "cx", "cy"].map(|name| number(result["witness"][name].as_str().unwrap()));
    let square = |x: &Rational, y: &Rational| x.clone().square() + y.clone().square();
    assert!(
        square(&px, &py) >= number("1/400")
            && square(&cx, &cy) >= 1
            && square(&(cx.clone() - 1), &cy) >= number("0.36")
    );
    let norm = |x: Rational, y: Rational| Float::with_val(200, square(&x, &y)).sqrt();
    let ratio = norm(px.clone() + 1, py.clone())
        / (norm(px.clone(), py.clone()) * 2u8 + norm(px - cx, py - cy));
    assert!(ratio > number("0.995622"));
}

#[test]
fn other_parameters_work() {
    assert_encloses(&certify("--alpha 0.99 --beta 0.5 --json").json(), "0.995", 12);
    certify("--alpha 0.99 --beta 0.5").says("The maximum is in Case 1");
    certify("--alpha 0.99 --beta 0.5 --epsilon 0.005").exits(0);
    for (alpha, beta) in [(0.1, 0.01), (0.4, 0.1)] {
        let result =
            certify(&format!("--alpha {alpha} --beta {beta} --digits 9 --json")).exits(0).json();
        assert_encloses(&result, &case_2(alpha, beta).to_string(), 9);
    }
    for flags in [
        "--alpha 1",
        "--beta 0",
        "--alpha -1/2",
        "ratio --alpha 0.5",
        "-z 2",
        "ratio -z 0",
        "ratio --epsilon 0.1",
        "--digits 301",
    ] {
        certify(flags).exits(2);
    }
    certify("--max-boxes 100").exits(3).says("the limit on boxes");
    // Too few digits to tell which case is the larger.
    certify("--alpha 0.98 --digits 1").says("The lower end comes from");
}

fn ends(result: &serde_json::Value) -> [f64; 2] {
    ["lower", "upper"].map(|key| result[key].as_str().unwrap().parse().unwrap())
}

#[test]
fn the_ratio_is_exact_at_z_1() {
    let exact = ((Float::with_val(1200, 7).sqrt() + 3u8) / 2u8).to_string_radix(10, Some(320));
    for digits in [1, 2, 12, 40, 300] {
        let result = certify(&format!("ratio --digits {digits} --json")).exits(0).json();
        assert_encloses(&result, &exact, digits);
        assert_eq!(result["exact_upper"], "(3 + sqrt(7))/2");
    }
}

#[test]
fn the_ratio_is_narrow_for_higher_powers() {
    for z in [2, 3, 4, 10, 37, 100] {
        let result = certify(&format!("ratio -z {z} --json")).exits(0).json();
        let [lower, upper] = ends(&result);
        assert!((lower / (1.0 + 4.0 / 5f64.sqrt()).powi(z) - 1.0).abs() < 2e-6, "{result}");
        assert!(lower < upper && upper < 1.0011 * lower, "{result}");
        assert!(result["exact_upper"].is_null() && result["powers"]["A"].is_string());
    }
    for (z, searched) in [(2, 7.7856), (3, 21.707)] {
        let [_, upper] = ends(&certify(&format!("ratio -z {z} --json")).json());
        assert!((upper / searched - 1.0).abs() < 5e-5, "{upper}");
    }
}

#[test]
fn fpt_comes_close_to_its_guarantee_for_higher_powers() {
    for (z, decimals) in [(2, 3), (2, 4), (2, 5), (2, 6), (3, 7), (20, 8)] {
        let folder = Folder::new();
        let generate =
            format!("generate closure-worst-case -z {z} --decimals {decimals} -o a.json");
        folder.rkz(&generate).exits(0);
        let optimum = folder.rkz("solve a.json --json").exits(0).json()["cost"].as_f64().unwrap();
        let result = folder.rkz("solve a.json --method fpt --bicriteria 0,1,2,3 --json").json();
        let [cost, guarantee] = ["cost", "guarantee"].map(|key| result[key].as_f64().unwrap());
        assert!((0.99 * guarantee..guarantee).contains(&(cost / optimum)), "{result}");
    }
}

#[test]
fn fpt_reports_the_certified_guarantee() {
    let coefficients = certify("ratio --json").json()["coefficients"].clone();
    let [a, c] = ["a", "c"].map(|key| coefficients[key].as_str().unwrap().parse::<f64>().unwrap());
    let folder = Folder::new();
    folder.rkz("generate closure-worst-case -o a.json").exits(0);
    // Here cost(B) = OPT, and the bound is tight.
    let result =
        folder.rkz("solve a.json --method fpt --bicriteria 0,1,2,3,4 --json").exits(0).json();
    let guarantee = result["guarantee"].as_f64().unwrap();
    assert!(a + c <= guarantee + 1e-12 && guarantee < a + c + 1e-5, "{result}");
}

#[test]
fn the_manual_has_the_certified_constants_and_the_statement_in_coq() {
    let read = |path| std::fs::read_to_string(crate::common::project_file(path)).unwrap();
    let page = read("docs/paper/theorems.md");
    for z in [2, 3, 10] {
        let result = certify(&format!("ratio -z {z} --json")).json();
        let [alpha, a, c] = ["alpha", "A", "C"].map(|key| result["powers"][key].as_str().unwrap());
        let [lower, upper] = ends(&result);
        let row = format!("| {z} | {alpha} | {a} | {c} | [{lower}, {upper}] |");
        assert!(page.contains(&row), "{row}");
    }
    let (_, quoted) = page.split_once("```coq\n").unwrap();
    assert!(read("coq/Paper/Certified.v").contains(quoted.split_once("```").unwrap().0));
}
