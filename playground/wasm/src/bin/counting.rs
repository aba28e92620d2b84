//! The module that is fetched when steps are first counted.

#![no_main]

#[unsafe(no_mangle)]
extern "C" fn answer() {
    murec_playground::exchange(murec::playground::Playground::reply_by_counting);
}
