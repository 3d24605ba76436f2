//! The system's allocator, with huge pages for large blocks.
//!
//! Touching fresh memory a small page at a time costs about a millisecond a megabyte, which was a
//! fifth of the time that `asm` took on a large text.

#![allow(unsafe_code, reason = "an allocator is an unsafe trait")]

use std::alloc::{GlobalAlloc, Layout, System};

pub struct Allocator;

// SAFETY: every call goes to `System` with its arguments unchanged, and its result is returned.
unsafe impl GlobalAlloc for Allocator {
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

#[inline]
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    const LARGE: usize = 3 << 20;
    const PAGE: usize = 4096;
    if size >= LARGE && !block.is_null() {
        let into_page = block.addr() % PAGE;
        // SAFETY: this advice changes how pages are backed, never what they hold. If the system
        // refuses it, nothing has happened.
        unsafe {
            libc::madvise(
                block.wrapping_sub(into_page).cast(),
                into_page + size,
                libc::MADV_HUGEPAGE,
            )
        };
    }
    block
}
