fn main() -> std::process::ExitCode {
    hyconform::Cli::new().run()
}
