"""Links to tills: sales that arrive by themselves."""
