"""Reading clouds and diagrams, and saving results."""

import gzip
import json

import gudhi
import numpy as np
import pandas as pd
import pytest
from support import as_lists, ordered

from boxfilt import box_filtration, box_mapper, example, examples, read_cloud, read_diagrams


def test_files_from_numpy_and_pandas_read_back(circle, tmp_path):
    np.save(tmp_path / "a.npy", np.asfortranarray(circle))
    np.savez(tmp_path / "b.npz", first=circle + 1, second=circle)
    (tmp_path / "c.csv.gz").write_bytes(gzip.compress(pd.DataFrame(circle, columns=["u", "v"]).to_csv().encode()))
    clouds = [
        read_cloud(str(tmp_path / "a.npy")),
        read_cloud(tmp_path / "b.npz", array="second"),
        read_cloud(tmp_path / "c.csv.gz", columns=["u", 2], format="csv"),
    ]
    for cloud in clouds:
        assert len(cloud) == len(circle) and (cloud.points == circle).all()
        assert as_lists(box_filtration(cloud).diagrams) == as_lists(box_filtration(circle).diagrams)


def test_a_table_keeps_its_other_columns(tmp_path):
    path = tmp_path / "sites.csv"
    path.write_text("site;east;north\nA;1,5;2\nB;;3\nC;30;40,25\n")
    with pytest.raises(ValueError, match=r"line 3.*skip_invalid=True"):
        read_cloud(path)
    with pytest.warns(UserWarning) as caught:
        cloud = read_cloud(path, skip_invalid=True, header=True, delimiter=";", decimal=",")
    assert cloud.notes == [str(warning.message) for warning in caught] and "--" not in "".join(cloud.notes)
    assert (cloud.points.tolist(), cloud.columns) == ([[1.5, 2], [30, 40.25]], ["east", "north"])
    assert (cloud.attributes["site"].tolist(), cloud.skipped_rows.tolist()) == (["A", "C"], [1])
    assert [node.color for node in box_mapper(cloud, labels=[0, 1], color="site").nodes] == ["A", "C"]


def test_system_errors_keep_their_class_and_the_name(circle, tmp_path):
    for use in (read_cloud, read_diagrams, box_filtration(circle).save):
        with pytest.raises(FileNotFoundError, match=r"a--max-dim\.json"):
            use(tmp_path / "absent" / "a--max-dim.json")
    with pytest.raises(OSError, match=tmp_path.name):
        read_cloud(tmp_path)
    with pytest.raises(ValueError, match="delimiter"):
        read_cloud(tmp_path, delimiter="tabs")
    with pytest.raises(ValueError, match=r"\.pers"):
        box_filtration(circle).save(tmp_path / "a.docx")


@pytest.mark.parametrize("extension", ["json", "csv", "pers"])
def test_saved_diagrams_read_back(circle, tmp_path, extension):
    sweep, path = box_filtration(circle, alpha=[0.3, 0.5]), tmp_path / f"saved.{extension}"
    for result, runs in ((sweep, list(sweep)), (sweep[1], sweep[1:])):
        result.save(path)
        saved = {label: as_lists(diagrams) for label, diagrams in read_diagrams(path).items()}
        assert saved == {run.label: as_lists(run.diagrams) for run in runs}


def test_other_tools_read_saved_results(circle, tmp_path):
    result = box_filtration(pd.DataFrame(circle, columns=["u", "v"]), alpha=0.5)
    result.save(tmp_path / "a.pers")
    read = gudhi.read_persistence_intervals_in_dimension(str(tmp_path / "a.pers"), 1)
    assert ordered(read) == result.diagrams[1].tolist()
    result.save(tmp_path / "a.json")
    assert json.loads((tmp_path / "a.json").read_text())["axes"] == ["u", "v"]
    result.save_boxes(tmp_path / "boxes.csv")
    latest = pd.read_csv(tmp_path / "boxes.csv").query("step <= 20").groupby("pivot").last()
    assert (latest[["lo_0", "lo_1", "hi_0", "hi_1"]].to_numpy().reshape(-1, 2, 2) == result.boxes(20)).all()


def test_built_in_clouds():
    assert {name: example(name, points=7).shape[0] for name in examples()} == dict.fromkeys(examples(), 7)
    sphere = example("sphere", seed=3)
    np.testing.assert_allclose(np.linalg.norm(sphere, axis=1), 50)
    assert (example("sphere", seed=3, noise=2) - sphere).std() == pytest.approx(2, rel=0.05)
    assert (example("sphere", seed=4) != sphere).all()
    with pytest.raises(ValueError, match="noisy-circle"):
        example("teapot")
    with pytest.raises(ValueError, match="points is 0"):
        example("ring", points=0)
