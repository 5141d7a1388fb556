//! Putting things after those that they need.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// An order for some things.
pub struct Order {
    /// Those that can be placed, as near to their own order as their needs allow.
    pub sequence: Vec<usize>,
    /// If some cannot be, a circle of needs among them. It ends where it starts.
    pub cycle: Option<Vec<usize>>,
}

/// Orders things, given what each one needs.
pub fn by_needs(needs: &[Vec<usize>]) -> Order {
    let mut waiting: Vec<_> = needs.iter().map(Vec::len).collect();
    let mut needed_by = vec![Vec::new(); needs.len()];
    for (thing, its_needs) in needs.iter().enumerate() {
        its_needs.iter().for_each(|&need| needed_by[need].push(thing));
    }
    let mut ready: BinaryHeap<_> =
        (0..needs.len()).filter(|&thing| waiting[thing] == 0).map(Reverse).collect();
    let mut sequence = Vec::new();
    while let Some(Reverse(thing)) = ready.pop() {
        sequence.push(thing);
        for &other in &needed_by[thing] {
            waiting[other] -= 1;
            ready.extend((waiting[other] == 0).then_some(Reverse(other)));
        }
    }

    let mut path = Vec::new();
    let mut next = waiting.iter().position(|&count| count > 0);
    while let Some(thing) = next {
        let seen = path.iter().position(|&earlier| earlier == thing);
        path.push(thing);
        if let Some(start) = seen {
            return Order { sequence, cycle: Some(path.split_off(start)) };
        }
        next = needs[thing].iter().copied().find(|&need| waiting[need] > 0);
    }
    Order { sequence, cycle: None }
}
