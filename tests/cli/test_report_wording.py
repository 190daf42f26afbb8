"""A report claims no more than its project bears out."""

from dataclasses import replace

import numpy as np
import pytest
from support.studies import study_data

from tailvine import Measurements, Project, Run, Study, fit, run
from tailvine.report.document import report_html


def project_of(data, **more):
    return Project(data, [Run(analysis="a", study=data, result=run(Study(data)))], **more)


def page(project):
    return report_html(project, [], lambda run: [])


@pytest.fixture(scope="module")
def fitted():
    first, noise = np.random.default_rng(0).standard_normal((2, 100))
    return fit(Measurements({"x1": first, "x2": first + noise}))


def test_it_says_which_inputs_and_pairs_still_follow_the_fit(fitted):
    typed = study_data("x1 + x2", 2, limit=("<=", -3), method="form")
    applied = fitted.applied(typed)

    def said(data):
        return page(project_of(data, fit=fitted))

    assert "not taken from a fit" in said(typed)
    assert "the distributions of x1 and x2." in said(applied)
    assert "includes the fitted vine" in said(applied)
    assert "their measured taus" in said(fitted.applied(typed, tau_bounds=True))
    mixed = said(typed | {"inputs": [applied["inputs"][0], typed["inputs"][1]]})
    assert "departs from the fit for x2" in mixed and "departs from the fitted vine" in mixed


def test_the_notes_of_an_import_stand_once_whether_or_not_its_fit_is_used(fitted):
    table = Measurements(
        dict(zip(("x1", "x2"), fitted.measurements.values.T, strict=True)),
        notes=["Row 7 was left out."],
    )
    typed, own = study_data("x1 + x2", 2, limit=("<=", -3), method="form"), fit(table)
    for project in (
        project_of(typed, measurements=table),
        project_of(typed, fit=own),
        project_of(own.applied(typed), fit=own),
    ):
        assert page(project).count("Row 7 was left out.") == 1


def test_it_warns_of_a_result_from_before_checksums():
    project = project_of(study_data("x1", 1, limit=("<=", -3), method="form"))
    old = replace(project.runs[0], versions={"tailvine": "0.1.0"})
    assert "stored no checksum" not in page(project)
    assert "stored no checksum" in page(replace(project, runs=[old]))


def test_a_search_that_finds_no_crossing_keeps_its_caveat():
    options = {"method": "bearable_tau", "quantile": 0.05, "families": ["gaussian"]}
    project = project_of(study_data("x1 + x2", 2, limit=("<=", -30), **options))
    assert project.runs[0].result.estimate is None
    assert "A search finds a bad case" in page(project)
