"""Due diligence on a ledger, and its safe keeping."""

from os import environ, fspath
from pathlib import Path

from hydroledger.connection import AsRecorded, Connection, FilePath
from hydroledger.result import Language, Result
from ledger.core.errors import InputError
from ledger.store import Store


class Audit(Connection):
    def diff(
        self, first: str, second: str, *, as_recorded: AsRecorded = None, lang: Language = "en"
    ) -> Result:
        """What changed between two versions of a plan, who changed it, and the effect on each indicator."""
        from reports.documents.diff import diff

        with self._reading(as_recorded) as ledger:
            return Result(diff(ledger, first, second, lang))

    def verify(
        self,
        *,
        seal: FilePath | None = None,
        fingerprint: str | None = None,
        strict: bool = False,
        as_recorded: AsRecorded = None,
        lang: Language = "en",
    ) -> Result:
        """A failed check raises nothing: look at `ok`.

        A plan of an earlier release whose figures have since been corrected is listed in `not_reperformed`.
        With `strict` it fails.
        """
        from reports.audit.verification import project_gone, verify
        from reports.documents.verification import verification

        kept, project = None, self._project
        if seal:
            from ledger.store.seals import read_seal

            kept = read_seal(Path(seal))
            project = project or kept.project
            if project == kept.project and project not in self._store.projects():
                return Result(verification(project_gone(project), lang))
        elif fingerprint is not None:
            raise InputError("--fingerprint", "it names the key of a seal", "Give the seal with --seal")
        with self._store.read(project, as_recorded) as ledger:
            return Result(verification(verify(ledger, kept, fingerprint, strict), lang))

    def seal(
        self, out: FilePath | None = None, *, key: FilePath | None = None, lang: Language = "en"
    ) -> Result:
        """Sign the ledger's head. The private key is made on first use."""
        from ledger.store import seals
        from reports.audit.verification import verify_log
        from reports.documents import custody
        from reports.documents.verification import verification

        with self._reading() as ledger:
            if (log := verify_log(ledger)).failures:
                return Result(verification(log, lang))
            key_file = Path(key) if key else _default_key()
            private_key, is_new = seals.key_at(key_file)
            made = seals.sign(ledger, private_key)
        path = Path(out or made.file_name)
        seals.write_seal(made, path)
        return Result(custody.sealed(made, path, key_file, is_new, lang))

    def rebuild(self, *, lang: Language = "en") -> Result:
        """Make the tables that reports read again from the events: of every project, unless one was named."""
        from reports.documents import custody

        heads = {}
        for name in self._store.rebuild(self._project):
            with self._store.read(name) as ledger:
                heads[name] = ledger.head()
        return Result(custody.rebuilt(heads, lang))

    def copy(self, to: FilePath, *, lang: Language = "en") -> Result:
        """Give another database, which may be new, the project's events that it lacks."""
        from reports.documents import custody

        target = Store(fspath(to))
        with self._store.read(self._project) as source:
            project = source.project
        count = self._store.copy_to(target, project)
        with target.read(project) as ledger:
            return Result(custody.copied(project, ledger.head(), count, target.name, lang))


def _default_key() -> Path:
    from click import get_app_dir

    return Path(environ.get("HYDROLEDGER_KEY") or Path(get_app_dir("hydroledger"), "seal-key.pem"))
