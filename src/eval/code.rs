//! All the code that exists, and the freeing of what nothing reaches.
//!
//! Units that were made together share a region of memory, and are freed together. A region lives
//! if a closure leads to it, or if the native stack holds an address in it, as it does for any node
//! that is waiting. Only a machine that has always run plainly by value frees code: the tables of
//! the other modes refer to it in many more ways.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::nodes::link::Links;
use super::{Machine, Unit};
use crate::runtime::heap::Marker;
use crate::runtime::unit::{Arenas, OwnedUnit};
use crate::runtime::{Error, Result, stack_scan};

/// A region takes no new unit once it has this much in it.
const REGION: usize = 64 << 10;
/// Less new code than this is not worth a search.
const LEAST_GROWTH: usize = 4 << 20;

#[derive(Default)]
struct Region {
    arenas: Rc<Arenas>,
    /// Those whose forms have been evaluated.
    units: Vec<OwnedUnit>,
    bytes: usize,
    is_dead: bool,
}

#[derive(Default)]
pub struct Units {
    /// Each with the calls that have been linked in it, which go if it does.
    running: Vec<(OwnedUnit, Links)>,
    /// The last takes the new units.
    regions: Vec<Region>,
    bytes_after_search: usize,
    pub must_keep_all: bool,
    /// Where the native stack began, during an evaluation.
    pub stack_base: Option<usize>,
}

impl Units {
    pub fn running_links(&self) -> impl Iterator<Item = &Links> {
        self.running.iter().map(|(_, links)| links)
    }

    /// The list for the links of a unit that may still be dropped.
    pub fn links_of(&self, unit: Unit) -> Option<&Links> {
        let running = if unit.outlives_evaluation() { &[][..] } else { &self.running };
        running.iter().rfind(|(owned, _)| owned.0.is(unit)).map(|(_, links)| links)
    }

    fn bytes(&self) -> usize {
        self.regions.iter().map(|region| region.bytes).sum()
    }

    pub fn is_search_due(&self) -> bool {
        self.bytes() > 2 * self.bytes_after_search + LEAST_GROWTH
    }

    pub fn mark_all(&self, marker: &mut Marker) {
        let kept = self.regions.iter().flat_map(|region| &region.units);
        self.running.iter().map(|(unit, _)| unit).chain(kept).for_each(|unit| unit.0.mark(marker));
    }

    /// The words that may be addresses of code that is running, if code may be freed at all.
    pub fn in_use(&self) -> Option<Vec<usize>> {
        let (first, last) = self.ranges().fold((usize::MAX, 0), |(first, last), (range, _)| {
            (first.min(*range.start()), last.max(*range.end()))
        });
        stack_scan::words_within(self.stack_base.filter(|_| !self.must_keep_all)?, first..=last)
    }

    fn ranges(&self) -> impl Iterator<Item = (RangeInclusive<usize>, usize)> {
        self.regions.iter().enumerate().flat_map(|(index, region)| {
            let own = region.units.iter().flat_map(|unit| unit.0.own_memory());
            region.arenas.memory().chain(own).map(move |range| (range, index))
        })
    }

    /// Marks the regions that the addresses in `marker.code` lead to, and notes which are dead.
    pub fn mark_reached(&mut self, marker: &mut Marker) {
        let mut ranges = Vec::from_iter(self.ranges());
        ranges.sort_unstable_by_key(|(range, _)| *range.start());
        self.running.iter().for_each(|(unit, _)| unit.0.mark(marker));
        let newest = self.regions.len().saturating_sub(1);
        for (index, region) in self.regions.iter_mut().enumerate() {
            let has_running_unit = Rc::strong_count(&region.arenas) > 1 + region.units.len();
            let has_prelude = region.units.iter().any(|unit| unit.0.is_prelude());
            region.is_dead = true;
            if has_running_unit || has_prelude || index == newest {
                region.mark(marker);
            }
        }
        while let Some(address) = marker.code.as_mut().and_then(Vec::pop) {
            let before = &ranges[..ranges.partition_point(|(range, _)| *range.start() <= address)];
            if let Some(&(_, index)) = before.last().filter(|(range, _)| range.contains(&address)) {
                self.regions[index].mark(marker);
            }
        }
    }
}

impl Region {
    fn mark(&mut self, marker: &mut Marker) {
        if std::mem::take(&mut self.is_dead) {
            self.units.iter().for_each(|unit| unit.0.mark(marker));
        }
    }
}

impl Machine {
    /// Runs `work` with a new unit, which is kept afterwards only if it has made a function.
    pub fn with_unit<T>(
        &mut self,
        is_prelude: bool,
        work: impl FnOnce(&mut Machine, Unit) -> Result<T>,
    ) -> Result<T> {
        Error::check_nesting(self.units.running.len() + 1, "calls of eval or load")?;
        let room = if self.guard.stress > 0 { 0 } else { REGION };
        if self.units.regions.last().is_none_or(|region| region.bytes > room) {
            self.units.regions.push(Region::default());
        }
        let arenas = self.units.regions[self.units.regions.len() - 1].arenas.clone();
        let owned = OwnedUnit::new(is_prelude, arenas);
        let unit = owned.0;
        self.units.running.push((owned, Links::default()));
        let result = work(self, unit);
        if let Some((owned, links)) =
            self.units.running.pop().filter(|_| unit.outlives_evaluation())
        {
            self.heap.charge(unit.bytes());
            self.code.links.take_over(&links);
            let region = self.units.regions.iter_mut().rfind(|region| unit.lies_in(&region.arenas));
            let region = region.expect("a running unit keeps its region");
            region.bytes += unit.bytes();
            region.units.push(owned);
        }
        result
    }

    /// Frees the regions that [`Units::mark_reached`] has found dead.
    pub(super) fn free_dead_code(&mut self) {
        let dead = Vec::from_iter(self.units.regions.extract_if(.., |region| region.is_dead));
        if !dead.is_empty() {
            dead.iter().flat_map(|region| &region.units).for_each(|unit| unit.0.note_dead());
            self.code.built.retain(|lambda| !lambda.unit.is_dead());
            self.unlink_all();
        }
        self.units.bytes_after_search = self.units.bytes();
    }
}
