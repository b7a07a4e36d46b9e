//! A graph as the fields of the Python class, and those fields as a stored graph.

use boxfilt_gpu::front_end::as_json;
use boxfilt_gpu::{
    Branch, BranchKind, Lens, MapperGraph, MapperNode, Parameters, Shade, StoredBranch, StoredGraph, StoredNode,
    Strength,
};
use numpy::{Element, PyArray1, PyArrayMethods, PyReadonlyArrayDyn};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::failure;
use crate::options::plain;

type Object<'py> = Bound<'py, PyAny>;

fn integers<'py>(py: Python<'py>, values: &[usize]) -> Bound<'py, PyArray1<i64>> {
    PyArray1::from_iter(py, values.iter().map(|&value| value as i64))
}

/// The arguments of `MapperNode`.
fn node<'py>(py: Python<'py>, node: &MapperNode, color: Option<Shade>) -> PyResult<Object<'py>> {
    let color = color.map(|shade| match shade {
        Shade::Mean(mean) => mean.into_bound_py_any(py),
        Shade::Commonest(text) => text.into_bound_py_any(py),
    });
    let corners = [node.bounds().lo(), node.bounds().hi()].concat();
    (
        node.label(),
        integers(py, node.rows()),
        node.covered(),
        PyArray1::from_slice(py, node.center()),
        PyArray1::from_vec(py, corners).reshape([2, node.center().len()])?,
        color.transpose()?,
        node.kind().map(|kind| kind.to_string()),
        node.branch(),
        node.kind().map(|_| integers(py, node.clusters())),
        node.lens().filter(|value| value.is_finite()),
    )
        .into_bound_py_any(py)
}

/// Each node, edge and branch is the arguments of its class. `frame` holds the options of a frame that was chosen.
pub fn of<'py>(py: Python<'py>, graph: &MapperGraph) -> PyResult<Bound<'py, PyDict>> {
    let nodes = graph.nodes().iter().zip(graph.colors()).map(|(own, color)| node(py, own, color));
    let edges = graph.edges().iter().map(|e| (e.source(), e.target(), e.step(), e.shared(), e.jaccard()));
    let triangles = graph.triangles().map(|all| integers(py, all.as_flattened()).reshape([all.len(), 3]));
    let branch = |own: &Branch| {
        (own.kind().to_string(), own.nodes().to_vec(), own.forks().to_vec(), integers(py, own.rows()), own.length())
    };
    let (skeleton, fields) = (graph.unreduced(), PyDict::new(py));
    fields.set_item("nodes", nodes.collect::<PyResult<Vec<_>>>()?)?;
    fields.set_item("edges", edges.collect::<Vec<_>>())?;
    fields.set_item("triangles", triangles.transpose()?)?;
    fields.set_item("noise_rows", integers(py, graph.noise_rows()))?;
    fields.set_item("betti_numbers", graph.betti_numbers())?;
    fields.set_item("parameters", plain(py, &graph.parameters_json())?)?;
    fields.set_item("backend", graph.backend().to_string())?;
    fields.set_item("branches", skeleton.map(|_| graph.branches().iter().map(branch).collect::<Vec<_>>()))?;
    fields.set_item("outlier_rows", skeleton.map(|_| integers(py, graph.outlier_rows())))?;
    fields.set_item("adapter", graph.adapter().map(|own| (own.name(), own.api(), own.driver(), own.is_software())))?;
    let facts = graph.messages().iter().filter(|note| !note.is_advice()).map(ToString::to_string);
    fields.set_item("facts", facts.collect::<Vec<_>>())?;
    fields.set_item("frame", plain(py, &as_json(graph.cloud().chosen_options()))?)?;
    Ok(fields)
}

/// The elements of an array of any shape, or none for `None`.
fn elements<T: Element + Copy>(array: Object) -> PyResult<Vec<T>> {
    let array: Option<PyReadonlyArrayDyn<T>> = array.extract()?;
    Ok(array.map(|array| array.as_array().iter().copied().collect()).unwrap_or_default())
}

fn indices(array: Object) -> PyResult<Vec<usize>> {
    Ok(elements::<i64>(array)?.into_iter().map(|index| index as usize).collect())
}

/// A dictionary's value, or `None`.
fn member<'py>(dictionary: &Object<'py>, name: &str) -> PyResult<Object<'py>> {
    dictionary.call_method1("get", (name,))
}

