#[global_allocator]
static ALLOCATOR: lzc::cli::Allocator = lzc::cli::Allocator;

/// The loader calls this before Rust's runtime starts.
#[cfg(unix)]
#[allow(unsafe_code)]
#[used]
#[cfg_attr(
    target_vendor = "apple",
    unsafe(link_section = "__DATA,__mod_init_func")
)]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static CONSTRUCTOR: extern "C" fn() = lzc::cli::before_runtime;

fn main() -> std::process::ExitCode {
    lzc::cli::main()
}
