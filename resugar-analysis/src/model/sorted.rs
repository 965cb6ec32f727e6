//! Maps and sets in sorted vectors, and a sort that is compiled once.
//!
//! Those of an analysis are small. The standard library's trees and sorts are compiled anew for each
//! type and for each `collect`, which would add seconds to every user's first build.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::ops::Index;
use std::{slice, vec};

/// The same as the stable `sort_by_key` of slices.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let order = order(items.len(), &|a, b| key(&items[a]).cmp(&key(&items[b])));
    permute(order, &mut |a, b| items.swap(a, b));
}

fn order(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order = Vec::from_iter(0..len);
    order.sort_by(|a, b| compare(*a, *b));
    order
}

/// Brings the item at `order[index]` to each index, one cycle after the other.
fn permute(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut at = start;
        while order[at] != start {
            swap(at, order[at]);
            at = std::mem::replace(&mut order[at], at);
        }
        order[at] = at;
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SortedSet<T>(Vec<T>);

impl<T> SortedSet<T> {
    pub const fn new() -> Self {
        SortedSet(Vec::new())
    }

    fn find<Q: Ord + ?Sized>(&self, wanted: &Q) -> Result<usize, usize>
    where
        T: Borrow<Q>,
    {
        self.0.binary_search_by(|item| item.borrow().cmp(wanted))
    }

    pub fn contains<Q: Ord + ?Sized>(&self, item: &Q) -> bool
    where
        T: Borrow<Q>,
    {
        self.find(item).is_ok()
    }

    /// Whether the item is new.
    pub fn insert(&mut self, item: T) -> bool
    where
        T: Ord,
    {
        let Err(at) = self.find(&item) else { return false };
        self.0.insert(at, item);
        true
    }

    pub fn retain(&mut self, keeps: impl FnMut(&T) -> bool) {
        self.0.retain(keeps);
    }

    pub fn iter(&self) -> slice::Iter<'_, T> {
        self.0.iter()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<T> Default for SortedSet<T> {
    fn default() -> Self {
        SortedSet::new()
    }
}

impl<T: Ord> Extend<T> for SortedSet<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        for item in items {
            self.insert(item);
        }
    }
}

impl<T: Ord> FromIterator<T> for SortedSet<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut set = SortedSet::new();
        set.extend(items);
        set
    }
}

impl<T> IntoIterator for SortedSet<T> {
    type Item = T;
    type IntoIter = vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, T> IntoIterator for &'a SortedSet<T> {
    type Item = &'a T;
    type IntoIter = slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SortedMap<K, V> {
    keys: SortedSet<K>,
    values: Vec<V>,
}

impl<K, V> SortedMap<K, V> {
    pub const fn new() -> Self {
        SortedMap { keys: SortedSet::new(), values: Vec::new() }
    }

    pub fn get<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.values.get(self.keys.find(key).ok()?)
    }

    pub fn contains_key<Q: Ord + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.keys.contains(key)
    }

    pub fn keys(&self) -> slice::Iter<'_, K> {
        self.keys.iter()
    }

    pub fn values(&self) -> slice::Iter<'_, V> {
        self.values.iter()
    }

    pub fn iter(&self) -> Pairs<slice::Iter<'_, K>, slice::Iter<'_, V>> {
        Pairs(self.keys(), self.values())
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }
}

impl<K: Ord, V> SortedMap<K, V> {
    /// Gives back the value that the key had.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.keys.find(&key) {
            Ok(at) => return Some(std::mem::replace(&mut self.values[at], value)),
            Err(at) => self.insert_at(at, key, value),
        };
        None
    }

    pub fn entry(&mut self, key: K) -> Entry<'_, K, V> {
        Entry { map: self, key }
    }

    pub fn retain(&mut self, mut keeps: impl FnMut(&K, &mut V) -> bool) {
        for (key, mut value) in std::mem::take(self) {
            if keeps(&key, &mut value) {
                self.insert_at(self.len(), key, value);
            }
        }
    }

    fn insert_at(&mut self, at: usize, key: K, value: V) -> &mut V {
        self.keys.0.insert(at, key);
        self.values.insert(at, value);
        &mut self.values[at]
    }

    pub fn remove(&mut self, key: &K) -> Option<V> {
        let at = self.keys.find(key).ok()?;
        self.keys.0.remove(at);
        Some(self.values.remove(at))
    }
}

