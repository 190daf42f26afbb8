"""Naming a cluster in the window, and running on it."""

import subprocess
import sys

import dask
import distributed  # noqa: F401 (its defaults must be there before a setting is changed)
from PySide6.QtWidgets import QDialogButtonBox
from support.clusters import Cluster, tls_settings, tls_variables, write_certificates
from support.simulators import lines, python_study

from tailvine import save_study


def name_scheduler(user, address):
    user.window.menus.run_settings.trigger()
    dialog = user.window.run_settings
    user.type(dialog.scheduler, address)
    user.click(dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok))
    return dialog


def test_what_is_no_address_is_refused_in_the_dialog(user):
    user.open_example("additive")
    dialog = name_scheduler(user, "127.0.0.1")
    assert dialog.isVisible() and "is not the address of a scheduler" in dialog.notice.text()
    dialog.reject()
    assert user.frame.preferences.scheduler is None


def test_a_study_runs_on_a_tls_cluster_once_its_certificates_are_named(user, tmp_path):
    write_certificates(tmp_path)
    source = f"""
        import os
        print(os.getppid(), file=open({str(tmp_path / "parents")!r}, 'a'))
        def f(x1, x2): return x1 + x2
    """
    save_study(python_study(source, limit=(">=", 1), method="form"), tmp_path / "study.toml")
    settings = tls_variables(tmp_path, "SCHEDULER", "WORKER")
    with Cluster(tmp_path, 1, "--protocol", "tls", settings=settings) as cluster:
        user.window.files.open_path(tmp_path / "study.toml")
        user.window.trust.give()
        assert not name_scheduler(user, cluster.address).isVisible()
        with user.answering("Run"):
            assert "distributed.comm.tls.ca-file" in user.run().summary
        with dask.config.set(tls_settings(tmp_path)), user.answering("Run"):
            assert user.run().status == "ok"
        assert lines(tmp_path / "parents") == [str(cluster.workers[0].pid)]


def test_the_window_does_not_load_dask():
    code = (
        "import sys, tailvine_gui.application, tailvine_gui.shell.workspace;"
        "sys.exit(bool({'dask', 'distributed', 'tornado'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
