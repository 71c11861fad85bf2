//! Has one Coq process check many exports, since starting it takes longer than most of them do.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use crate::common::{Folder, project_file};

/// An export that `make` has checked, and so a built checker. It is kept from run to run.
pub fn built_export() -> &'static Path {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    FOLDER.get_or_init(|| {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("coq-export");
        let certificate = project_file("certificates/gamma-paper.cert");
        let [from, to] =
            [&certificate, &folder].map(|path| shlex::try_quote(path.to_str().unwrap()).unwrap());
        Folder::new().rkz(&format!("export {from} --coq -o {to}")).exits(0);
        make(&folder, &["-j2", "all", "Checker/Primitive.vo"])
            .expect("Coq 8.16 and Coq Interval are needed");
        folder
    })
}

pub fn make(folder: &Path, arguments: &[&str]) -> Result<String, String> {
    let output = Command::new("make").arg("-C").arg(folder).args(arguments).output().unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    if output.status.success() { Ok(text) } else { Err(text) }
}

/// The two files of an export that depend on the certificate.
#[derive(Clone)]
pub struct Export {
    pub evidence: String,
    pub claim: String,
}

impl Export {
    /// Fails with the exit code and the message.
    pub fn of(certificate: &str, options: &str) -> Result<Self, (i32, String)> {
        let folder = Folder::new();
        let run = folder
            .write("a.cert", certificate)
            .rkz(&format!("export a.cert --coq -o out {options}"));
        match run.code {
            0 => Ok(Self {
                evidence: folder.read("out/Evidence.v"),
                claim: folder.read("out/Claim.v"),
            }),
            code => Err((code, run.stdout + &run.stderr)),
        }
    }

    /// Changes some text in the statement, in the evidence, or in both.
    #[track_caller]
    pub fn changed(&self, in_claim: &[(&str, &str)], in_evidence: &[(&str, &str)]) -> Self {
        let change = |text: &String, changes: &[(&str, &str)]| {
            changes.iter().fold(text.clone(), |text, (old, new)| {
                assert!(text.contains(old), "no {old:?} in\n{text}");
                text.replace(old, new)
            })
        };
        Self { evidence: change(&self.evidence, in_evidence), claim: change(&self.claim, in_claim) }
    }
}

/// The certificate of a claim that `rkz prove` decides within so many boxes.
pub fn certificate(claim: &str, options: &str) -> Option<String> {
    let folder = Folder::new();
    let run = folder
        .write("a.claim", claim)
        .rkz(&format!("prove a.claim -o a.cert --threads 1 {options}"));
    (run.code < 2).then(|| folder.read("a.cert"))
}

#[track_caller]
pub fn export_of_claim(claim: &str) -> Export {
    let certificate =
        certificate(claim, "--digits 4").unwrap_or_else(|| panic!("undecided:\n{claim}"));
    Export::of(&certificate, "").unwrap_or_else(|(_, message)| panic!("{message}\n{claim}"))
}

/// For each export, Coq's complaint if it has one.
pub fn complaints(exports: &[Export]) -> Vec<Option<String>> {
    let (folder, mut script) =
        (Folder::new(), "From Rkz.Checker Require Rounded Exact Conclusion.\n".to_owned());
    for (number, Export { evidence, claim }) in exports.iter().enumerate() {
        folder.write(&format!("evidence{number}.v"), evidence);
        folder.write(&format!("claim{number}.v"), claim.replace("Require Evidence.", ""));
        // What fails to load leaves nothing behind, and `coqtop` goes on.
        writeln!(
            script,
            "Module Export{number}. Module Evidence. Load \"./evidence{number}.v\". End Evidence.\n\
             Load \"./claim{number}.v\". Goal True. let proof := constr:(claim) in idtac \"<accepted>\".\n\
             idtac \"<next>\". Abort. End Export{number}."
        )
        .unwrap();
    }
    let output = Command::new("sh")
        .args(["-c", r#"ulimit -s "$(ulimit -H -s)"; coqtop -q -w -all -Q "$0"/Checker Rkz.Checker < script 2>&1"#])
        .arg(built_export())
        .current_dir(folder.write("script", script).path(""))
        .output()
        .unwrap();
    let output = String::from_utf8_lossy(&output.stdout);
    let reports: Vec<_> = output.split("<next>").collect();
    assert_eq!(reports.len(), exports.len() + 1, "{output}");
    let complaint = |report: &&str| {
        let is_accepted = report.lines().any(|line| line.ends_with("<accepted>"));
        (!is_accepted)
            .then(|| report[report.find("Error").unwrap_or(0)..].chars().take(600).collect())
    };
    reports[..exports.len()].iter().map(complaint).collect()
}

/// Each export comes with what to show if Coq rejects it.
#[track_caller]
pub fn assert_accepted(cases: impl IntoIterator<Item = (String, Export)>) {
    let (names, exports): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
    let rejected = names
        .iter()
        .zip(complaints(&exports))
        .filter_map(|(name, it)| Some(format!("{name}\n{}", it?)));
    let rejected: Vec<_> = rejected.collect();
    assert!(
        rejected.is_empty(),
        "Coq rejects {} of {}:\n\n{}",
        rejected.len(),
        names.len(),
        rejected.join("\n\n")
    );
}
