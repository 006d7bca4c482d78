"""A book in forms that other programs read."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryFile

from hydroledger.connection import AsRecorded, Connection, FilePath
from hydroledger.days import Day, day_of
from hydroledger.origin import RecordedProject, recorded_project
from hydroledger.result import Language, Result
from ledger.core.errors import InputError


class Exporting(Connection):
    def pack(
        self, out: FilePath, book: str | None = None, *, as_recorded: AsRecorded = None, lang: Language = "en"
    ) -> Result:
        """Write a zip from which a book can be audited without hydroledger."""
        from reports.formats.pack import pack

        with self._reading(as_recorded) as ledger:
            return Result(pack(ledger, Path(out), book, lang))

    def export(
        self,
        out: FilePath,
        book: str | None = None,
        *,
        to: str,
        until: Day | None = None,
        as_recorded: AsRecorded = None,
        lang: Language = "en",
    ) -> Result:
        """Write a book's financial entries to a file, for `beancount`, `hledger` or as `csv`.

        With `toml` it writes a plan's assumptions as a project file.
        """
        from reports.formats.export import Export, export_to_file
        from reports.formats.project_file import write_project_file

        if to == "toml":
            plan = self._plan_to_export(book, until, as_recorded)
            return Result(write_project_file(plan._assumptions, plan._origin, Path(out), lang))
        with self._reading(as_recorded) as ledger:
            return Result(
                export_to_file(Export(ledger, book, day_of(until, "until", last=True)), to, Path(out), lang)
            )

    def export_lines(
        self, book: str | None = None, *, to: str, until: Day | None = None, as_recorded: AsRecorded = None
    ) -> Iterator[str]:
        """The lines that `export` would write. The ledger is free again before the first is given."""
        from reports.formats.export import Export
        from reports.formats.project_file import project_toml

        if to == "toml":
            yield from project_toml(self._plan_to_export(book, until, as_recorded)._assumptions).split("\n")[
                :-1
            ]
            return
        try:
            with TemporaryFile("w+", encoding="utf-8", errors="replace", newline="\n") as spool:
                with self._reading(as_recorded) as ledger:
                    spool.writelines(
                        f"{line}\n"
                        for line in Export(ledger, book, day_of(until, "until", last=True)).lines(to)
                    )
                spool.seek(0)
                yield from (line.removesuffix("\n") for line in spool)
        except OSError as error:
            raise InputError("the temporary folder", str(error.strerror), "Export with --out") from None

    def _plan_to_export(
        self, book: str | None, until: Day | None, as_recorded: AsRecorded
    ) -> RecordedProject:
        if until:
            raise InputError("--until", "does not apply to a project file", "Leave it out")
        with self._reading(as_recorded) as ledger:
            return recorded_project(ledger, book)
