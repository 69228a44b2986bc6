"""The Decide page: from a front, or a spreadsheet, to one choice that can be explained."""

from frontlab.ui.decide.page import DecidePage
from frontlab.ui.decide.upload import TableUpload

__all__ = ["DecidePage", "TableUpload"]
