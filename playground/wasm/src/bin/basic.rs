//! The module that the page starts with.

#![no_main]

#[unsafe(no_mangle)]
extern "C" fn answer() {
    murec_playground::exchange(murec::playground::Playground::reply);
}
