//! `engine`, the command of ifc-bem.

/// Geometry is many small allocations, made on one thread and freed on another, which the system's allocator does slowly.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    ifc_bem::cli::main(std::env::args_os().collect()).into()
}
