"""The explorer, for `panel serve apps/explorer.py --address 127.0.0.1`."""

from frontlab.ui.app import create_app

create_app().servable(title="frontlab")
