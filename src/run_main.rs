//! The `wgc-run` program, which holds the engine of `wgc run` and `wgc test`.

fn main() -> std::process::ExitCode {
    wgc::cli::engine_main()
}
