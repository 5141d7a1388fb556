//! A file seen as memory.

use std::fs::File;
use std::os::fd::AsRawFd;

/// The start of a file, mapped for reading.
#[derive(Debug)]
pub struct Mapping {
    address: usize,
    len: usize,
}

impl Mapping {
    /// Maps the first `len` bytes, which the file must have, if the system can.
    pub fn new(file: &File, len: usize) -> Option<Self> {
        super::fatal::report_lost_pages();
        let (place, access) = (std::ptr::null_mut(), libc::PROT_READ);
        // SAFETY: the system picks the address, so no memory in use is replaced.
        let address =
            unsafe { libc::mmap(place, len, access, libc::MAP_SHARED, file.as_raw_fd(), 0) };
        (address != libc::MAP_FAILED).then(|| Self { address: address as usize, len })
    }

    /// The bytes.
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the range stays mapped for as long as `self` lives. Our tools replace a file and
        // write only past its records. If another program does, its bytes are only copied, never used as
        // lengths or offsets; if it cuts the file short, the tool ends with a message.
        unsafe { std::slice::from_raw_parts(self.address as *const u8, self.len) }
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: this is the range that was mapped, and no borrow of it is left.
        unsafe { libc::munmap(self.address as *mut _, self.len) };
    }
}
