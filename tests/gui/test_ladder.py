"""The ladder and its relatives in the window."""

import pytest

from tailvine import Project, load_project, save_project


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
    assert list(data)[:3] == ["Ladder", "Search", "Arrangement"]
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
