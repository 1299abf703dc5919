//! The whole `gfem-verify` command line, with the method of this crate added.

fn main() -> std::process::ExitCode {
    own_method::suite().command_line(std::env::args_os())
}
