//! Looks into a program for anything that keeps a preload from reaching it.

use elf::ElfStream;
use elf::abi::{DT_NEEDED, PT_INTERP};
use elf::endian::AnyEndian;
use std::env;
use std::ffi::{CString, OsStr};
use std::fs::File;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};

/// The kernel reads no more of a `#!` line, and follows no more interpreters.
const MAX_SCRIPT_LINE: u64 = 256;
const MAX_INTERPRETERS: usize = 5;

type Elf = ElfStream<AnyEndian, File>;

pub struct Program {
    pub path: PathBuf,
    /// The rest of a sentence that starts with the path.
    pub obstacle: Option<&'static str>,
    pub uses_address_sanitizer: bool,
}

/// The program that runs for `name`: for a script, its interpreter.
pub fn inspect(name: &OsStr) -> Option<Program> {
    let path = std::iter::successors(locate(name), |path| interpreter(path))
        .take(1 + MAX_INTERPRETERS)
        .last()?;
    let mut elf = open(&path);
    let obstacle = privilege(&path).or_else(|| linkage(&path, elf.as_mut()?));
    let uses_address_sanitizer = elf.and_then(|mut elf| needs(&mut elf, "libasan.")) == Some(true);
    Some(Program { path, obstacle, uses_address_sanitizer })
}

/// The file that `execvp` would choose.
pub fn locate(name: &OsStr) -> Option<PathBuf> {
    let runs = |path: &PathBuf| {
        path.metadata().is_ok_and(|file| file.is_file() && file.mode() & 0o111 != 0)
    };
    if name.as_bytes().contains(&b'/') {
        return Some(name.into()).filter(runs);
    }
    let folders = env::var_os("PATH").unwrap_or_else(|| "/bin:/usr/bin".into());
    env::split_paths(&folders).map(|folder| folder.join(name)).find(runs)
}

/// What follows `#!`.
fn first_line(script: &Path) -> Option<Vec<u8>> {
    let mut head = Vec::new();
    File::open(script).ok()?.take(MAX_SCRIPT_LINE).read_to_end(&mut head).ok()?;
    Some(head.strip_prefix(b"#!")?.split(|&byte| byte == b'\n').next()?.into())
}

/// The path on the `#!` line of the script `name`, or of its interpreter, if there is no such file.
pub fn missing_interpreter(name: &OsStr) -> Option<Vec<u8>> {
    // To the kernel, a carriage return is part of the path.
    let named = |script: &[u8]| {
        let line = first_line(OsStr::from_bytes(script).as_ref())?;
        line.split(|byte| b" \t".contains(byte)).find(|word| !word.is_empty()).map(Vec::from)
    };
    std::iter::successors(named(locate(name)?.as_os_str().as_bytes()), |path| named(path))
        .take(MAX_INTERPRETERS)
        .find(|path| !Path::new(OsStr::from_bytes(path)).exists())
}

fn interpreter(script: &Path) -> Option<PathBuf> {
    let line = first_line(script)?;
    let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    let mut name = words.next()?;
    if name.ends_with(b"/env") {
        name = words.find(|word| !word.starts_with(b"-") && !word.contains(&b'='))?;
    }
    locate(OsStr::from_bytes(name))
}

/// Whether the file is a shared library that defines our functions.
pub fn is_rposix(path: &Path) -> bool {
    open(path).and_then(|mut elf| defines(&mut elf, "rposix_regcomp")) == Some(true)
}

/// Whether the program itself imports a function that compiles a pattern.
pub fn imports_regex(path: &Path) -> Option<bool> {
    let mut elf = open(path)?;
    let (symbols, names) = elf.dynamic_symbol_table().ok()??;
    let mut imports = symbols.iter().flat_map(|symbol| names.get(symbol.st_name as usize));
    Some(imports.any(|name| matches!(name, "regcomp" | "re_compile_pattern" | "re_comp")))
}

fn open(path: &Path) -> Option<Elf> {
    Elf::open_stream(File::open(path).ok()?).ok()
}

fn privilege(path: &Path) -> Option<&'static str> {
    let mode = path.metadata().ok()?.mode();
    let file = CString::new(path.as_os_str().as_bytes()).ok()?;
    // SAFETY: both names are C strings, and a size of 0 asks only for the value's length.
    let capabilities = unsafe {
        libc::getxattr(file.as_ptr(), c"security.capability".as_ptr(), std::ptr::null_mut(), 0)
    };
    if mode & libc::S_ISUID != 0 {
        Some("is setuid: the loader ignores the preload unless you are its owner")
    } else if mode & libc::S_ISGID != 0 {
        Some("is setgid: the loader ignores the preload unless its group is your own")
    } else if capabilities > 0 {
        Some("has file capabilities: the loader ignores the preload unless you are root")
    } else {
        None
    }
}

fn linkage(path: &Path, elf: &mut Elf) -> Option<&'static str> {
    let Some(loader) = elf.segments().iter().find(|segment| segment.p_type == PT_INTERP) else {
        return Some("is statically linked: the preload reaches only the programs that it starts");
    };
    let mut loader_path = vec![0; loader.p_filesz.min(libc::PATH_MAX as u64) as usize];
    File::open(path).ok()?.read_exact_at(&mut loader_path, loader.p_offset).ok()?;
    let ours = open(&env::current_exe().ok()?)?.ehdr;
    if (elf.ehdr.class, elf.ehdr.e_machine) != (ours.class, ours.e_machine) {
        Some("is built for another architecture: it cannot load the preload")
    } else if String::from_utf8_lossy(&loader_path).contains("ld-musl") {
        Some("is built for musl: the preload works only with glibc")
    } else if has_own_regex(elf)? {
        Some("has its own regex functions: the preload does not replace them")
    } else {
        None
    }
}

fn has_own_regex(elf: &mut Elf) -> Option<bool> {
    // A sanitizer's runtime defines regcomp only to pass the call on.
    let has_regcomp = defines(elf, "regcomp")? && !defines(elf, "__interceptor_regcomp")?;
    Some(has_regcomp || defines(elf, "re_compile_pattern")?)
}

fn defines(elf: &mut Elf, name: &str) -> Option<bool> {
    let (symbols, names) = elf.dynamic_symbol_table().ok()??;
    let mut defined = symbols.iter().filter(|symbol| !symbol.is_undefined());
    Some(defined.any(|symbol| names.get(symbol.st_name as usize).ok() == Some(name)))
}

/// Whether the name of a library that the program needs starts with `prefix`.
fn needs(elf: &mut Elf, prefix: &str) -> Option<bool> {
    let needed = elf.dynamic().ok()??.iter().filter(|entry| entry.d_tag == DT_NEEDED);
    let offsets: Vec<_> = needed.map(|entry| entry.d_val() as usize).collect();
    let (_, names) = elf.dynamic_symbol_table().ok()??;
    Some(
        offsets
            .into_iter()
            .flat_map(|offset| names.get(offset))
            .any(|name| name.starts_with(prefix)),
    )
}
