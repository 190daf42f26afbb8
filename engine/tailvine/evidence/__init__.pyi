from .replay import in_its_project as in_its_project, runs_code as runs_code
