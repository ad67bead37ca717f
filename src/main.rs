//! The `cfgame` command.

fn main() -> std::process::ExitCode {
    cfgame::run(std::env::args_os())
}
