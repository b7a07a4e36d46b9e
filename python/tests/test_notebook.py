"""Plots, inline pages, pickles, and the tools that take diagrams."""

import doctest
import pickle
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import persim
import pytest
from gudhi.representations import BettiCurve, DiagramSelector, Landscape
from support import as_lists

import boxfilt
from boxfilt import _plots, box_filtration, box_mapper


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_persim_and_gudhi_take_the_diagrams_as_they_are(circle):
    a, b = (run.diagrams for run in box_filtration(circle, alpha=[0.3, 0.5], max_dim=2))
    assert persim.bottleneck(a[1], b[1]) == boxfilt.bottleneck_distance(a[1], b[1]) > 0
    persim.plot_diagrams(a)
    assert [len(drawn.get_offsets()) for drawn in plt.gca().collections] == [len(bars) for bars in a]
    grid = np.arange(1.0, 200, 2)
    alive = [((bars[:, :1] < grid) & (grid < bars[:, 1:])).sum(axis=0) for bars in a]
    assert (BettiCurve(predefined_grid=grid).fit_transform(a) == alive).all()
    landscapes = Landscape(num_landscapes=1).fit_transform(DiagramSelector(use=True).fit_transform(a))
    assert (landscapes.max(axis=1) > 0).tolist() == [True, True, False]


def test_the_plot_shows_every_bar(circle):
    result = box_filtration(circle, alpha=0.5, max_dim=2)
    ax = result.plot()
    ax.figure.canvas.draw()
    components, loops, voids = (drawn.get_offsets() for drawn in ax.collections)
    assert (loops == np.unique(result.diagrams[1], axis=0)).all() and len(voids) == 0
    assert loops.max() < components[-1, 1] < ax.get_ylim()[1]
    assert box_filtration([[0], [9]], alpha=0, birth="grown").plot(ax) is ax


def test_the_plot_holds_the_negative_bars_of_an_image():
    ax = _plots.diagram([np.array([[-200.0, np.inf], [-150.0, -40.0]])], "superlevel", None)
    places = ax.collections[0].get_offsets()
    assert ax.get_xlim()[0] < places.min() and places.max() < ax.get_ylim()[1] < 0


@pytest.mark.parametrize("color", [None, "x", ["a", "b", "c"] * 20])
def test_the_mapper_plot_shows_every_node_and_edge(circle, color):
    graph = box_mapper(circle, color=color, alpha=0.5)
    ax = graph.plot()
    ax.figure.canvas.draw()
    lines, *nodes = ax.collections
    assert len(lines.get_segments()) == len(graph.edges) > 0
    drawn = np.concatenate([group.get_offsets() for group in nodes])
    assert sorted(drawn.tolist()) == sorted(node.center.tolist() for node in graph.nodes)


class Tags(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.found = []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.found.append((tag, dict(attributes)))


def test_a_notebook_gets_the_whole_page_in_one_frame(circle, tmp_path):
    sweep = box_filtration(circle, alpha=[0.2, 0.5])
    for result in (sweep, sweep[1], box_filtration(circle, filtration="rips"), box_mapper(circle)):
        ((tag, attributes),) = Tags(result._repr_html_()).found
        result.save(tmp_path / "page.html")
        assert tag == "iframe" and attributes["srcdoc"] == (tmp_path / "page.html").read_text("utf-8")
        assert attributes["srcdoc"].lower().startswith("<!doctype html")


def test_a_saved_figure_is_an_image(circle, tmp_path):
    box_filtration(circle).save(tmp_path / "figure.png")
    assert plt.imread(tmp_path / "figure.png").std() > 0


def test_results_pickle_with_all_they_can_do(circle, tmp_path):
    sweep = box_filtration(circle, mass=[0.02, 0.05], normalize="standard")
    for copy in (pickle.loads(pickle.dumps(sweep))[1], pickle.loads(pickle.dumps(sweep[1]))):
        assert as_lists(copy.diagrams) == as_lists(sweep[1].diagrams) and repr(copy) == repr(sweep[1])
        assert (copy.boxes(30) == sweep[1].boxes(30)).all() and (copy.edges() == sweep[1].edges()).all()
    graph = box_mapper(circle, color=circle[:, 0], seed=3)
    graph.save(tmp_path / "a.json")
    pickle.loads(pickle.dumps(graph)).save(tmp_path / "b.json")
    assert (tmp_path / "a.json").read_text() == (tmp_path / "b.json").read_text()


def test_a_missing_extra_is_named(circle, monkeypatch):
    monkeypatch.setitem(sys.modules, "gudhi", None)
    with pytest.raises(ModuleNotFoundError, match=r"boxfilt\[gudhi\]"):
        box_filtration(circle).to_simplex_tree()


def test_the_package_docstring_is_true():
    assert doctest.testmod(boxfilt) == (0, 3)


def test_the_noise_study_runs(tmp_path):
    script, figure = Path(__file__).parents[1] / "examples" / "noise_study.py", tmp_path / "study.png"
    command = [sys.executable, "-X", "utf8", script, "--seeds", "1", "--pixel-size", "5", "--figure", figure]
    rows = subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout.splitlines()[2:]
    scores = [float(cell.split()[0]) for row in rows for cell in row.split("|")[2:4]]
    assert len(scores) == 20 and all(0 < score <= 1 for score in scores)
    assert plt.imread(figure).std() > 0
