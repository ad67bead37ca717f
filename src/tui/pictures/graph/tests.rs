use rustc_hash::FxHashMap;

use super::super::canvas::width_of;
use super::super::ink::Ink;
use super::routes::Frame;
use super::*;

/// Each state's targets. An edge reads its own name.
struct Table(Vec<Vec<usize>>);

impl Machine for Table {
    fn state_count(&self) -> usize {
        self.0.len()
    }

    fn look(&self, state: usize) -> Look {
        let name = format!("q{state}");
        Look { name, ink: Ink::Plain, is_initial: state == 0, is_accepting: state % 3 == 1 }
    }

    fn targets(&self, state: usize) -> Vec<usize> {
        Vec::from_iter(IndexSet::<usize>::from_iter(self.0[state].iter().copied()))
    }

    fn label(&self, source: usize, target: usize) -> Label {
        Label::of([format!("{source}.{target}")].into_iter())
    }
}

/// A ring, with `extra` edges at random.
fn ring(count: usize, extra: usize, seed: u64) -> Table {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut targets: Vec<_> = (0..count).map(|state| vec![(state + 1) % count]).collect();
    (0..extra).for_each(|_| targets[rng.usize(..count)].push(rng.usize(..count)));
    Table(targets)
}

fn covers(frame: Frame, (x, y): (usize, usize)) -> bool {
    (frame.left..=frame.right).contains(&x) && (frame.top..=frame.bottom).contains(&y)
}

#[test]
fn every_edge_can_be_followed_from_its_label_to_its_target() {
    for count in 1..=30 {
        let graph = graph(&ring(count, count / 2 + 1, count as u64), &(0..count).collect());
        let layout = Layout::new(&graph, (150, 45), &mut { WORK_FOR_ALL }).unwrap();
        assert_eq!(layout.routes.len(), graph.edges.len());
        let box_at = |point| layout.boxes.iter().position(|it| covers(it.frame, point));
        let mut target_along = FxHashMap::default();
        for (source, route) in &layout.routes {
            let [first, between @ .., last] = &route.points[..] else { panic!("too short") };
            let target = box_at(*last).unwrap();
            assert_eq!(
                (box_at(*first), route.label.trim()),
                (Some(*source), &*format!("{source}.{target}"))
            );
            assert!(between.iter().all(|&point| box_at(point).is_none()));
            for step in route.points.windows(2) {
                assert_eq!(step[0].0.abs_diff(step[1].0) + step[0].1.abs_diff(step[1].1), 1);
                let stretch = (step[0].min(step[1]), step[0].max(step[1]));
                assert_eq!(*target_along.entry(stretch).or_insert(target), target);
            }
            let (x, y) = route.label_at;
            let is_under_label =
                |it: &(usize, usize)| it.1 == y && (x..x + width_of(&route.label)).contains(&it.0);
            let under = layout.routes.iter().filter(|it| it.1.points.iter().any(is_under_label));
            assert_eq!(Vec::from_iter(under.map(|it| &it.1.label)), [&route.label]);
        }
    }
}

#[test]
fn the_whole_picture_stays_still_while_the_current_state_moves() {
    let table = ring(12, 4, 1);
    let drawn = |current: usize| {
        let diagram = draw(&table, [current].into_iter(), |it| it == current, 100, 30).unwrap();
        assert_eq!(diagram.state_count, 12);
        let text: String = diagram.rows.concat().into_iter().map(|run| run.0).collect();
        assert!(text.contains(&format!("●q{current} ")));
        text.replace('●', " ")
    };
    assert_eq!(drawn(0), drawn(7));
}

#[test]
fn a_diagram_keeps_within_its_height_and_is_the_same_in_just_that_height() {
    for height in 0..24 {
        let table = ring(9, 5, 2);
        let rows = |height| draw(&table, [0].into_iter(), |_| false, 60, height).map(|it| it.rows);
        let Some(first) = rows(height) else {
            assert!(height < 4);
            continue;
        };
        assert!(first.len() <= height);
        assert_eq!(rows(first.len()), Some(first));
    }
}

#[test]
fn a_long_edge_finds_a_way_through_rows_that_are_full() {
    let both_ways = |state: usize| vec![state.saturating_sub(1), (state + 1).min(27)];
    let mut table = Table((0..28).map(both_ways).collect());
    [5, 11, 17].into_iter().for_each(|state| table.0[state].push(0));
    assert_eq!(draw(&table, [0].into_iter(), |_| false, 100, 32).unwrap().state_count, 28);
}
