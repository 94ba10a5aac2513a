//! The best model of each size, as a table, as JSON and as a chart.

use serde_json::{Value, json};
use sparse_regression::Model;

use crate::shell::{Answer, Chart, text};

/// A model's criterion, if it has one.
type Criterion = fn(&Model) -> Option<f64>;

/// Adds the path to an answer.
pub(super) fn describe(mut answer: Answer, path: &[(usize, Model)], names: Option<&[String]>) -> Answer {
    let label = |&j: &usize| names.map_or_else(|| (j + 1).to_string(), |names| names[j].clone());
    let labels = |model: &Model| model.support.iter().map(label).collect::<Vec<_>>();
    let header = ["size", "RSS", "AIC", "BIC", "columns"];
    let mut lines = vec![header.map(String::from).to_vec()];
    let mut table = vec![header.map(|title| json!(title.to_lowercase())).to_vec()];
    let mut objects = Vec::new();
    for (size, model) in path {
        let shown = |value: Option<f64>| value.map_or("-".to_owned(), |value| text::significant(value, 7));
        let columns = labels(model).join(" ");
        table.push(vec![json!(size), json!(model.rss), json!(model.aic()), json!(model.bic()), json!(columns)]);
        lines.push(vec![
            size.to_string(),
            text::significant(model.rss, 10),
            shown(model.aic()),
            shown(model.bic()),
            columns,
        ]);
        let mut object = json!({
            "size": size,
            "objective": model.loss,
            "rss": model.rss,
            "aic": model.aic(),
            "bic": model.bic(),
            "support": model.support.iter().map(|j| j + 1).collect::<Vec<_>>(),
            "values": model.values,
            "intercept": model.intercept,
        });
        if names.is_some() {
            object["names"] = json!(labels(model));
        }
        objects.push(object);
    }
    answer = answer.line(text::columns(&lines)).table(table).field("path", Value::Array(objects));
    let mut chart = Chart::new("The best model of each size", "size", "criterion (lower is better)");
    for (name, criterion) in [("AIC", Model::aic as Criterion), ("BIC", Model::bic)] {
        let points = || path.iter().filter_map(|(size, model)| Some((*size, criterion(model)?)));
        // An exact fit has no criterion because it would be minus infinity, so the first one wins.
        let exact = path.iter().find(|(_, model)| criterion(model).is_none()).map(|entry| entry.0);
        let best = exact.or(points().min_by(|a, b| a.1.total_cmp(&b.1)).map(|point| point.0));
        answer = answer.field(&format!("best_{}_size", name.to_lowercase()), json!(best));
        if let Some(size) = best {
            answer = answer.line(format!("{name} is least at size {size}"));
        }
        chart = chart.line(name, points().map(|(size, value)| (size as f64, value)));
    }
    answer.plot(chart)
}
