//! The columns that a mapper's page offers: each as the nodes' colours, and as the classes of a node or a branch.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::analysis::mapper::{as_classes, class_order};
use crate::data::cloud::Column;
use crate::output::report::colouring::Colouring;
use crate::output::report::graph::Drawing;
use crate::output::report::note::Note;
use crate::output::report::palette::NEUTRAL;
use crate::output::report::words::counted;

/// Bytes for all the colourings of a graph.
const BYTES: usize = 1_500_000;
/// The most classes that are listed for one node or branch.
const CLASSES: usize = 8;

/// The first colouring, and then every other column while there is room.
pub(super) fn colourings(drawing: &Drawing, notes: &mut Vec<Note>) -> Vec<Value> {
    let graph = drawing.graph;
    // Other texts are ids or remarks, which say nothing of a node.
    let profile = graph.profile(&[]);
    let has_classes = |column: &Column| profile.classes().iter().any(|mix| mix.column() == column.name());
    let is_other_text = |own: &Column| own.texts().is_some() && graph.attributes().contains(own) && !has_classes(own);
    let first = match &graph.color {
        Some(asked) if !is_other_text(asked) => column(drawing, asked),
        _ => plain(drawing.first_colouring()),
    };
    let attributes = graph.attributes().iter().filter(|&own| Some(own) != graph.color.as_ref() && !is_other_text(own));
    let own = drawing.by_branch().into_iter().chain(drawing.by_lens());
    let axes = (0..graph.cloud().dimension()).map(|axis| drawing.by_axis(axis));
    let (mut offered, mut spent) = (vec![first], 0);
    for colouring in attributes.map(|other| column(drawing, other)).chain(own.chain(axes).map(plain)) {
        spent += colouring.to_string().len();
        if spent > BYTES {
            let columns = counted(offered.len(), "column");
            notes.push(format!("The page has room for {columns}; colour by any other to see it.").into());
            break;
        }
        if ["name", "values"].iter().any(|field| colouring[field] != offered[0][field]) {
            offered.push(colouring);
        }
    }
    offered
}

fn plain(Colouring { name, colours, values, ramp, swatches, of_branches, .. }: Colouring) -> Value {
    json!({"name": name, "colours": colours, "values": values, "ramp": ramp, "swatches": swatches, "branches": of_branches})
}

/// A column of a few whole numbers also has its colouring as `classes`.
fn column(drawing: &Drawing, column: &Column) -> Value {
    let colouring = drawing.by_column(column);
    let (name, value) = match column.texts() {
        Some(_) => ("mixes", mixes(drawing, column, &colouring)),
        None => ("classes", as_classes(column).map(|classes| self::column(drawing, &classes)).into()),
    };
    let mut described = plain(colouring);
    described[name] = value;
    described
}

/// For each node and then each branch, its commonest classes as `[colour, label, share]`.
fn mixes(drawing: &Drawing, column: &Column, colouring: &Colouring) -> Value {
    let of_nodes = drawing.graph.class_mixes(column);
    let mix = |nodes: &[usize]| {
        let mut weights = BTreeMap::new();
        nodes
            .iter()
            .flat_map(|&node| &of_nodes[node])
            .for_each(|&(class, w)| *weights.entry(class).or_insert(0.0) += w);
        let total: f64 = weights.values().sum();
        let mut classes: Vec<(&str, f64)> = weights.into_iter().collect();
        classes.sort_by(|a, b| b.1.total_cmp(&a.1).then_with(|| class_order(a.0, b.0)));
        let rest = classes.split_off(if classes.len() > CLASSES { CLASSES - 1 } else { classes.len() });
        let share = |weight: f64| format!("{:.3e}", weight / total).parse::<f64>().unwrap_or_default();
        let others = (!rest.is_empty())
            .then(|| json!([NEUTRAL, counted(rest.len(), "other"), share(rest.iter().map(|class| class.1).sum())]));
        let listed = classes.iter().map(|&(class, weight)| {
            let (colour, label) = colouring.swatch_of(class);
            json!([colour, label, share(weight)])
        });
        listed.chain(others).collect::<Value>()
    };
    let branches = drawing.graph.branches().iter().map(|branch| branch.nodes());
    drawing.ids.chunks(1).chain(branches).map(mix).collect()
}
