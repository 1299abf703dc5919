//! The system's allocator, asking Linux for huge pages under large blocks.
//!
//! A large case touches each of its vectors only a few dozen times, so faulting them in by 4 KiB
//! takes a fifth of its time.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};

/// A huge page is 2 MiB, and a block of twice that holds one wherever it starts.
const HUGE_PAGE: usize = 2 << 20;

struct HugePages;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

/// By default glibc hands freed memory back at once, and each draw faults it in again. These are the
/// limits that it moves to by itself once it has freed a large block.
#[cfg(target_env = "gnu")]
pub fn keep_freed_memory() {
    const LARGEST_FROM_THE_HEAP: i32 = 32 << 20;
    // SAFETY: it only sets two of the allocator's parameters, before any other thread has started.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, LARGEST_FROM_THE_HEAP);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * LARGEST_FROM_THE_HEAP);
    }
}

#[inline]
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    if size >= 2 * HUGE_PAGE && !block.is_null() {
        // SAFETY: the advice changes no contents, and the kernel checks the range. It starts at the
        // block's first page, so that a mapping stays whole and `realloc` can still move it.
        unsafe {
            let before = block.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
            libc::madvise(block.wrapping_sub(before).cast(), before + size, libc::MADV_HUGEPAGE);
        }
    }
    block
}

// SAFETY: every call goes to `System` with its own arguments, and its result is returned.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        advised(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
