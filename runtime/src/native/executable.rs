//! The entry of a built executable.

use std::ffi::{c_char, c_int};
use std::slice;

use super::{Code, Header, Image};
use crate::host::{command, system};
use crate::machine::place::Sources;
use crate::value::word::Word;

/// The function that an executable's `main` calls.
pub const MAIN_SYMBOL: &str = "murec_main";

impl Image {
    /// The bytes that an executable carries.
    pub fn pack(&self, sources: &Sources) -> Vec<u8> {
        postcard::to_allocvec(&(self, sources)).expect("an image can be serialised")
    }
}

/// # Safety
/// The first two arguments must be those of `main`. The rest must be the bytes of [`Image::pack`] and the
/// code compiled with that image, valid for the whole process.
#[unsafe(no_mangle)]
unsafe extern "C" fn murec_main(
    count: c_int,
    arguments: *const *const c_char,
    packed: *const u8,
    packed_length: usize,
    enter: unsafe extern "C" fn(*mut Header, *const Word) -> Word,
    functions: *const usize,
) -> c_int {
    // SAFETY: as the caller promises.
    let (arguments, packed) = unsafe {
        let arguments = system::start_process(slice::from_raw_parts(arguments, count as usize));
        (arguments, slice::from_raw_parts(packed, packed_length))
    };
    let (image, sources): (Image, Sources) = postcard::from_bytes(packed).expect("the executable is whole");
    // SAFETY: there is an address for each function of the image.
    let functions = unsafe { slice::from_raw_parts(functions, image.returns.len()) };
    let signature = image.signature.clone();
    let run = move |arguments: &[_], limits: &_| {
        // SAFETY: the code was compiled with this image.
        unsafe { Code { image: &image, sources: &sources, enter, functions }.run(arguments, limits) }
    };
    command::main(signature, arguments, run).into()
}
