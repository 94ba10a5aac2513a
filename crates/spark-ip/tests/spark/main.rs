//! The solver against brute force, and its behaviour at the edges.

mod arithmetic;
mod brute_force;
mod certificates;
mod extension;
mod instances;
mod limits;

use bnc_engine::{Run, Settings};
use spark_ip::{Answer, Method, Spark};

const METHODS: [Method; 4] = [Method::Auto, Method::Growth, Method::Pigeonhole, Method::Lp];

fn one_thread() -> Settings {
    Settings::new().threads(1)
}

fn solve(spark: Spark) -> Answer {
    spark.solve(&Run::new(one_thread())).unwrap()
}
