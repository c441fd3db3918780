"""From a file as somebody saved it to columns of numbers on a time index.

`pages` gives rows of cells, through `archives`, `decoding`, `splitting`, `workbooks` and `records`. `layout` finds the
longest block of like rows, and `alignment`, `headings`, `reshaping` and `stacking` make named columns of it.
`time_columns` finds the time among them, `time_index`, `dates`, `numbers` and `missing_values` read the cells, and
`sheet` puts it all together. What is guessed gets a `DataWarning`. What is refused goes through `advice`, which tries
each remedy before it offers it.
"""
