//! Asks Linux for huge pages. Elsewhere this does nothing.
//!
//! Touching fresh memory a small page at a time costs about a millisecond a megabyte, which was a
//! third of the time that `asm` took on a large text: a fifth in large blocks, the rest in small.

#![allow(unsafe_code, reason = "an allocator is an unsafe trait, and advice is a system call")]

use std::alloc::{GlobalAlloc, Layout, System};

use crate::base::{Threads, memory_limit};

const HUGE_PAGE: usize = 2 << 20;

/// The system's allocator, with huge pages for large blocks.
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
    // A smaller block is unlikely to hold a whole, aligned huge page.
    if size >= HUGE_PAGE * 3 / 2 && !block.is_null() {
        advise(block, size);
    }
    block
}

#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
fn advise(start: *mut u8, size: usize) {
    #[cfg(target_os = "linux")]
    {
        const PAGE: usize = 4096;
        let into_page = start.addr() % PAGE;
        let first_page = start.wrapping_sub(into_page).cast();
        // SAFETY: this advice changes how pages are backed, never what they hold, so it may be
        // given about any addresses. If the system refuses it, nothing has happened.
        unsafe { libc::madvise(first_page, into_page + size, libc::MADV_HUGEPAGE) };
    }
}

/// Puts the small blocks in huge pages too, if each thread's share of the `expected` bytes will
/// fill one. Freed memory is then no longer given back, so this suits a process that ends soon.
pub(super) fn prepare_for(expected: usize) {
    // Under a limit, the address space that this takes may be needed later.
    if expected <= HUGE_PAGE || memory_limit().is_some() {
        return;
    }
    let threads = Threads::available();
    let count =
        if threads == Threads::Many { threads.enter(rayon::current_num_threads) } else { 1 };
    if expected > HUGE_PAGE * count && keep_blocks_in_heaps() {
        if threads == Threads::Many {
            threads.enter(|| rayon::broadcast(|_| widen_own_heap()));
        }
        widen_own_heap();
    }
}

/// Allocates two blocks, which get the advice, and frees them untouched. This thread's later blocks
/// reuse their addresses.
fn widen_own_heap() {
    let mut blocks = [Vec::<u8>::new(), Vec::new()];
    for block in &mut blocks {
        _ = block.try_reserve_exact(HEAP_BLOCK);
    }
    std::hint::black_box(blocks);
}

/// Nearly the largest block that glibc will put in a thread's heap, which holds two of them.
const HEAP_BLOCK: usize = 30 << 20;

fn keep_blocks_in_heaps() -> bool {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: these only set the sizes at which `malloc` turns to the system, and any value of
    // theirs is sound. No other thread is at work.
    return unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, (HEAP_BLOCK + HUGE_PAGE) as libc::c_int) == 1
            && libc::mallopt(libc::M_TRIM_THRESHOLD, libc::c_int::MAX) == 1
    };
    #[cfg(not(all(target_os = "linux", target_env = "gnu")))]
    return false;
}
