"""A long run tapes one batch of its scenarios, and replays that for the rest."""

import numpy as np

from ledger.assumptions.project import Project
from ledger.core.errors import InputError
from ledger.core.replay import Replay
from ledger.core.taped import NotTapedError, Tape
from reports.analysis.batches import Figures, Scales, read_batch, with_timeline
from reports.analysis.factors import Array, Factor, Scale, varied

# A river's yield is worked out on tables of days, which a tape does not hold.
_OF_THE_RIVER = ("energy.river.", "energy.capacity_mw")


def taped(project: Project, scales: Scales, keys: list[str]) -> Replay | None:
    """Of scenarios that share a timeline. None if their posting cannot be taped."""
    paths = [path for factor in scales for path in factor.paths]
    if all(factor.step for factor in scales) or (
        project.energy.river and any(path.startswith(_OF_THE_RIVER) for path in paths)
    ):
        return None
    tape = Tape()
    given: dict[Factor, Scale] = {
        factor: list(map(tape.given, each)) if each.ndim > 1 else tape.given(each)
        for factor, each in scales.items()
        if not factor.step
    }
    try:
        return Replay(tape, read_batch(varied(with_timeline(project, scales, 0), given), keys))
    except (InputError, NotTapedError):
        return None
    finally:
        tape.close()


def replayed(replay: Replay, scales: Scales) -> tuple[Figures, Array]:
    """The figures, and which scenarios the tape does not hold for."""
    return replay.of([row for factor, x in scales.items() if not factor.step for row in np.atleast_2d(x)])
