//! The library's type for long work.

use std::sync::Mutex;
use std::time::Duration;

use rkz::fuzz::{Answer, Contract, Plan, Property, Ratio, Sample, run_as};
use rkz::job::{Job, Stopped};

const HOUR: Duration = Duration::from_secs(3600);

#[test]
fn a_derived_job_never_ends_later_than_its_parent() {
    let minutes = |job: Job| job.remaining().map(|left| left.as_secs().div_ceil(60));
    let job = Job::new().within(HOUR);
    assert_eq!(minutes(job.within(2 * HOUR)), Some(60));
    assert_eq!(minutes(job.within(None)), Some(60));
    assert_eq!(minutes(job.within(Duration::MAX)), Some(60));
    assert_eq!(minutes(job.share(0.25)), Some(15));
    assert_eq!(minutes(job.reserving(HOUR / 6)), Some(50));
    assert_eq!(job.reserving(2 * HOUR).stopped(), Some(Stopped::TimeLimit));
    assert_eq!(minutes(Job::new().share(0.5).reserving(HOUR)), None);
    assert_eq!(job.stopped(), None);
}

#[test]
fn a_listener_can_cancel_the_work_that_it_hears_of() {
    let mut contract = Contract::default();
    contract.ratio = Ratio::Fixed(f64::INFINITY);
    let first_k = |sample: &Sample| Answer::new((0..sample.k).collect());
    let properties = [Property::solver("first-k", contract, first_k).unwrap()];
    let (parent, heard) = (Job::new(), Mutex::new(Vec::new()));
    let job = parent.within(HOUR).reporting_to(|now| {
        heard.lock().unwrap().push(now.steps);
        parent.cancel();
    });
    let report = run_as(&properties, &Plan::default(), &job).unwrap();
    assert_eq!(job.stopped(), Some(Stopped::Cancelled));
    assert!(heard.lock().unwrap().contains(&Some((1, 1000))));
    assert!((1..1000).contains(&report.outcomes[0].cases));
}
