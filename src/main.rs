//! The `boxfilt-gpu` command.

fn main() -> std::process::ExitCode {
    // SAFETY: no other thread exists yet.
    unsafe { boxfilt_gpu::front_end::main(std::env::args_os().collect()) }.into()
}