fn stored_node(node: &Object) -> PyResult<StoredNode> {
    Ok(StoredNode {
        label: node.getattr("label")?.extract()?,
        rows: indices(node.getattr("rows")?)?,
        covered: node.getattr("covered")?.extract()?,
        center: elements(node.getattr("center")?)?,
        bounds: elements(node.getattr("box")?)?,
        branch: node.getattr("branch")?.extract()?,
        clusters: indices(node.getattr("clusters")?)?,
        lens: node.getattr("lens")?.extract::<Option<f64>>()?.unwrap_or(f64::NAN),
    })
}

fn stored_branch(branch: &Object) -> PyResult<StoredBranch> {
    let name: String = branch.getattr("kind")?.extract()?;
    let kinds = [BranchKind::Flare, BranchKind::Bridge, BranchKind::Loop, BranchKind::Piece];
    let kind = kinds.into_iter().find(|kind| kind.to_string() == name);
    Ok(StoredBranch {
        kind: kind.ok_or_else(|| PyValueError::new_err(format!("{name:?} is no kind of branch")))?,
        nodes: branch.getattr("nodes")?.extract()?,
        forks: branch.getattr("forks")?.extract()?,
        rows: indices(branch.getattr("rows")?)?,
        length: branch.getattr("length")?.extract()?,
    })
}

fn stored_parameters(all: &Object) -> PyResult<Parameters> {
    let get = |name| member(all, name);
    Ok(Parameters {
        strength: match get("alpha")?.extract()? {
            Some(alpha) => Strength::Alpha(alpha),
            None => Strength::Mass(get("mass")?.extract()?),
        },
        pixel_size: get("pixel_size")?.extract()?,
        step: get("step")?.extract()?,
        steps: get("steps")?.extract()?,
        k_optimal: get("k_optimal")?.extract()?,
        is_labelled: get("clustering")?.eq("labels")?,
        is_guided: get("guided")?.is_truthy()?,
        clusters: get("clusters")?.extract()?,
        seed: get("seed")?.extract()?,
        min_shared: get("min_shared")?.extract()?,
        color: get("color")?.extract()?,
        lens: get("lens")?.extract::<Option<String>>()?.map(|name| Lens::from(name.as_str())),
        categorical: get("categorical")?.extract::<Option<_>>()?.unwrap_or_default(),
        landmarks: get("landmarks")?.extract::<Option<_>>()?.zip(get("landmark_radius")?.extract::<Option<_>>()?),
        far_rows: get("far_rows")?.extract::<Option<_>>()?.unwrap_or_default(),
    })
}

/// From a dictionary of the Python class's fields, which may also have `adapter`, `facts` and the `unreduced` graph's.
pub fn stored(fields: &Object) -> PyResult<StoredGraph> {
    let get = |name| member(fields, name);
    let optional = |name| get(name).map(|value| Some(value).filter(|value| !value.is_none()));
    let (nodes, branches): (Vec<Object>, Option<Vec<Object>>) = (get("nodes")?.extract()?, get("branches")?.extract()?);
    // Figures show the notes that are facts. Release 98e48ad did not say which those are.
    let (notes, facts): (Vec<String>, Option<Vec<String>>) = (get("notes")?.extract()?, get("facts")?.extract()?);
    let restored = |note: String| {
        let is_advice = !facts.iter().flatten().any(|fact| *fact == note);
        boxfilt_gpu::Message::restored((note, is_advice))
    };
    Ok(StoredGraph {
        nodes: nodes.iter().map(stored_node).collect::<PyResult<_>>()?,
        edges: get("edges")?.extract()?,
        triangles: optional("triangles")?.map(indices).transpose()?.map(|all| all.as_chunks().0.to_vec()),
        noise_rows: indices(get("noise_rows")?)?,
        betti_numbers: get("betti_numbers")?.extract()?,
        parameters: stored_parameters(&get("parameters")?)?,
        backend: get("backend")?.extract::<String>()?.parse().map_err(failure)?,
        adapter: get("adapter")?.extract()?,
        messages: notes.into_iter().map(restored).collect(),
        branches: branches.map(|all| all.iter().map(stored_branch).collect()).transpose()?,
        outlier_rows: indices(get("outlier_rows")?)?,
        unreduced: optional("unreduced")?.as_ref().map(stored).transpose()?.map(Box::new),
    })
}
