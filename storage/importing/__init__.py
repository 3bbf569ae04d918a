"""A file becomes stored rows, in four stages that `pipeline` runs in turn.

unpacking   bytes → sheets of text cells
layouts     a sheet → records: which column is which, and which lines are no sales
values      records → typed rows, with bad lines set aside
storing     rows → the database

Any of the first three may raise a `FileQuestion`, and `questions` gathers them into one.
"""