impl<K, V> Default for SortedMap<K, V> {
    fn default() -> Self {
        SortedMap::new()
    }
}

impl<K: Borrow<Q>, Q: Ord + ?Sized, V> Index<&Q> for SortedMap<K, V> {
    type Output = V;

    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("the map has this key")
    }
}

impl<K: Ord, V> Extend<(K, V)> for SortedMap<K, V> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, pairs: I) {
        for (key, value) in pairs {
            self.insert(key, value);
        }
    }
}

impl<K: Ord, V> FromIterator<(K, V)> for SortedMap<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        let mut map = SortedMap::new();
        map.extend(pairs);
        map
    }
}

/// A key that may have no value yet.
pub struct Entry<'a, K, V> {
    map: &'a mut SortedMap<K, V>,
    key: K,
}

impl<'a, K: Ord, V> Entry<'a, K, V> {
    pub fn or_insert_with(self, first: impl FnOnce() -> V) -> &'a mut V {
        match self.map.keys.find(&self.key) {
            Ok(at) => &mut self.map.values[at],
            Err(at) => self.map.insert_at(at, self.key, first()),
        }
    }

    pub fn or_insert(self, first: V) -> &'a mut V {
        self.or_insert_with(|| first)
    }

    pub fn or_default(self) -> &'a mut V
    where
        V: Default,
    {
        self.or_insert_with(V::default)
    }
}

/// The keys of a map with their values.
#[derive(Clone)]
pub struct Pairs<K, V>(K, V);

impl<K: Iterator, V: Iterator> Iterator for Pairs<K, V> {
    type Item = (K::Item, V::Item);

    fn next(&mut self) -> Option<Self::Item> {
        Some((self.0.next()?, self.1.next()?))
    }
}

impl<K, V> IntoIterator for SortedMap<K, V> {
    type Item = (K, V);
    type IntoIter = Pairs<vec::IntoIter<K>, vec::IntoIter<V>>;

    fn into_iter(self) -> Self::IntoIter {
        Pairs(self.keys.into_iter(), self.values.into_iter())
    }
}

impl<'a, K, V> IntoIterator for &'a SortedMap<K, V> {
    type Item = (&'a K, &'a V);
    type IntoIter = Pairs<slice::Iter<'a, K>, slice::Iter<'a, V>>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    /// Each sequence of up to five keys out of four, with its positions as values.
    fn sequences() -> impl Iterator<Item = Vec<(usize, u32)>> {
        let digits = |len, code: usize| (0..len).map(move |at| (code >> (2 * at) & 3, at));
        (0..=5).flat_map(move |len| (0..1 << (2 * len)).map(move |it| digits(len, it).collect()))
    }

    #[test]
    fn the_sort_is_stable() {
        for mut items in sequences() {
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            sort_by_key(&mut items, |item| item.0);
            assert_eq!(items, expected);
        }
    }

    #[test]
    fn a_map_behaves_as_the_standard_one() {
        for pairs in sequences() {
            let (mut map, mut expected) = (SortedMap::new(), BTreeMap::new());
            for (key, at) in pairs {
                match at {
                    2 => {
                        assert_eq!(map.entry(key).or_insert(at), expected.entry(key).or_insert(at))
                    }
                    3 => assert_eq!(map.remove(&key), expected.remove(&key)),
                    _ => assert_eq!(map.insert(key, at), expected.insert(key, at)),
                }
                assert!(map.iter().eq(&expected));
                assert!((0..4).all(|key| map.get(&key) == expected.get(&key)));
            }
        }
    }
}
