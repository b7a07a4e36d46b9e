//! The `boxfilt-gpu` command.

use boxfilt_gpu::front_end::Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

fn main() -> std::process::ExitCode {
    // Windows' shells leave wildcards for each program to expand.
    let arguments = wild::args_os().collect();
    // SAFETY: no other thread exists yet.
    unsafe { boxfilt_gpu::front_end::main(arguments) }.into()
}
