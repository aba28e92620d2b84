use murec_runtime::host::command::ExitingAllocator;

#[global_allocator]
static ALLOCATOR: ExitingAllocator = ExitingAllocator;

fn main() -> std::process::ExitCode {
    murec::command_line()
}
