"""Posts every draw of a risk run: by replay where there are many, and the rest in batches."""

from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from reports.analysis.batches import SHORTFALL, Figures, Scales, batches_of, figures_of
from reports.analysis.factors import Array
from reports.analysis.replaying import replayed, taped
from reports.analysis.sampling import Sample
from reports.analysis.workers import results

_CHUNK_CELLS = 270_000  # draws × periods in a batch, which bounds the book's memory
_WORTH_TAPING = 16_000  # draws on one timeline
_TAPED_CELLS = 32_000  # a tape keeps every amount. With more draws, fewer of the rest stray from it
_TAPE_BYTES = 200 * 10**6  # which the process may not hand back
_REPLAYED = 2**15  # draws in one job
_COPIES = 4  # of a job, for each worker: two that wait, one on its way and one at work


class Draws:
    def __init__(
        self, sample: Sample, keys: list[str], workers: int | None, progress: Callable[[int], None] | None
    ) -> None:
        self.clipped: Counter[str] = Counter()
        self._sample, self._keys, self._workers, self._progress = sample, keys, workers, progress
        self._figures = {key: np.empty(sample.draws) for key in (*keys, SHORTFALL)}
        self._is_counted = np.zeros(sample.draws, bool)
        self._periods, self._done = len(sample.project.calendar.periods), 0
        # Each figure and each risk has a number for every draw, and a few more are needed to sort them.
        self._held = 8 * sample.draws * (len(self._figures) + 2 * len(sample.risks) + 4)

    def post(self, chunk: int | None) -> Figures:
        sample, size = self._sample, chunk or max(256, min(16_384, _CHUNK_CELLS // self._periods))
        timelines = sample.timelines()
        groups = batches_of(timelines) if timelines else [np.arange(sample.draws)]
        groups = sorted(map(self._replay, groups), key=len, reverse=True)
        chunks = [part for x in groups if len(x) for part in np.array_split(x, -(-len(x) // size))]
        jobs = ((sample.project, scales, self._keys) for scales in self._scales(chunks))
        posted = results(figures_of, jobs, len(chunks), self._workers, self._held)
        for found, draws in zip(posted, chunks, strict=True):
            self._keep(found, draws, len(draws))
        return self._figures

    def _replay(self, draws: Array) -> Array:
        """Returns the draws that are still to be posted. If many stray from a tape, they get their own."""
        while len(draws) >= _WORTH_TAPING:
            first, _ = self._sample.scales(draws[: max(256, _TAPED_CELLS // self._periods)])
            if (replay := taped(self._sample.project, first, self._keys)) is None:
                break
            chunks, strays = np.split(draws, range(_REPLAYED, len(draws), _REPLAYED)), []
            jobs = ((replay, scales) for scales in self._scales(chunks))
            rows = sum(len(np.atleast_2d(each)) for each in first.values()) + len(self._figures)
            needed = replay.memory + _COPIES * 8 * rows * _REPLAYED
            posted = results(replayed, jobs, len(chunks), self._workers, self._held + _TAPE_BYTES, needed)
            for (found, is_stray), part in zip(posted, chunks, strict=True):
                strays.append(part[is_stray])
                self._keep(found, part, len(part) - len(strays[-1]))
            before, draws = len(draws), np.concatenate(strays)
            if 2 * len(draws) > before:
                break
        return draws

    def _scales(self, chunks: list[Array]) -> Iterator[Scales]:
        for draws in chunks:
            scales, counts = self._sample.scales(draws)
            if not self._is_counted[draws[0]]:
                self.clipped.update(counts)
                self._is_counted[draws] = True
            yield scales

    def _keep(self, found: Figures, draws: Array, done: int) -> None:
        for key, values in found.items():
            self._figures[key][draws] = values
        self._done += done
        if self._progress:
            self._progress(self._done)
