"""From bytes, however they were saved, to typed columns. Every adapter and the survey reader share this layer.

``files`` finds and unpacks; ``formats`` tells text from workbook, Parquet and JSON; ``text``, ``delimited``
and ``workbook`` make cells; ``table`` finds the rows that hold data; ``cells``, ``numbers`` and ``dates`` read
the values.
"""
