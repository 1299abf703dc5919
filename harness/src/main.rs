//! The `gfem-verify` command.

fn main() -> std::process::ExitCode {
    gfem_verify::Suite::new().command_line(std::env::args_os())
}
