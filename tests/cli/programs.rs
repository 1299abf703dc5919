//! Users' programs as methods. Shell scripts stand in for solvers.

use crate::sandbox::{LINE, Sandbox, assert_close, each, wait_until};

/// A sandbox whose claim runs `script`, with `$reply` set and `field NAME` reading the request.
fn with_program(script: &str, timeout: u32, rest: &str) -> Sandbox {
    let method = format!("method: {{command: [sh, solver.sh], timeout: {timeout}}}");
    let sandbox = Sandbox::with(&[&format!("id: a, {method}, {rest}")]);
    let prelude = r#"request=$1
field() { sed "s/.*\"$1\":\"*\([^\",}]*\).*/\1/" "$request"; }
reply=$(field reply)"#;
    sandbox.write("specs/solver.sh", format!("{prelude}\n{script}\n"));
    sandbox
}

fn small_error() -> String {
    format!("cells: 8, {LINE}, expect: [{{quantity: error, at_most: 1}}]")
}

#[test]
fn a_program_runs_only_when_allowed() {
    let sandbox = with_program("touch ran", 60, &small_error());
    sandbox.run("check").exits(2).says("--allow-commands");
    sandbox.run("list").exits(0);
    assert!(!sandbox.path("specs/ran").exists());
}

#[test]
fn a_program_gets_the_resolved_case_and_shows_an_order() {
    let sandbox = with_program(
        r#"cp "$1" last.json; echo "{\"values\": {\"mine\": $(field h)}}" > "$reply""#,
        60,
        &format!(
            "vary: {{cells: [8, 16, 32]}}, {LINE}, expect: [{{quantity: mine, order: 1, tolerance: 1e-9}}]"
        ),
    );
    sandbox.check("--allow-commands --jobs 1 --cache cache", 0);
    assert!(sandbox.files("cache").is_empty());
    let request: serde_json::Value =
        serde_json::from_str(&sandbox.read("specs/last.json")).unwrap();
    let keys = "version cells h interface level_set coefficient solution boundary parameters quantities reply";
    assert!(keys.split(' ').all(|key| !request[key].is_null()), "{request}");
    assert_close(&request["interface"]["line"]["angle"], -std::f64::consts::FRAC_PI_6, 1e-15);
}

#[test]
fn a_handed_over_matrix_gives_the_spectra() {
    let sandbox = with_program(
        r#"printf '%%%%MatrixMarket matrix array real general\n2 2\n1\n0.5\n0.5\n1\n' > "$(dirname "$reply")/k.mtx"
echo '{"values": {}, "matrix": "k.mtx", "fem_unknowns": 1}' > "$reply""#,
        60,
        &format!(
            "cells: 8, {LINE}, expect: [{{quantity: angle, equals: 60, tolerance: 1e-9}}, \
             {{quantity: condition, equals: 3, tolerance: 1e-9}}]"
        ),
    );
    assert_eq!(sandbox.check("--allow-commands", 0)[0]["verdict"], "holds");
}

#[test]
fn a_program_is_attacked_and_its_counterexample_shrunk() {
    let sandbox = with_program(
        r#"echo "{\"values\": {\"mine\": $(field load)}}" > "$reply""#,
        60,
        &format!(
            "cells: 8, {LINE}, expect: [{{quantity: mine, at_most: 20}}], \
             for_all: {{cases: 10, search: 30, parameters: {{load: {{integer: [1, 60]}}}}}}"
        ),
    );
    let claim = &sandbox.check("--allow-commands", 1)[0];
    assert_eq!(claim["worst"]["parameters"]["load"], 60);
    assert_eq!(claim["counterexample"]["parameters"]["load"], 21);
    let command = claim["counterexample"]["command"].as_str().unwrap();
    assert_eq!(sandbox.shell(&format!("{command} --json")).json()["mine"], 21);
}

#[test]
fn each_way_to_fail_is_an_error_with_the_programs_last_words() {
    let good = r#"echo '{"values": {"error": 0}}' > "$reply""#;
    for (script, cause) in [
        (&*format!("{good}; exit 3"), "exit status: 3"),
        ("kill -SEGV $$", "SIGSEGV"),
        ("true", "wrote no reply"),
        (r#"echo '{"values": {' > "$reply""#, "malformed"),
        (&good.replace('0', "NaN"), "NaN"),
        (&good.replace('0', "null"), "not a number"),
        (&good.replace("error", "other"), "the reply lacks it"),
    ] {
        let sandbox = with_program(&format!("echo last words >&2\n{script}"), 60, &small_error());
        let claims = sandbox.check("--allow-commands", 1);
        let reason = each(&claims, "reason")[0];
        assert_eq!(claims[0]["verdict"], "error");
        assert!(reason.contains(cause) && reason.contains("last words"), "{reason}");
    }
}

#[test]
fn a_hang_is_killed_with_its_children() {
    let sandbox = with_program("sleep 600 & echo $! > child; wait", 2, &small_error());
    sandbox.run("check --allow-commands").exits(1).says("timed out after 2 s");
    // Without a process that reaps orphans, a dead one stays listed as a zombie.
    let state = || sandbox.shell("ps -o stat= -p $(cat specs/child) || [ $? = 1 ]").exits(0).stdout;
    wait_until(|| state().trim().is_empty() || state().trim().starts_with('Z'));
}
