//! Sets the size of the stack, and the most memory that the module may ask a browser for.

fn main() {
    println!("cargo::rustc-link-arg=-zstack-size={}", 8 << 20);
    println!("cargo::rustc-link-arg=--max-memory={}", 3u32 << 29);
}
