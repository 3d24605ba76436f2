//! The `wgc` program.

#[global_allocator]
static ALLOCATOR: wgc::cli::Allocator = wgc::cli::Allocator;

fn main() -> std::process::ExitCode {
    wgc::cli::main()
}
