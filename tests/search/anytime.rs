//! Stopping early, and results that do not depend on the threads.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use rkz::instance::{Groups, Instance};
use rkz::solve::{Options, Progress, Stop, solve};

use crate::exactness::exact;
use crate::instances::{cube, regions};
use crate::many_centers::board;

fn radius(instance: &Instance) -> Instance {
    let groups = Groups::singletons(instance.client_count());
    Instance::new(instance.space().clone(), groups, instance.k(), 1).unwrap()
}

#[test]
fn the_certificate_is_the_same_with_any_number_of_threads() {
    // A tree of many nodes, a covering problem, passes large enough to be shared out, and
    // cuts and annealing beside the other end.
    for (instance, gap) in [
        (cube(1, 200, 5, 8), 0.0),
        (radius(&cube(2, 200, 1, 7)), 0.0),
        (cube(3, 5200, 2, 4), 0.01),
        (regions(1, 50, 6, 10), 0.0),
        (board(1, 20, 45, 200), 0.006),
    ] {
        let mut options = Options::default();
        (options.gap, options.time_limit) = (gap, Some(Duration::from_secs(3600)));
        let [one, five] = [1, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| solve(&instance, &options).unwrap())
        });
        assert_eq!(one.stop(), Stop::Finished);
        assert!(one.certificate() == five.certificate());
    }
}

#[test]
fn the_search_stops_at_the_gap() {
    for instance in [cube(4, 200, 5, 8), radius(&cube(5, 200, 1, 7))] {
        let best = exact(&instance, &[]).cost();
        for gap in [1.0, 0.3, 0.02, 0.001] {
            let mut options = Options::default();
            options.gap = gap;
            let solution = solve(&instance, &options).unwrap();
            assert!(solution.verified().gap() <= gap && !solution.is_optimal(), "gap {gap}");
            assert!(solution.lower_bound() <= best && solution.stop() == Stop::Finished);
        }
    }
}

#[test]
fn an_interrupt_at_any_moment_leaves_the_bound_that_was_shown() {
    for instance in [cube(1, 200, 5, 8), radius(&cube(2, 200, 1, 7)), regions(1, 50, 6, 10)] {
        let best = exact(&instance, &[]).cost();
        let mut with_a_bound = 0;
        for reports in [1, 2, 3, 4, 6, 10, 15, 20, 25, 30] {
            let (interrupt, shown) = (AtomicBool::new(false), Mutex::new(Vec::new()));
            let watch = |progress: Progress| {
                let mut shown = shown.lock().unwrap();
                shown.extend(progress.bounds);
                interrupt.store(shown.len() >= reports, Ordering::Relaxed);
            };
            let mut options = Options::default();
            options.interrupt = Some(&interrupt);
            options.progress = Some(&watch);
            let solution = solve(&instance, &options).unwrap();
            let &(lower, cost) = shown.lock().unwrap().last().unwrap();
            assert!(lower <= solution.lower_bound() && solution.lower_bound() <= best);
            assert!(solution.cost() <= cost * (1.0 + 1e-12));
            assert!(solution.is_optimal() || solution.stop() == Stop::Interrupted);
            with_a_bound += usize::from(!solution.is_optimal() && solution.lower_bound() > 0.0);
        }
        assert!(with_a_bound >= 2);
    }
}

#[test]
fn no_time_still_gives_centres() {
    for instance in [cube(6, 500, 3, 9), radius(&cube(7, 500, 1, 9))] {
        let mut options = Options::default();
        options.time_limit = Some(Duration::ZERO);
        let solution = solve(&instance, &options).unwrap();
        assert_eq!((solution.centers().len(), solution.lower_bound()), (9, 0.0));
        assert_eq!(solution.stop(), Stop::TimeLimit);
    }
}
