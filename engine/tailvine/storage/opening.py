"""Opens a file that may be a study or a project."""

from pathlib import Path

from tailvine.errors import InputError
from tailvine.storage.files import StrPath, read_start
from tailvine.storage.project import Project
from tailvine.storage.project_file import SUFFIX, load_project
from tailvine.storage.study_file import read_study_data, write_study_data
from tailvine.study.study import Study


def is_project_file(path: StrPath) -> bool:
    return Path(path).suffix.lower() == SUFFIX or read_start(path, 4) == b"PK\x03\x04"


def open_as_project(path: StrPath) -> Project:
    return load_project(path) if is_project_file(path) else Project(read_study_data(path))


def load_results(path: StrPath) -> Project:
    if not is_project_file(path):
        raise InputError(
            f"{path} is not a project, so it holds no results. To make one from a study: "
            "tailvine run STUDY.toml --save PROJECT.tailvine"
        )
    return load_project(path)


def checked_study(project: Project, path: StrPath) -> Study:
    try:
        return Study(project.study)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def load_study(path: StrPath) -> Study:
    """The study in a TOML file or in a project."""
    return checked_study(open_as_project(path), path)


def save_study(study: Study, path: StrPath) -> None:
    write_study_data(study.to_dict(), path)
