"""The formula language.

`syntax` parses a formula to a tree. `scope` walks the tree with the `operations`, which fold
what is constant and write the rest on a `tape`. The tape becomes a `program`: straight-line
code that calls the NumPy `kernels`. No text of the user's ever reaches that code.
"""
