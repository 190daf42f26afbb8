from .checksums import study_checksum as study_checksum
from .examples import example_text as example_text
from .files import read_start as read_start, replacing as replacing
from .opening import (
    checked_study as checked_study,
    is_project_file as is_project_file,
    open_as_project as open_as_project,
)
from .project import current_versions as current_versions
from .project_file import SUFFIX as SUFFIX
from .study_file import parse_study as parse_study
from .table_export import TableRows as TableRows, inert as inert, write_table as write_table
from .tables.cells import Cells as Cells
from .tables.options import Decimal as Decimal, ReadOptions as ReadOptions, Separator as Separator
from .tables.reading import (
    READ_ALTHOUGH_HIDDEN as READ_ALTHOUGH_HIDDEN,
    SUFFIXES as SUFFIXES,
    FoundColumn as FoundColumn,
    Reading as Reading,
    read_cells as read_cells,
)
from .tables.sizes import MOST_BYTES as MOST_BYTES, TooManyValues as TooManyValues
