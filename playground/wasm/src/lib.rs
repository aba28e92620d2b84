//! Carries requests from the page to `murec::playground`, and replies back. `../src/core.ts` is the other side.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::RefCell;
use std::time::Duration;

use murec::playground::Playground;

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    /// In milliseconds.
    safe fn now() -> f64;
    /// Of several replies to one request, the last counts.
    safe fn reply(start: *const u8, length: usize);
}

thread_local! {
    static REQUEST: RefCell<Vec<u8>> = RefCell::default();
    static PLAYGROUND: RefCell<Playground> = {
        std::panic::set_hook(Box::new(|panic| send(&Playground::apology(&panic.to_string()))));
        RefCell::new(Playground::new(|| Duration::from_secs_f64(now() / 1000.0)))
    };
}

fn send(json: &str) {
    reply(json.as_ptr(), json.len());
}

/// Where the page is to write a request of this length.
#[unsafe(no_mangle)]
extern "C" fn reserve(length: usize) -> *mut u8 {
    REQUEST.with_borrow_mut(|request| {
        request.resize(length, 0);
        request.as_mut_ptr()
    })
}

/// Answers the request that the page has written.
pub fn exchange(reply: impl FnOnce(&mut Playground, &str) -> String) {
    send(
        &PLAYGROUND
            .with_borrow_mut(|playground| reply(playground, &String::from_utf8_lossy(&REQUEST.take()))),
    );
}

/// Replies when memory is refused, since the module may then end without a word.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

fn told(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        send(r#"{"Err": {"code": 3, "report": "stopped: the browser has no more memory"}}"#);
    }
    block
}

// SAFETY: each method hands its caller's promises on to the system's allocator.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        told(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        told(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        told(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
