"""What the user has singled out in a run. The overview and the inspector share it."""

import param


class Focus(param.Parameterized):
    point = param.Integer(None, allow_None=True, doc="The id of the evaluation that was clicked.")
    penalized = param.Boolean(False, doc="Show the values that the solver compares.")
    start = param.Array(None, doc="The start point that the form holds, if it is a single one.")
    #: Requests to whoever owns the timeline and the form.
    placed = param.Dict(doc="Values by variable, from a click in decision space.")
    wanted_step = param.Integer(0, doc="The step to show in the inspector.")

    def ask(self, **request: object) -> None:
        """Make a request, even if it is the same as the last one."""
        with param.discard_events(self):
            self.param.update(**request)
        self.param.trigger(*request)
