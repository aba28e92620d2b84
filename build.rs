//! Compiles the runtime to the static library that `murec build` links into executables. The binary embeds
//! it, so an installed murec needs neither its source nor cargo.
//!
//! `MUREC_RUNTIME_LIBRARY` names a library to embed in its place, built earlier from the same source.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// Naming the allocator also brings the runtime into the library.
const LIBRARY_SOURCE: &str = "\
use murec_runtime::host::command::ExitingAllocator;
#[global_allocator]
static ALLOCATOR: ExitingAllocator = ExitingAllocator;
";

const STACK_BYTES: usize = 8 << 20;

fn main() {
    // The bundled libraries are embedded as a folder, whose changes the compiler does not see.
    println!("cargo::rerun-if-changed=src/library");
    if env::var_os("CARGO_FEATURE_NATIVE").is_none() {
        return;
    }
    match (setting("CARGO_CFG_TARGET_OS").as_str(), setting("CARGO_CFG_TARGET_ENV").as_str()) {
        // Windows gives the main thread an eighth of the stack that other systems do.
        ("windows", "msvc") => println!("cargo::rustc-link-arg-bins=/STACK:{STACK_BYTES}"),
        ("windows", _) => println!("cargo::rustc-link-arg-bins=-Wl,--stack,{STACK_BYTES}"),
        // Relocating the binary's tables would be a tenth of a short command's time.
        ("linux", "gnu")
            if !env::var("CARGO_CFG_TARGET_FEATURE").is_ok_and(|all| all.contains("crt-static")) =>
        {
            println!("cargo::rustc-link-arg-bins=-no-pie")
        }
        _ => {}
    }
    println!("cargo::rerun-if-env-changed=MUREC_RUNTIME_LIBRARY");
    let library = env::var_os("MUREC_RUNTIME_LIBRARY").map_or_else(compile_runtime, PathBuf::from);
    println!("cargo::rustc-env=MUREC_EMBEDDED_RUNTIME={}", library.display());
}

fn setting(name: &str) -> String {
    env::var(name).unwrap_or_else(|_| panic!("cargo sets {name}"))
}

fn is_msvc() -> bool {
    env::var("CARGO_CFG_TARGET_ENV").is_ok_and(|name| name == "msvc")
}

fn compile_runtime() -> PathBuf {
    let source = setting("DEP_MUREC_RUNTIME_SOURCE");
    println!("cargo::rerun-if-changed={source}/src");
    println!("cargo::rerun-if-changed=Cargo.lock");
    let package = Path::new(&setting("OUT_DIR")).join("runtime");
    fs::create_dir_all(&package).expect("the output folder is writable");
    fs::write(package.join("Cargo.toml"), manifest(&source)).expect("the output folder is writable");
    fs::write(package.join("lib.rs"), LIBRARY_SOURCE).expect("the output folder is writable");
    // With the lock file, executables get the same versions of dependencies as murec itself.
    if let Ok(lock) = fs::read("Cargo.lock") {
        fs::write(package.join("Cargo.lock"), lock).expect("the output folder is writable");
    }
    let target = setting("TARGET");
    let build = |network: &[&str]| {
        let mut cargo = Command::new(setting("CARGO"));
        cargo.current_dir(&package).args([
            "build",
            "--release",
            "--target",
            &target,
            "--target-dir",
            "target",
        ]);
        // The outer build's flags may assume this machine's processor, and its wrapper may be a linter.
        cargo.env("CARGO_ENCODED_RUSTFLAGS", "").env_remove("RUSTC_WORKSPACE_WRAPPER");
        cargo.env_remove("CARGO_BUILD_BUILD_DIR").args(network).status().is_ok_and(|status| status.success())
    };
    assert!(build(&["--offline"]) || build(&[]), "the runtime for executables did not compile");
    let library = if is_msvc() { "murec_executable.lib" } else { "libmurec_executable.a" };
    package.join("target").join(target).join("release").join(library)
}

fn manifest(source: &str) -> String {
    let is_release = setting("PROFILE") == "release";
    format!(
        r#"
[package]
name = "murec-executable"
edition = "2024"

[lib]
path = "lib.rs"
crate-type = ["staticlib"]

[dependencies]
murec-runtime = {{ path = {source:?} }}

[profile.release]
panic = "abort"
lto = {is_release}

[workspace]
"#
    )
}
