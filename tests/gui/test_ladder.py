"""The ladder and its relatives in the window."""

import pyqtgraph as pg
import pytest

from tailvine import Project, load_project, save_project
from tailvine_resources.catalogue import EXAMPLES


def two_normals(user, threshold):
    user.click(user.window.start.new_button)
    user.window.document.edit(
        "set up",
        lambda draft: draft.update(
            model={"formula": "x1 + x2"},
            limit={"failure": "<=", "threshold": threshold},
            inputs=[
                {"name": n, "distribution": "normal", "mean": 0, "std": 1} for n in ("x1", "x2")
            ],
        ),
    )


def drawn_tabs(user):
    pictures, data = user.window.results.pictures, {}
    for index in range(pictures.tabs.count()):
        pictures.tabs.setCurrentIndex(index)
        user.wait_for_drawing()
        data[pictures.tabs.tabText(index)] = pictures.current_plot.data
    assert all(len(rows) for rows in data.values())
    return data


@pytest.mark.parametrize("measure", ["Quantile", "Shortfall", "Failure probability"])
def test_a_new_project_climbs_the_ladder_with_one_action(user, measure, tmp_path):
    two_normals(user, -3.5)
    editors = user.go("Analyses").forms["ladder"].editors
    user.choose(editors["measure"], "Failure")
    user.choose(editors["measure"], measure)
    user.click(editors["families"].boxes["gaussian"])
    result = user.run()
    data = drawn_tabs(user)
    assert list(data)[:4] == ["Conclusion", "Ladder", "Search", "Arrangement"]
    assert [row[1] for row in data["Ladder"]] == [r["estimate"] for r in result.details["rungs"]]
    save_project(Project(user.draft, user.window.document.runs), tmp_path / "p.tailvine")
    assert load_project(tmp_path / "p.tailvine").runs[0].result == result
    user.click(user.window.results.use)
    assert user.draft["pairs"][0]["between"] == ["x1", "x2"]


def test_a_result_has_no_tabs_for_its_empty_last_trees(user):
    user.open_example("additive")
    result = user.run()
    tabs = user.window.results.pictures.vine.tabs
    user.wait_for_drawing()
    assert not any(pair.get("given") for pair in result.details["pairs"])
    assert [tabs.tabText(i) for i in range(tabs.count())] == ["Tau matrix", "Tree 1 (2)"]
    assert user.go("Dependence").canvas.tabs.count() == len(user.draft["inputs"]) == 4


def test_a_pair_is_stated_by_its_rho_and_judged(user):
    two_normals(user, -4.82)
    inspector = user.go("Dependence").inspector
    user.choose(inspector.kind, "Partly known")
    user.type(inspector.measures["spearman"], "0.45; 0.5")
    assert user.draft["pairs"] == [{"between": ["x1", "x2"], "spearman": [0.45, 0.5]}]
    user.type(inspector.measures["spearman"], "0.5")
    page = user.go("Analyses")
    next(a for a in page.add.menu().actions() if a.text().startswith("Is what")).trigger()
    assert user.run().details["class"] == "qualitative"
    assert list(drawn_tabs(user)) == ["By family", "Ratio"]


def test_the_bearable_tau_is_drawn(user):
    two_normals(user, -3)
    page = user.go("Analyses")
    next(a for a in page.add.menu().actions() if a.text().startswith("Bearable")).trigger()
    user.click(page.forms["bearable_tau"].editors["families"].boxes["gaussian"])
    assert user.run().estimate == pytest.approx(0.462, abs=0.02)
    assert drawn_tabs(user)["Worst by bound"][0][0] == 0


def test_the_first_example_passes_and_nothing_of_its_result_is_cut(user):
    user.frame.resize(1280, 720)
    user.open_example(EXAMPLES[0])
    assert user.run().conclusion == "passes"
    page = user.window.results
    assert page.banner.title.text() == "PASSES, proven"

    page.pictures.tabs.setCurrentIndex(1)
    user.wait_for_drawing()
    user.frame.grab()
    plot = page.pictures.current_plot.plot
    labels = [item for item in plot.items if isinstance(item, pg.TextItem)]
    area = plot.vb.sceneBoundingRect().adjusted(-1, -1, 1, 1)
    assert len(labels) == 4 and all(area.contains(own.sceneBoundingRect()) for own in labels)

    proof = next(view for title, view in page.tables if title.text() == "The proof")
    heights = [proof.rowHeight(row) for row in range(proof.rowCount())]
    assert max(heights) > min(heights) and sum(heights) <= proof.viewport().height()
