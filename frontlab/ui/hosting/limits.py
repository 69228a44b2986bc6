"""How much of the server one visitor may use."""

from dataclasses import dataclass

from frontlab.errors import FrontlabError

MEGABYTE = 2**20


@dataclass(frozen=True)
class Limits:
    """The defaults are the owner's, and only guard against slips. None means no limit."""

    #: The budget of one run.
    evaluations: int = 5_000_000
    #: How long one run may hold a worker, pauses included.
    seconds: float | None = None
    #: The memory of one worker.
    memory_mb: int | None = None
    upload_mb: int = 100
    #: Runs in the workspace, counting those that wait for a worker.
    stored_runs: int | None = None
    #: Own problems and documents in the workspace, each.
    stored_files: int | None = None
    #: Runs in one study or sweep.
    study_runs: int | None = None

    @property
    def upload_bytes(self) -> int:
        return self.upload_mb * MEGABYTE

    def check_budget(self, max_evals: int) -> None:
        if max_evals > self.evaluations:
            raise FrontlabError(
                f"This server allows at most {self.evaluations:,} evaluations a run, "
                f"not {max_evals:,}."
            )

    def check_stored_runs(self, total: int) -> None:
        if self.stored_runs is not None and total > self.stored_runs:
            raise FrontlabError(
                f"This server keeps at most {self.stored_runs:,} runs for each visitor. "
                "Download or delete some on the Compare page."
            )


CLASSROOM = Limits(
    evaluations=50_000,
    seconds=300,
    memory_mb=1000,
    upload_mb=20,
    stored_runs=100,
    stored_files=100,
    study_runs=100,
)
