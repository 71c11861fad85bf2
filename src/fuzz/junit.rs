//! A report in the JUnit XML that CI systems read: a suite for each property, and a test for each
//! of its invariants.

use std::io;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::{Invariant, Outcome, Report, Violation};

type Xml = Writer<Vec<u8>>;
type Details<'a> = &'a dyn Fn(&Violation) -> String;

/// `details` gives the text under each failure.
pub(crate) fn render(report: &Report, details: Details) -> io::Result<Vec<u8>> {
    let mut xml = Writer::new_with_indent(Vec::new(), b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let root = xml.create_element("testsuites").with_attribute(("name", "rkz fuzz"));
    let totals = counts(&report.outcomes, report.planned);
    // Jenkins's schema allows `skipped` on a suite, but not here.
    let totals = totals.iter().filter(|(key, _)| *key != "skipped");
    root.with_attributes(totals.map(|(key, count)| (*key, count.as_str()))).write_inner_content(
        |xml| {
            report
                .outcomes
                .iter()
                .try_for_each(|outcome| suite(xml, outcome, report.planned, details))
        },
    )?;
    let mut bytes = xml.into_inner();
    bytes.push(b'\n');
    Ok(bytes)
}

fn counts(outcomes: &[Outcome], planned: u64) -> [(&'static str, String); 4] {
    let total =
        |count: &dyn Fn(&Outcome) -> usize| outcomes.iter().map(count).sum::<usize>().to_string();
    let skipped =
        |o: &Outcome| if o.cases < planned { o.invariants.len() - o.violations.len() } else { 0 };
    [
        ("tests", total(&|outcome| outcome.invariants.len())),
        ("failures", total(&|outcome| outcome.violations.len())),
        ("errors", "0".to_owned()),
        ("skipped", total(&skipped)),
    ]
}

fn suite(xml: &mut Xml, outcome: &Outcome, planned: u64, details: Details) -> io::Result<()> {
    let totals = counts(std::slice::from_ref(outcome), planned);
    xml.create_element("testsuite")
        .with_attribute(("name", outcome.property.as_str()))
        .with_attributes(totals.iter().map(|(key, count)| (*key, count.as_str())))
        .write_inner_content(|xml| {
            outcome
                .invariants
                .iter()
                .try_for_each(|&each| test(xml, outcome, each, planned, details))
        })?;
    Ok(())
}

fn test(
    xml: &mut Xml,
    outcome: &Outcome,
    invariant: Invariant,
    planned: u64,
    details: Details,
) -> io::Result<()> {
    let (class, name) = (format!("rkz.fuzz.{}", outcome.property), invariant.to_string());
    let test = xml
        .create_element("testcase")
        .with_attributes([("classname", class.as_str()), ("name", name.as_str())]);
    match outcome.violations.iter().find(|violation| violation.invariant == invariant) {
        Some(violation) => test.write_inner_content(|xml| {
            let summary = legal(violation.message.lines().next().unwrap_or_default());
            xml.create_element("failure")
                .with_attributes([("type", name.as_str()), ("message", summary.as_str())])
                .write_text_content(BytesText::new(&legal(&details(violation))))
                .map(drop)
        }),
        // An invariant has not passed unless it has seen every case.
        None if outcome.cases < planned => test.write_inner_content(|xml| {
            let message = format!("the run ended after {} of {planned} cases", outcome.cases);
            xml.create_element("skipped")
                .with_attribute(("message", message.as_str()))
                .write_empty()
                .map(drop)
        }),
        None => test.write_empty(),
    }
    .map(drop)
}

/// XML has no way to write these characters, not even escaped.
fn legal(text: &str) -> String {
    text.replace(
        |c: char| (c.is_control() && c != '\n') || matches!(c, '\u{fffe}' | '\u{ffff}'),
        " ",
    )
}
