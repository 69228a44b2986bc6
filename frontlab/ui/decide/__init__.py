"""The Decide page: from a front, or a spreadsheet, to one choice that can be explained."""

from frontlab.ui.decide.page import DecidePage

__all__ = ["DecidePage"]
