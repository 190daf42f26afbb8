"""The window asks before it reports a run of another study."""


def test_a_report_of_an_out_of_date_run_asks_first(user):
    user.open_example("truss-gumbel")
    user.run()
    user.window.document.edit("move the limit", lambda draft: draft["limit"].update(threshold=12))
    user.go("Results")
    with user.answering("Cancel"):
        user.click(user.window.results.report)
    assert "the limit changed after this run" in user.dialog_texts[0]
    assert not user.window.evidence.reporting.isVisible()
