//! Graph algorithms over typed ids. None recurses, as a grammar may be one long chain of rules.

use std::collections::VecDeque;

use crate::ordered::Sort;
use crate::{Id, IdVec, TerminalSet};

/// The successors of each node.
pub type Graph<I> = IdVec<I, Vec<I>>;

/// A queue that holds each id at most once.
pub struct Worklist<I> {
    queue: VecDeque<I>,
    queued: Vec<bool>,
}

impl<I: Id> Worklist<I> {
    pub fn new(ids: impl IntoIterator<Item = I>) -> Self {
        let mut work = Self { queue: VecDeque::new(), queued: Vec::new() };
        ids.into_iter().for_each(|id| work.push(id));
        work
    }

    pub fn push(&mut self, id: I) {
        if self.queued.len() <= id.index() {
            self.queued.resize(id.index() + 1, false);
        }
        if !std::mem::replace(&mut self.queued[id.index()], true) {
            self.queue.push_back(id);
        }
    }

    pub fn pop(&mut self) -> Option<I> {
        let id = self.queue.pop_front()?;
        self.queued[id.index()] = false;
        Some(id)
    }
}

/// Which nodes a path from `roots` reaches, the roots included.
pub fn reach<I: Id>(graph: &Graph<I>, roots: impl IntoIterator<Item = I>) -> IdVec<I, bool> {
    let mut reached = IdVec::filled(false, graph.len());
    let mut pending = Vec::from_iter(roots);
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut reached[node], true) {
            pending.extend(&graph[node]);
        }
    }
    reached
}

pub fn reversed<I: Id>(graph: &Graph<I>) -> Graph<I> {
    let mut reversed = IdVec::filled(Vec::new(), graph.len());
    for (from, successors) in graph.enumerate() {
        successors.iter().for_each(|&to| reversed[to].push(from));
    }
    reversed
}

/// The strongly connected components, each sorted, and each after all those that it reaches.
pub fn components<I: Id + Ord>(graph: &Graph<I>) -> Vec<Vec<I>> {
    // Kosaraju: the order of finishing in the reversed graph, then sweeps in the graph itself.
    let backwards = reversed(graph);
    let mut finished = Vec::with_capacity(graph.len());
    let mut seen = IdVec::filled(false, graph.len());
    for root in graph.ids() {
        finish_from(&backwards, root, &mut seen, &mut finished);
    }
    let mut placed = IdVec::filled(false, graph.len());
    let mut components = Vec::new();
    for root in finished.into_iter().rev() {
        let mut component = Vec::new();
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut placed[node], true) {
                component.push(node);
                pending.extend(&graph[node]);
            }
        }
        if !component.is_empty() {
            component.order();
            components.push(component);
        }
    }
    components
}

/// For each node, a number that it shares with just the nodes of its component.
pub fn component_numbers<I: Id + Ord>(graph: &Graph<I>) -> IdVec<I, usize> {
    let mut numbers = IdVec::filled(0, graph.len());
    for (number, nodes) in components(graph).into_iter().enumerate() {
        nodes.into_iter().for_each(|node| numbers[node] = number);
    }
    numbers
}

/// Gives each node the sets of all the nodes that it reaches, too.
pub fn gather<I: Id + Ord>(
    graph: &Graph<I>,
    mut sets: IdVec<I, TerminalSet>,
) -> IdVec<I, TerminalSet> {
    for component in components(graph) {
        let mut all = TerminalSet::new();
        for &node in component.iter().flat_map(|&it| &graph[it]).chain(&component) {
            all.insert_all(&sets[node]);
        }
        component.iter().for_each(|&node| sets[node] = all.clone());
    }
    sets
}

/// The components that hold a cycle.
pub fn cycles<I: Id + Ord>(graph: &Graph<I>) -> Vec<Vec<I>> {
    let mut components = components(graph);
    components.retain(|nodes| nodes.len() > 1 || graph[nodes[0]].contains(&nodes[0]));
    components
}

/// The nodes that `root` reaches, each before its successors but for edges that close a cycle.
pub fn reverse_post_order<I: Id>(graph: &Graph<I>, root: I) -> Vec<I> {
    let mut order = Vec::new();
    finish_from(graph, root, &mut IdVec::filled(false, graph.len()), &mut order);
    order.reverse();
    order
}

/// A depth-first search, which appends each node once all its successors are done.
fn finish_from<I: Id>(graph: &Graph<I>, root: I, seen: &mut IdVec<I, bool>, finished: &mut Vec<I>) {
    let mut path = Vec::new();
    if !std::mem::replace(&mut seen[root], true) {
        path.push((root, graph[root].iter()));
    }
    while let Some((node, successors)) = path.last_mut() {
        if let Some(&next) = successors.find(|&&next| !seen[next]) {
            seen[next] = true;
            path.push((next, graph[next].iter()));
        } else {
            finished.push(*node);
            path.pop();
        }
    }
}
