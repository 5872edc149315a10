"""What the stages of an import share: words, numbers, dates, columns, and the questions with their answers.

The stages are `cells` (bytes to cells), `table` (where the table is), `meaning` (what its columns and rows stand for)
and `figures` (the values of the case). `imports.py` and `workbook/read.py` run them.
"""
