//! Chinneck's heuristic: turn on, one at a time, the switch that most lowers the elastic LP's optimum.
//!
//! The candidates are the switches that the optimum uses most, and the unused ones to which it is most sensitive. At
//! every step the switches in use complete a solution, and the cheapest of these is kept.

use bnc_engine::{Component, Heuristic, HeuristicContext, Kind, Parameter};
use fixedbitset::FixedBitSet;
use matroid::{Stop, Stopped};

use super::{above, support, weight_limit};
use crate::elastic::Elastic;
use crate::oracle::Oracle;

const CANDIDATES: Parameter =
    Parameter::new("chinneck.candidates", 3.0, "Switches of each list that are tried in a step").range(1.0, 1e9);

pub(crate) const CHINNECK: Component =
    Component::new("chinneck", Kind::Heuristic, "Relaxes what most lowers the sum of violations, one at a time")
        .before_relaxation()
        .frequency(0)
        .parameters(&[CANDIDATES]);

#[derive(Clone)]
pub(crate) struct Chinneck<'a>(pub(crate) Oracle<'a>);

impl Heuristic for Chinneck<'_> {
    fn search(&mut self, context: &mut HeuristicContext) {
        // A stop ends the heuristic, and what it has submitted stands.
        _ = self.descend(context);
    }
}

impl Chinneck<'_> {
    fn descend(&mut self, context: &mut HeuristicContext) -> Result<(), Stopped> {
        let run = context.run();
        let (stop, system) = (&|| run.should_stop(), self.0.scaled.system);
        let mut elastic = Elastic::new(self.0.scaled, stop)?;
        let (mut on, allowed) = (above(context.lower(), 0.5), above(context.upper(), 0.5));
        let mean_weight = system.weights.iter().sum::<f64>() / system.switches() as f64;
        let prices: Vec<f64> = system.weights.iter().map(|weight| weight / mean_weight).collect();
        for switch in 0..system.switches() {
            elastic.set_price(switch, allowed[switch].then(|| if on[switch] { 0.0 } else { prices[switch] }));
        }

        let mut cheapest = f64::INFINITY;
        while let Some(total) = elastic.solve(stop)? {
            let complete = &elastic.used() | &on;
            let is_last = complete.difference_count(&on) <= 1;
            if system.weight(&complete) < cheapest || is_last {
                cheapest = cheapest.min(system.weight(&complete));
                context.submit_support(&support(&complete));
                if let Some(trimmed) = self.0.trim(complete, weight_limit(context), stop)? {
                    context.submit_support(&support(&trimmed));
                }
            }
            if is_last || system.weight(&on) >= weight_limit(context) || context.bound() >= context.cutoff() {
                break;
            }
            let candidates = candidates(&elastic, &(&allowed ^ &on), context.parameter(&CANDIDATES) as usize);
            let Some(best) = best_candidate(&mut elastic, &candidates, &prices, total, stop)? else { break };
            elastic.set_price(best, Some(0.0));
            on.insert(best);
        }
        Ok(())
    }
}

fn candidates(elastic: &Elastic, open: &FixedBitSet, count: usize) -> Vec<usize> {
    let used = elastic.used();
    let top = |mut ranked: Vec<(usize, f64)>| {
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        ranked.into_iter().take(count).filter(|(_, merit)| *merit > 0.0).map(|(switch, _)| switch)
    };
    let violated = open.intersection(&used).map(|switch| (switch, elastic.usage(switch) * elastic.sensitivity(switch)));
    let binding = open.difference(&used).map(|switch| (switch, elastic.sensitivity(switch)));
    top(violated.collect()).chain(top(binding.collect())).collect()
}

/// The candidate that lowers the optimum `total` most for its price.
fn best_candidate(
    elastic: &mut Elastic,
    candidates: &[usize],
    prices: &[f64],
    total: f64,
    stop: Stop,
) -> Result<Option<usize>, Stopped> {
    let mut best: Option<(usize, f64)> = None;
    for &switch in candidates {
        elastic.set_price(switch, Some(0.0));
        let after = elastic.solve(stop)?.unwrap_or(total);
        elastic.set_price(switch, Some(prices[switch]));
        let merit = (total - after) / prices[switch];
        if best.is_none_or(|(_, known)| merit > known) {
            best = Some((switch, merit));
        }
    }
    Ok(best.map(|(switch, _)| switch))
}
