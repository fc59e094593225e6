fn main() -> std::process::ExitCode {
    lzc::cli::main()
}
