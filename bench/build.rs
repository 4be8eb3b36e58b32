//! Builds the bridge to RE2, if this machine has RE2 and a C++ compiler.

const BRIDGE: &str = "src/engine/re2_bridge.cc";

fn main() {
    println!("cargo::rerun-if-changed={BRIDGE}");
    let found = pkg_config::Config::new().cargo_metadata(false).probe("re2");
    if let Ok(re2) = found
        && cc::Build::new()
            .cpp(true)
            .std("c++17")
            .includes(&re2.include_paths)
            .file(BRIDGE)
            .try_compile("re2_bridge")
            .is_ok()
    {
        for folder in &re2.link_paths {
            println!("cargo::rustc-link-search={}", folder.display());
        }
        for library in &re2.libs {
            println!("cargo::rustc-link-lib={library}");
        }
        println!("cargo::rustc-cfg=has_re2");
    } else {
        // A file that never exists, so that the next build looks for RE2 again.
        println!("cargo::rerun-if-changed=re2-is-missing");
    }
}
