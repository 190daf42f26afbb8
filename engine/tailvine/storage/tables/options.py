"""Every guess of the reader, as an option that overrides it."""

from typing import Literal

from pydantic import Field

from tailvine.analyses.fields import Count, Table

Separator = Literal["comma", "semicolon", "tab", "bar", "space", "none"]
Decimal = Literal["point", "comma"]


class ReadOptions(Table):
    sheet: str | None = Field(None, description="The sheet of a workbook.")
    encoding: str | None = Field(None, description="The encoding of a text file, such as cp1250.")
    separator: Separator | None = Field(None, description="What stands between two cells.")
    decimal: Decimal | None = Field(None, description="The decimal mark.")
    header_row: Count | None = Field(None, ge=0, description="The row of names; 0 for none.")
    units_row: Count | None = Field(None, ge=0, description="The row of units; 0 for none.")
    first_row: Count | None = Field(None, ge=1, description="The first row of values.")
    last_row: Count | None = Field(None, ge=1, description="The last row of values.")
    transpose: bool = Field(False, description="Each variable is a row, not a column.")
    skip_hidden: bool = Field(
        False, description="Leave out the rows, columns and sheets that a workbook hides."
    )
    missing: tuple[str, ...] = Field((), description="Codes for a missing value, such as -999.")
    columns: tuple[str, ...] | None = Field(None, description="The columns to take, by name.")
    names: dict[str, str] = Field({}, description="New names for some columns.")
    units: dict[str, str] = Field({}, description="Other units for some columns.")
