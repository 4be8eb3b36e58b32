//! Links the optional peers that this machine has: RE2, through a bridge in C++, and Hyperscan.

use pkg_config::Library;

const BRIDGE: &str = "src/engine/re2_bridge.cc";

fn main() {
    println!("cargo::rerun-if-changed={BRIDGE}");
    link("re2", find("re2").filter(compile_bridge));
    link("hyperscan", find("libhs"));
}

fn find(package: &str) -> Option<Library> {
    pkg_config::Config::new().cargo_metadata(false).probe(package).ok()
}

fn compile_bridge(re2: &Library) -> bool {
    let mut build = cc::Build::new();
    build.cpp(true).std("c++17").includes(&re2.include_paths).file(BRIDGE);
    build.try_compile("re2_bridge").is_ok()
}

fn link(peer: &str, found: Option<Library>) {
    let Some(found) = found else {
        // A file that never exists, so that the next build looks again.
        return println!("cargo::rerun-if-changed={peer}-is-missing");
    };
    for folder in &found.link_paths {
        println!("cargo::rustc-link-search={}", folder.display());
    }
    for library in &found.libs {
        println!("cargo::rustc-link-lib={library}");
    }
    println!("cargo::rustc-cfg=has_{peer}");
}
