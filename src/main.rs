fn main() -> std::process::ExitCode {
    murec::command_line()
}
