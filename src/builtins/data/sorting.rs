//! Sorting. The predicate is a program's, so it may fail, or be no order at all.

use std::cmp::Ordering;

use super::view::Sequence;
use crate::eval::{Machine, builtins};
use crate::runtime::{Result, Sym, Value};

builtins! {
    /// SEQUENCE changed to be in the order of PREDICATE; takes :key.
    Writes "SORT" (m, sequence, predicate ..options) => {
        // As in SBCL, so that elements which tie come out in the same order.
        let method = if sequence.is_list() { merge_sort } else { heap_sort };
        sort(m, sequence, predicate, options, method)
    };
    /// Like SORT, but elements that tie keep their order.
    Writes "STABLE-SORT" (m, sequence, predicate ..options) =>
        sort(m, sequence, predicate, options, merge_sort);
}

#[derive(Clone, Copy)]
struct Item {
    key: Value,
    element: Value,
}

struct Order {
    predicate: Value,
    /// If the predicate is `<` or `>`, what it asks of two fixnums.
    of_fixnums: Option<Ordering>,
}

impl Order {
    fn new(m: &mut Machine, predicate: Value) -> Result<Order> {
        let function = m.function(predicate)?;
        let of_fixnums = match m.builtin(function).map(|builtin| builtin.name) {
            Some("<") => Some(Ordering::Less),
            Some(">") => Some(Ordering::Greater),
            _ => None,
        };
        Ok(Order { predicate, of_fixnums })
    }

    #[inline(always)]
    fn precedes(&self, m: &mut Machine, a: Item, b: Item) -> Result<bool> {
        match (self.of_fixnums, a.key.fixnum_words(b.key)) {
            (Some(ordering), Some((a, b))) => Ok(a.cmp(&b) == ordering),
            _ => Ok(m.call_back(self.predicate, [a.key, b.key])?.is_true()),
        }
    }
}

type Method = fn(&mut Machine, &Order, &mut [Item]) -> Result<()>;

/// The sequence is changed only once the order is known, so an error loses no element.
fn sort(
    m: &mut Machine,
    value: Value,
    predicate: Value,
    options: &[Value],
    method: Method,
) -> Result<Value> {
    let [key] = m.keywords(options, [Sym::K_KEY])?;
    let (sequence, order) = (Sequence::of(&value)?, Order::new(m, predicate)?);
    let (elements, m) = (sequence.to_vec(m)?, &mut m.scope());
    m.reserve(elements.len(), 3 * size_of::<Item>())?;
    m.root_all(&elements);
    let mut items =
        Vec::from_iter(elements.into_iter().map(|element| Item { key: element, element }));
    // Each key is worked out once.
    if let Some(key) = key.filter(|key| key.is_true()) {
        for item in &mut items {
            item.key = m.call_back(key, [item.element])?;
            m.root(item.key);
        }
    }
    method(m, &order, &mut items)?;
    sequence.write(m, 0, &Vec::from_iter(items.iter().map(|item| item.element)))?;
    Ok(value)
}

fn merge_sort(m: &mut Machine, order: &Order, items: &mut [Item]) -> Result<()> {
    merge_halves(m, order, items, &mut Vec::with_capacity(items.len() / 2))
}

fn merge_halves(
    m: &mut Machine,
    order: &Order,
    items: &mut [Item],
    left: &mut Vec<Item>,
) -> Result<()> {
    let middle = items.len() / 2;
    if middle == 0 {
        return Ok(());
    }
    m.poll()?;
    merge_halves(m, order, &mut items[..middle], left)?;
    merge_halves(m, order, &mut items[middle..], left)?;
    left.clear();
    left.extend_from_slice(&items[..middle]);
    let (mut right, mut out) = (middle, 0);
    for &item in left.iter() {
        while right < items.len() && order.precedes(m, items[right], item)? {
            items[out] = items[right];
            (right, out) = (right + 1, out + 1);
        }
        items[out] = item;
        out += 1;
    }
    Ok(())
}

fn heap_sort(m: &mut Machine, order: &Order, items: &mut [Item]) -> Result<()> {
    for root in (0..items.len() / 2).rev() {
        sift_down(m, order, items, root)?;
    }
    for end in (1..items.len()).rev() {
        items.swap(0, end);
        sift_down(m, order, &mut items[..end], 0)?;
    }
    Ok(())
}

fn sift_down(m: &mut Machine, order: &Order, heap: &mut [Item], mut parent: usize) -> Result<()> {
    m.poll()?;
    while 2 * parent + 1 < heap.len() {
        let left = 2 * parent + 1;
        let right_is_later =
            left + 1 < heap.len() && order.precedes(m, heap[left], heap[left + 1])?;
        let child = left + usize::from(right_is_later);
        if !order.precedes(m, heap[parent], heap[child])? {
            break;
        }
        heap.swap(parent, child);
        parent = child;
    }
    Ok(())
}
