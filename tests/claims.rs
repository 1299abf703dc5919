//! Every claim in `specs` is a test.

fn main() -> std::process::ExitCode {
    gfem_verify::Suite::new().test("specs")
}
