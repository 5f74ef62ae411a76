"""From what was handed in to the case that is judged.

`reading` makes a `claim` of each row of a `table` or each plan of a `folder`. `instances` reads the files
that it names. `meaning` and `rounding` then choose the reading to use and those that stay open: a `case`.
"""
