//! What the runtime does for compiled code.

use std::cell::Cell;
use std::sync::atomic::Ordering;

use super::counters::Counters;
use super::seals::Seals;
use super::stack::{self, Escape, Stack};
use super::{Code, Header, Image, Service};
use crate::heap::Roots;
use crate::machine::limits::Limit;
use crate::machine::site::Site;
use crate::machine::{Machine, Trouble};
use crate::value::word::Word;

pub(super) struct Services<'a> {
    pub machine: Machine,
    escape: &'a Cell<*const Escape>,
    code: Code<'a>,
    stack: &'a Stack,
    pub seals: Seals,
    /// What the last [`Service::GrowStack`] allowed.
    stack_limit: usize,
    queue: Vec<Word>,
    pub counters: Counters<'a>,
    /// What the last nest left in its variables.
    variables: Vec<Word>,
}

/// # Safety
/// Only the code that [`Code::run`] is running may call this, with that run's header.
pub(super) unsafe extern "C" fn serve(header: *mut Header, frame: usize) {
    let mut registers = [Word::ZERO; 10];
    stack::save_registers(&mut registers);
    let top = registers.as_ptr().expose_provenance();
    // SAFETY: compiled code waits for this call, so the header and the services are ours. `registers` is on
    // the computation's stack, and `frame` heads its chain of frames.
    unsafe {
        let services = &mut *(*header).services.cast::<Services>();
        let roots = Roots::between(top, services.seals.standing((*header).seals_end), services.stack.base());
        let (service, site) = services.code.image.services[(*header).service];
        // Read a word at a time: a wider load would wait for the separate stores of compiled code.
        let word = |field: *const u64| field.read_volatile();
        let operands = [0, 1].map(|index| Word(word(&raw const (*header).operands[index].0)));
        services.machine.heap.run.next = word(&raw const (*header).run.next);
        match services.perform(service, site, operands, roots, frame) {
            Ok(result) => (*header).result = result,
            Err(trouble) => {
                let Code { image, sources, .. } = services.code;
                let site = services.counters.endless_loop.unwrap_or(site);
                let stop = image.sites.stop(trouble, site, services.callers(frame), sources);
                stack::leave(&*services.escape.get(), stop);
            }
        }
        if services.machine.heap.take_has_collected() {
            services.seals.add(std::ptr::with_exposed_provenance::<usize>(frame).read());
            (*header).seals_end = services.seals.end();
        }
        (*header).run = services.machine.heap.run;
        (*header).variables = services.variables.as_ptr();
        if service == Service::GrowStack {
            (*header).stack_limit.store(services.stack_limit, Ordering::Relaxed);
        }
    }
    std::hint::black_box(&registers);
}

impl<'a> Services<'a> {
    pub fn new(
        code: Code<'a>,
        mut machine: Machine,
        stack: &'a Stack,
        escape: &'a Cell<*const Escape>,
    ) -> Services<'a> {
        let (queue, variables, counters) = (Vec::new(), Vec::new(), Counters::new(&code.image.nests));
        // No collection so far has seen the stack.
        machine.heap.take_has_collected();
        let seals = Seals::new(stack.base());
        Services { machine, escape, code, stack, seals, stack_limit: 0, queue, counters, variables }
    }

    fn perform(
        &mut self,
        service: Service,
        site: Site,
        words: [Word; 2],
        roots: Roots,
        frame: usize,
    ) -> Result<Word, Trouble> {
        let Services { machine, queue, code, .. } = self;
        match service {
            Service::GrowStack => {
                // This is also how the code is stopped.
                machine.watch().check()?;
                machine.use_stack(self.stack.base() - frame, roots)?;
                self.stack_limit = self.stack.deepen(frame)?;
                Ok(Word::ZERO)
            }
            Service::TooDeep => Err(Limit::Depth(machine.heap.max_memory()).into()),
            Service::Allocate(cells) => Ok(machine.heap.allocate(cells, roots)?),
            Service::Queue => {
                queue.extend(words);
                Ok(Word::ZERO)
            }
            Service::Test(predicate) => Ok(Word(machine.test(predicate, words[0], words[1])?.into())),
            Service::Apply { primitive, operands: count @ ..=2 } => {
                machine.apply(primitive, &words[..count], roots)
            }
            Service::Apply { primitive, operands } => {
                machine.apply(primitive, &take_operands(queue, words, operands), roots)
            }
            Service::Undefined { gap, operands } => {
                Err(machine.gap(gap, code.image.sites.function(site), &take_operands(queue, words, operands)))
            }
            Service::Count { nest, operands } => {
                self.variables = take_operands(queue, words, operands);
                self.counters.run(nest, &mut self.variables, machine, roots)
            }
            Service::Summarise { nest, operands } => {
                self.variables = take_operands(queue, words, operands);
                self.counters.attempt(nest, &mut self.variables, machine, roots)
            }
        }
    }

    /// The sites of the calls under the function that called the frame `frame`.
    ///
    /// # Safety
    /// `frame` must head a chain of frame pointers that goes through compiled code to [`Code::enter`].
    unsafe fn callers(&self, frame: usize) -> impl Iterator<Item = Site> {
        // SAFETY: a frame holds its caller's frame pointer and its return address. The walk ends at the
        // first address that is not in a compiled function, which is in `enter`.
        let read = |frame| unsafe { std::ptr::with_exposed_provenance::<[usize; 2]>(frame).read() };
        let ([mut frame, _], mut unsealed) = (read(frame), self.seals.see_through());
        std::iter::from_fn(move || {
            let [caller, address] = read(frame);
            frame = caller;
            self.site_returning_to(unsealed(address))
        })
        .fuse()
        .filter(|&site| site != Image::TAIL_CALL)
    }

    fn site_returning_to(&self, address: usize) -> Option<Site> {
        self.code.functions.iter().zip(&self.code.image.returns).find_map(|(&start, returns)| {
            let offset = u32::try_from(address.checked_sub(start)?).ok()?;
            Some(returns[returns.binary_search_by_key(&offset, |&(offset, _)| offset).ok()?].1)
        })
    }
}

fn take_operands(queue: &mut Vec<Word>, last: [Word; 2], count: usize) -> Vec<Word> {
    queue.drain(..).chain(last).take(count).collect()
}
