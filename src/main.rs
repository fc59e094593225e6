#[global_allocator]
static ALLOCATOR: lzc::cli::Allocator = lzc::cli::Allocator;

/// The runtime puts a working `/dev/null` in the place of a closed standard stream before it calls
/// `main`, so only a constructor can tell that one was closed.
#[cfg(unix)]
#[allow(unsafe_code)]
#[used]
#[cfg_attr(
    target_vendor = "apple",
    unsafe(link_section = "__DATA,__mod_init_func")
)]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static CONSTRUCTOR: extern "C" fn() = lzc::cli::keep_closed_streams_unusable;

fn main() -> std::process::ExitCode {
    lzc::cli::main()
}
