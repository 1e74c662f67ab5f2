//! A sparse matrix as a list of lines, which are either its rows or its columns.

#[derive(Debug, Clone)]
pub struct Sparse {
    /// Line `i` is `entries[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    entries: Vec<(u32, f64)>,
}

impl Default for Sparse {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl Sparse {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn nonzeros(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn line(&self, index: usize) -> &[(u32, f64)] {
        &self.entries[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    pub fn push(&mut self, line: impl IntoIterator<Item = (u32, f64)>) {
        self.entries.extend(line);
        self.starts.push(self.entries.len() as u32);
    }

    /// The same matrix by its other lines, of which there are `count`.
    pub fn transposed(&self, count: usize) -> Self {
        let mut starts = vec![0u32; count + 2];
        self.entries.iter().for_each(|&(index, _)| starts[index as usize + 2] += 1);
        for index in 2..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut entries = vec![(0, 0.0); self.entries.len()];
        for line in 0..self.len() {
            for &(index, value) in self.line(line) {
                let next = &mut starts[index as usize + 1];
                entries[*next as usize] = (line as u32, value);
                *next += 1;
            }
        }
        starts.pop();
        Self { starts, entries }
    }
}

/// Subtracts a multiple of a line from a dense vector, and returns the work.
#[inline]
pub fn subtract(vector: &mut [f64], multiple: f64, line: &[(u32, f64)]) -> usize {
    for &(index, value) in line {
        vector[index as usize] -= multiple * value;
    }
    line.len()
}

#[inline]
pub fn dot(vector: &[f64], line: &[(u32, f64)]) -> f64 {
    line.iter().map(|&(index, value)| value * vector[index as usize]).sum()
}
