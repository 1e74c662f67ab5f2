//! A vector that takes the 32-bit number of a vertex, an edge or a set as its index.

use std::ops::{
    Deref, DerefMut, Index, IndexMut, Range, RangeFrom, RangeFull, RangeInclusive, RangeTo,
};

/// In all else it is the `Vec` that it dereferences to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Indexed<T>(Vec<T>);

impl<T> Indexed<T> {
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    pub fn filled(value: T, len: usize) -> Self
    where
        T: Clone,
    {
        Self(vec![value; len])
    }

    pub fn into_vec(self) -> Vec<T> {
        self.0
    }
}

impl<T> Index<u32> for Indexed<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: u32) -> &T {
        &self.0[index as usize]
    }
}

impl<T> IndexMut<u32> for Indexed<T> {
    #[inline(always)]
    fn index_mut(&mut self, index: u32) -> &mut T {
        &mut self.0[index as usize]
    }
}

/// One `Index` hides all those of the `Vec`, so they are passed on.
macro_rules! pass_on {
    ($($index:ty => $output:ty),*) => {$(
        impl<T> Index<$index> for Indexed<T> {
            type Output = $output;

            #[inline(always)]
            fn index(&self, index: $index) -> &$output {
                &self.0[index]
            }
        }

        impl<T> IndexMut<$index> for Indexed<T> {
            #[inline(always)]
            fn index_mut(&mut self, index: $index) -> &mut $output {
                &mut self.0[index]
            }
        }
    )*};
}

pass_on!(usize => T, Range<usize> => [T], RangeInclusive<usize> => [T]);
pass_on!(RangeFrom<usize> => [T], RangeTo<usize> => [T], RangeFull => [T]);

impl<T> Default for Indexed<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Deref for Indexed<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for Indexed<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<T> From<Vec<T>> for Indexed<T> {
    fn from(values: Vec<T>) -> Self {
        Self(values)
    }
}

impl<T> FromIterator<T> for Indexed<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self(Vec::from_iter(values))
    }
}

impl<T> IntoIterator for Indexed<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, T> IntoIterator for &'a Indexed<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<'a, T> IntoIterator for &'a mut Indexed<T> {
    type Item = &'a mut T;
    type IntoIter = std::slice::IterMut<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter_mut()
    }
}
