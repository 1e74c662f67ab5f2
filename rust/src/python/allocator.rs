//! The system allocator, with huge pages for large blocks, as NumPy asks for its arrays.
//!
//! A growth on a million vertices touches memory at random, and otherwise spends much of its time
//! on page faults and address translation.

use std::alloc::{GlobalAlloc, Layout, System};

const LARGE: usize = 4 << 20;
const PAGE: usize = 4096;
/// glibc keeps blocks up to this size for each thread, but `calloc` does not take them.
const CACHED: usize = 1024;

struct HugePages;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

fn advised(block: *mut u8, size: usize) -> *mut u8 {
    if size >= LARGE && !block.is_null() {
        let before = block.addr() % PAGE;
        // SAFETY: the pages that the block touches are mapped, and the advice changes no content.
        unsafe {
            libc::madvise(block.wrapping_sub(before).cast(), size + before, libc::MADV_HUGEPAGE)
        };
    }
    block
}

// SAFETY: every block comes from `System` with the same layout, and is zeroed where that is asked.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if layout.size() <= CACHED {
            let block = unsafe { System.alloc(layout) };
            if !block.is_null() {
                // The compiler would turn a plain allocation that is then zeroed back into `calloc`.
                unsafe { std::hint::black_box(block).write_bytes(0, layout.size()) };
            }
            return block;
        }
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        advised(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
