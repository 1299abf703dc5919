//! `junit.xml`: a suite for each spec file, a test for each claim.

use std::io::{self, Write};

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::standing::{Standing, verdict_in_words};
use super::terminal::{course, explanation, theorem, warnings};
use crate::record::{ClaimRecord, Record, Verdict};
use crate::text::printable;

type Xml<'a> = Writer<&'a mut dyn Write>;

struct Test<'a> {
    claim: &'a ClaimRecord,
    suite: String,
    /// The element that says why it did not pass.
    status: Option<&'static str>,
}

pub(super) fn write(record: &Record, writer: &mut dyn Write) -> io::Result<()> {
    let mut tests: Vec<Test> = record.claims.iter().map(|claim| Test::of(claim, record)).collect();
    tests.sort_by(|a, b| a.suite.cmp(&b.suite));
    let mut xml = Writer::new_with_indent(writer, b' ', 4);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let seconds = format!("{:.3}", record.provenance.seconds.max(0.0));
    let all = xml.create_element("testsuites").with_attribute(("name", "gfem-verify"));
    let all = all.with_attributes(counts(&tests).iter().map(|(key, count)| (*key, count.as_str())));
    all.with_attribute(("time", seconds.as_str())).write_inner_content(|xml| {
        tests.chunk_by(|a, b| a.suite == b.suite).try_for_each(|suite| write_suite(suite, xml))
    })?;
    writeln!(xml.into_inner())
}

fn write_suite(tests: &[Test], xml: &mut Xml) -> io::Result<()> {
    xml.create_element("testsuite")
        .with_attribute(("name", tests[0].suite.as_str()))
        .with_attributes(counts(tests).iter().map(|(key, count)| (*key, count.as_str())))
        .write_inner_content(|xml| tests.iter().try_for_each(|test| test.write(xml)))
        .map(drop)
}

fn counts(tests: &[Test]) -> [(&'static str, String); 4] {
    let count = |status| tests.iter().filter(|test| test.status == Some(status)).count();
    [
        ("tests", tests.len().to_string()),
        ("skipped", count("skipped").to_string()),
        ("failures", count("failure").to_string()),
        ("errors", count("error").to_string()),
    ]
}

impl<'a> Test<'a> {
    fn of(claim: &'a ClaimRecord, record: &Record) -> Self {
        let status = match Standing::of(claim) {
            Standing::Holds | Standing::Expected | Standing::Measured => None,
            Standing::Advisory => Some("skipped"),
            Standing::Unfinished if !record.partial => Some("skipped"),
            _ if claim.verdict == Verdict::Error => Some("error"),
            _ => Some("failure"),
        };
        let suite = printable(claim.name.split("::").next().unwrap_or_default());
        Self { claim, suite, status }
    }

    fn write(&self, xml: &mut Xml) -> io::Result<()> {
        let claim = self.claim;
        let verdict = printable(&verdict_in_words(claim));
        let mut output =
            vec![claim.about.statement.clone(), format!("{verdict}: {}", claim.reason)];
        output.extend(theorem(claim).into_iter().chain(course(claim)).chain(warnings(claim)));
        let contents = |xml: &mut Xml| {
            if let Some(status) = self.status {
                xml.create_element(status)
                    .with_attribute(("message", verdict.as_str()))
                    .write_text_content(BytesText::new(&printable(&explanation(claim))))?;
            }
            xml.create_element("system-out")
                .write_text_content(BytesText::new(&printable(output.join("\n").trim())))
                .map(drop)
        };
        xml.create_element("testcase")
            .with_attribute(("name", printable(&claim.name).as_str()))
            .with_attribute(("classname", self.suite.as_str()))
            .write_inner_content(contents)
            .map(drop)
    }
}
