//! Lets a test assert that a path of the code ran. Outside tests it compiles to nothing.

#[cfg(test)]
thread_local! {
    static HITS: std::cell::RefCell<std::collections::BTreeMap<&'static str, usize>> =
        const { std::cell::RefCell::new(std::collections::BTreeMap::new()) };
}

/// Counts one run of the path with this name, on the current thread.
#[inline(always)]
pub fn hit(_path: &'static str) {
    #[cfg(test)]
    HITS.with_borrow_mut(|hits| *hits.entry(_path).or_default() += 1);
}

/// Panics unless each path has run at least so many times on the current thread, since the last call.
#[cfg(test)]
#[track_caller]
pub fn assert_hit(paths: &[&str], times: usize) {
    let hits = HITS.take();
    for path in paths {
        assert!(hits.get(path).is_some_and(|&count| count >= times), "{path} in {hits:?}");
    }
}
