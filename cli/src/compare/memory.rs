//! The memory in which the command's processes leave their findings.
//!
//! It is a file with no name, so it goes when its last user ends, even if this program is killed.
//! The processes open it through `/proc`, which lets in only those of the same user.

use anyhow::{Context, Result};
use rposix_findings::{Findings, MAGIC};
use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

pub struct SharedMemory(File);

impl SharedMemory {
    pub fn new() -> io::Result<Self> {
        let flags = libc::MFD_CLOEXEC | libc::MFD_ALLOW_SEALING;
        // SAFETY: the name is a C string, and a descriptor that is not -1 is new and ours.
        let mut file = unsafe {
            match libc::memfd_create(c"rposix-compare".as_ptr(), flags) {
                -1 => return Err(io::Error::last_os_error()),
                descriptor => File::from_raw_fd(descriptor),
            }
        };
        file.set_permissions(Permissions::from_mode(0o600))?;
        file.write_all(&MAGIC)?;
        file.set_len(size_of::<Findings>() as u64)?;
        let memory = Self(file);
        memory.seal(libc::F_SEAL_SHRINK | libc::F_SEAL_GROW)?;
        Ok(memory)
    }

    fn seal(&self, seals: libc::c_int) -> io::Result<()> {
        // SAFETY: the call takes an integer, and the descriptor is open.
        match unsafe { libc::fcntl(self.0.as_raw_fd(), libc::F_ADD_SEALS, seals) } {
            -1 => Err(io::Error::last_os_error()),
            _ => Ok(()),
        }
    }

    /// The path by which another process can open it.
    pub fn path(&self) -> Result<PathBuf> {
        let process = fs::read_link("/proc/self").context("`rposix compare` needs /proc")?;
        Ok(Path::new("/proc").join(process).join(format!("fd/{}", self.0.as_raw_fd())))
    }

    /// Whether a process that can write findings is still running. If none is, none can start to.
    pub fn is_mapped_elsewhere(&self) -> bool {
        self.seal(libc::F_SEAL_WRITE).is_err_and(|error| error.raw_os_error() == Some(libc::EBUSY))
    }

    pub fn read(&self) -> io::Result<&'static Findings> {
        let (size, access) = (size_of::<Findings>(), libc::PROT_READ | libc::PROT_WRITE);
        // SAFETY: the file has that size for good, the mapping is never removed, and any bytes are
        // valid findings.
        unsafe {
            let anywhere = std::ptr::null_mut();
            match libc::mmap(anywhere, size, access, libc::MAP_PRIVATE, self.0.as_raw_fd(), 0) {
                libc::MAP_FAILED => Err(io::Error::last_os_error()),
                block => Ok(&*block.cast()),
            }
        }
    }
}
