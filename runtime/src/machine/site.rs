//! The places at which a computation can stop or call.

use serde::{Deserialize, Serialize};

use crate::machine::Trouble;
use crate::machine::place::{Sources, Span};
use crate::machine::stop::{Call, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Site(pub u32);

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct SiteData {
    pub span: Span,
    /// An index into [`Sites::functions`].
    pub function: u32,
    /// The call that this site's code was inlined into.
    pub inlined_at: Option<Site>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Sites {
    /// The names of the source's functions.
    pub functions: Vec<String>,
    sites: Vec<SiteData>,
}

impl Sites {
    pub fn add(&mut self, data: SiteData) -> Site {
        self.sites.push(data);
        Site(self.sites.len() as u32 - 1)
    }

    pub fn get(&self, site: Site) -> SiteData {
        self.sites[site.0 as usize]
    }

    pub fn function(&self, site: Site) -> &str {
        &self.functions[self.get(site).function as usize]
    }

    /// The stop for `trouble` at `site`, under the calls at `callers`, innermost first.
    pub fn stop(
        &self,
        trouble: Trouble,
        site: Site,
        callers: impl Iterator<Item = Site>,
        sources: &Sources,
    ) -> Stop {
        let place = |site| sources.place(self.get(site).span);
        let with_inlined = |site| std::iter::successors(Some(site), |&site| self.get(site).inlined_at);
        let mut sites = std::iter::once(site).chain(callers).flat_map(with_inlined).peekable();
        // Where a bundled library turns its input down, the mistake lies with the nearest call from outside.
        if self.function(site) == "malformedInput" {
            let is_bundled =
                |&site: &Site| sources.file(self.get(site).span.file).name.starts_with("<library>/");
            while sites.next_if(is_bundled).is_some() {}
        }
        let marked = place(sites.peek().copied().unwrap_or(site));
        let calls = sites.map(|site| Call { function: self.function(site).to_owned(), place: place(site) });
        trouble.at(marked, calls)
    }
}
