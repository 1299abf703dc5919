//! Every claim in `specs` is a test.

fn main() -> std::process::ExitCode {
    own_method::suite().test("specs")
}
