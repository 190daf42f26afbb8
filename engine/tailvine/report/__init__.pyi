from .document import (
    Illustration as Illustration,
    checked_review as checked_review,
    out_of_date_warnings as out_of_date_warnings,
    report_html as report_html,
)
from .fit_tables import (
    associations_table as associations_table,
    candidate_label as candidate_label,
    candidate_parameters as candidate_parameters,
    edges_table as edges_table,
    fit_summary as fit_summary,
    p_text as p_text,
    parameters_text as parameters_text,
    tails_explained as tails_explained,
)
from .plot import Dash as Dash, Ink as Ink, Plot as Plot, Ticks as Ticks
from .presentation import Banner as Banner, Presentation as Presentation, input_names as input_names
from .registry import present as present
from .rivals import rivals_sentence as rivals_sentence
from .table import Row as Row, TextTable as TextTable, in_unit as in_unit
from .text import out_of_date_sentence as out_of_date_sentence, run_text as run_text
