//! Orders things that depend on each other, without recursion.

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    New,
    Open,
    Done,
}

/// The nodes of a graph in order, and what stood in the way.
pub struct Sorted {
    /// Every node after those that it depends on, and otherwise in the order given.
    pub order: Vec<usize>,
    /// The edges that close a cycle, as `(from, to)`. The order holds once they are removed.
    pub cycles: Vec<(usize, usize)>,
}

/// Sorts the nodes `0..dependencies.len()`.
pub fn sort(dependencies: &[Vec<usize>]) -> Sorted {
    let mut marks = vec![Mark::New; dependencies.len()];
    let (mut order, mut cycles, mut path) = (Vec::new(), Vec::new(), Vec::new());
    for start in 0..dependencies.len() {
        if marks[start] == Mark::New {
            marks[start] = Mark::Open;
            path.push((start, dependencies[start].iter()));
        }
        while let Some((node, edges)) = path.last_mut() {
            match edges.next().map(|&next| (next, marks[next])) {
                Some((next, Mark::New)) => {
                    marks[next] = Mark::Open;
                    path.push((next, dependencies[next].iter()));
                }
                Some((next, Mark::Open)) => cycles.push((*node, next)),
                Some((_, Mark::Done)) => {}
                None => {
                    marks[*node] = Mark::Done;
                    order.push(*node);
                    path.pop();
                }
            }
        }
    }
    Sorted { order, cycles }
}

/// Marks `start` and what it leads to, and returns those that were not marked before.
pub fn reach(edges: &[Vec<usize>], start: usize, marked: &mut [bool]) -> Vec<usize> {
    let mut found = Vec::new();
    let mut pending = vec![start];
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut marked[node], true) {
            found.push(node);
            pending.extend(edges[node].iter().filter(|&&next| !marked[next]));
        }
    }
    found
}
