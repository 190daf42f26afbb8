from .entries import (
    entry_copula as entry_copula,
    entry_edge as entry_edge,
    entry_family as entry_family,
    entry_label as entry_label,
    pair_entry as pair_entry,
)
from .input_groups import InputGroup as InputGroup, Split as Split, partition as partition
from .ordered.copula import ordered_copula as ordered_copula
from .ordered.order import Order as Order
from .stated import caveats as caveats
from .statements import Statement as Statement
