//! What is rendered from a record.

use crate::sandbox::{LINE, Sandbox, on_any_line};

fn series(rest: &str) -> String {
    format!(
        "{LINE}, vary: {{cells: [16, 32, 64]}}, expect: [{{quantity: energy_error, order: 1, tolerance: 0.1}}], {rest}"
    )
}

#[test]
fn users_text_stays_text_in_every_output() {
    let text = "=1+1 <script>a|b]]> $x_1$";
    let rest = format!(
        "id: '{text}', statement: '{text}', source: '{text}', method: {{name: fem, label: '{text}'}}"
    );
    let sandbox = Sandbox::with(&[&series(&rest)]);
    sandbox.write("specs/a.yaml", format!("title: '{text}'\n{}", sandbox.read("specs/a.yaml")));
    assert_eq!(sandbox.check("", 1)[0]["statement"], text);

    let figure = std::fs::read_to_string(&sandbox.files("out/figures")[0]).unwrap();
    for markup in [sandbox.read("out/index.html"), sandbox.read("out/junit.xml"), figure] {
        assert!(
            markup.contains("&lt;script&gt;")
                && !markup.contains("<script")
                && !markup.contains("]]>")
        );
    }
    // Indented lines are code, which Markdown shows as it is.
    let markdown = sandbox.read("out/report.md");
    let mut prose = markdown.lines().filter(|line| !line.starts_with("    "));
    assert!(
        markdown.contains(r"a\|b")
            && prose.all(|line| !line.contains("<script") && !line.contains("a|b"))
    );
    assert!(sandbox.read("out/tables.tex").contains(r"\$x\_1\$"));
    let mut table = csv::Reader::from_path(sandbox.path("out/points.csv")).unwrap();
    assert_eq!(&table.records().next().unwrap().unwrap()[1], format!("'{text}"));
}

#[test]
fn report_renders_the_same_files_from_the_record_alone() {
    let sandbox =
        Sandbox::with(&[&series("id: a, method: sgfem"), &on_any_line("b", "sgfem", 18, 60)]);
    sandbox
        .write("out/notes.txt", "mine")
        .run(&format!("check {} --out out", sandbox.path("specs").display()))
        .exits(1);
    sandbox.shell("rm -r specs; gfem-verify report out/results.json --out again").exits(1);
    assert_eq!(sandbox.read("out/notes.txt"), "mine");
    assert_eq!(sandbox.files("again").len() + 1, sandbox.files("out").len());
    for file in sandbox.files("again") {
        let name = file.strip_prefix(sandbox.path("again")).unwrap().display();
        let text = sandbox.read(&format!("out/{name}"));
        assert!(text == std::fs::read_to_string(&file).unwrap(), "{name} differs");
        assert!(
            !text.contains(sandbox.path("").to_str().unwrap()),
            "{name} holds an absolute path"
        );
    }
}

#[test]
fn report_judges_again_and_does_not_trust_a_stored_verdict() {
    let sandbox = Sandbox::with(&[&series("id: a, method: fem")]);
    sandbox.check("", 1);
    let forged = sandbox
        .read("out/results.json")
        .replace("\"refuted\"", "\"holds\"")
        .replace("\"passed\": false", "\"passed\": true");
    sandbox.write("forged.json", forged).run("report forged.json").exits(1).says("refuted");
    sandbox.write("cut.json", "{\"version\": 1").run("report cut.json").exits(2).says("cut.json");
    sandbox.write("new.json", "{\"version\": 2}").run("report new.json").exits(2).says("version 2");
}

#[test]
fn compare_lists_changes_and_fails_only_on_a_regression() {
    let sandbox = Sandbox::with(&[&series("id: a, method: sgfem")]);
    let spec = sandbox.read("specs/a.yaml");
    sandbox.run("check --out good").exits(0);
    sandbox
        .write("specs/a.yaml", spec.replace("sgfem", "m-gfem"))
        .run("check --out drifted")
        .exits(0);
    sandbox.write("specs/a.yaml", spec.replace("sgfem", "fem")).run("check --out bad").exits(1);
    sandbox.run("compare good/results.json good").exits(0).says("0 drifted values");
    sandbox.run("compare good drifted").exits(0).says("3 drifted values");
    sandbox.run("compare good bad").exits(1).says("REGRESSION a::a: holds → refuted");
    sandbox.run("compare bad good").exits(0).says("refuted → holds");
}
