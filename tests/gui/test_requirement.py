"""The requirement, from the Model page to the question that an analysis asks."""

import tomllib
from pathlib import Path

from support.studies import study_data

from tailvine import Project, load_project
from tailvine_gui.printing.figures import stated_figures

BEAM = Path(__file__).parents[1] / "data" / "studies" / "beam-groups.toml"


def show(user):
    user.click(user.window.start.new_button)
    data = study_data("a = x1 + x2\na", 2) | {"analyses": user.draft["analyses"]}
    user.window.document.load(Project(data | {"limit": {"failure": "<=", "threshold": -5}}), None)
    return user.go("Model")


def add_analysis(page, label):
    next(own for own in page.add.menu().actions() if own.text().startswith(label)).trigger()
    return page.entries[-1]


def test_the_beam_reaches_its_result_with_no_analysis_setting_changed(new_user, tmp_path):
    user, beam = new_user(), tomllib.loads(BEAM.read_text())
    window = user.window
    user.click(window.start.new_button)
    user.type(window.model.editor, "R - (G + Q + W)")
    user.click(window.model.add_missing)
    user.choose(window.model.failure, "Fails at or below")
    user.type(window.model.threshold, "0")
    user.type(window.model.requirement.beta, "3.8")

    inputs = user.go("Inputs")
    for row, entry in enumerate(beam["inputs"]):
        inputs.table.selectRow(row)
        user.choose(inputs.inspector.distribution, entry["distribution"].capitalize())
        user.type(inputs.inspector.parameters[0], str(entry["mean"]))
        user.type(inputs.inspector.parameters[1], str(entry["std"]))

    dependence = user.go("Dependence")
    view = dependence.canvas.tree_view
    user.click_scene(view, view.nodes[0].pos())
    user.click(dependence.grouping.group_button)
    user.type(dependence.group_inspector.name, "Resistance")
    for key in ("model", "limit", "inputs", "groups"):
        assert user.draft[key] == beam[key]
    assert user.draft["analyses"] == [{"name": "ladder", "method": "ladder"}]

    result = user.run()
    assert result.status == "ok" and result.details["measure"] == "failure_probability"
    assert result.conclusion == "passes"
    with user.answering(tmp_path / "beam"):
        user.press("Ctrl+S")
    assert load_project(tmp_path / "beam.tailvine") == window.document.project

    second = new_user()
    second.click(second.window.start.recent_buttons[0])
    second.wait_for_drawing()
    assert second.window.document.project == window.document.project
    assert second.window.document.runs[-1].result.conclusion == "passes"
    drawn = second.window.results.pictures.vine.tree_view.enclosures
    assert [item.name.text() for item in drawn] == ["Resistance", "Other inputs"]
    (figure,) = stated_figures(window.document.project)
    assert "Separate enclosures are independent" in figure.caption


def test_either_form_of_the_requirement_shows_the_other(user):
    page = show(user)
    fields = page.requirement
    user.type(fields.beta, "3.8")
    assert fields.probability.placeholderText() == "= 7.2e-5"
    user.type(fields.probability, "1e-6")
    assert user.draft["limit"] == {"failure": "<=", "threshold": -5, "allowed_probability": 1e-6}
    assert (fields.beta.text(), fields.beta.placeholderText()) == ("", "= 4.75")
    user.type(fields.probability, "3.8")
    assert fields.probability.wrong and not fields.beta.placeholderText()
    assert "must be below 1" in page.other_notice.text()

    page.show_tab(outputs := page.outputs)
    user.click(outputs.add)
    user.choose(outputs.failure, "Fails at or above")
    user.type(outputs.requirement.beta, "3")
    assert user.draft["model"]["outputs"][0]["limit"] == {"failure": ">=", "target_beta": 3}
    assert outputs.requirement.probability.placeholderText() == "= 0.0013"


def test_the_analyses_page_shows_what_will_be_asked(user):
    show(user)
    page = user.go("Analyses")
    options = page.forms["ladder"].editors
    assert "5 % quantile" in page.question.text()
    assert options["quantile"].placeholderText() == "0.05"
    assert add_analysis(page, "Worst")["quantile"] == 0.05

    user.type(user.go("Model").requirement.beta, "3.8")
    assert "does not answer the requirement" in user.go("Analyses").question.text()
    assert add_analysis(page, "Worst").keys() == {"name", "method"}
    assert "at least 3.80" in page.question.text()
    page.select(0)
    assert "at least 3.80" in page.question.text() and not options["quantile"].isVisible()
    assert options["measure"].currentText() == "By default: failure probability"

    user.choose(options["measure"], "Quantile")
    user.type(options["quantile"], "0.01")
    assert "1 % quantile" in page.question.text()
    options["measure"].setCurrentIndex(0)
    options["measure"].activated.emit(0)
    assert page.entries[0] == {"name": "ladder", "method": "ladder"}


def test_the_worse_side_is_asked_only_of_a_simulator(user):
    page = show(user)
    inspector = user.go("Inputs").inspector
    assert not inspector.worse.isVisible()
    user.choose(user.go("Model").kind, "A Python")
    user.go("Inputs")
    user.choose(inspector.worse, "A low value")
    user.paste_inputs("x1\tnormal\t5\t1")
    assert user.draft["inputs"][0]["worse"] == "low" and page.document.review.worse == {0: -1}
    user.choose(inspector.worse, "Not stated")
    assert "worse" not in user.draft["inputs"][0]
