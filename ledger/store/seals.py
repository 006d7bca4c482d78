"""A seal is a signed head. Kept by the lender, it shows a cut tail or a rewritten chain."""

import hashlib
import json
import os
import re
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from ledger.core.errors import InputError
from ledger.store.audit import LogCheck
from ledger.store.chain import BadEvent, framed, linked
from ledger.store.reader import Reader, utc_text

FORMAT = 1


class Seal(NamedTuple):
    project: str
    position: int
    hash: str
    time: str
    public_key: str  # 32 bytes, in hexadecimal
    signature: str

    @property
    def fingerprint(self) -> str:
        """Names the signing key. Anyone can make a key, so compare it with the one you were given."""
        return hashlib.sha256(bytes.fromhex(self.public_key)).hexdigest()

    @property
    def file_name(self) -> str:
        """The id comes from the ledger, and must not lead to another folder."""
        name = re.sub(r"[^\w-]", "-", self.project)[:60]
        return f"{name}-{self.position}.seal.json"

    @property
    def message(self) -> bytes:
        return framed(("hydroledger seal", FORMAT, self.project, self.position, self.hash, self.time))


def create_key(path: Path) -> Ed25519PrivateKey:
    key = Ed25519PrivateKey.generate()
    pem = key.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    _write_new(path, pem, 0o600)
    return key


def key_at(path: Path) -> tuple[Ed25519PrivateKey, bool]:
    """The key in a file, which is made with its folder on first use, and whether it is new."""
    try:
        is_new = not path.exists()
        if is_new:
            path.parent.mkdir(0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(str(path), f"cannot be made ({error.strerror})", "Name another with --key") from None
    return (create_key if is_new else load_key)(path), is_new


def load_key(path: Path) -> Ed25519PrivateKey:
    data = _read(path)
    try:
        key = serialization.load_pem_private_key(data, None)
    except (ValueError, TypeError, UnsupportedAlgorithm):
        key = None
    if not isinstance(key, Ed25519PrivateKey):
        what = "this is not an Ed25519 private key in PEM form without a passphrase"
        raise InputError(str(path), what, "Name the key file that `hydroledger seal` made")
    return key


def sign(ledger: Reader, key: Ed25519PrivateKey) -> Seal:
    """Seal the head. A broken chain is refused."""
    for _ in linked(ledger.events()):
        pass
    public_key = key.public_key().public_bytes_raw().hex()
    seal = Seal(ledger.project, *ledger.head(), utc_text(datetime.now(UTC)), public_key, "")
    return seal._replace(signature=key.sign(seal.message).hex())


def write_seal(seal: Seal, path: Path) -> None:
    """An earlier seal is evidence, so none is overwritten."""
    _write_new(path, json.dumps({"format": FORMAT, **seal._asdict()}, indent=2).encode() + b"\n", 0o666)


def read_seal(path: Path) -> Seal:
    data = _read(path)
    try:
        fields = json.loads(data)
        if fields["format"] == FORMAT and all(type(fields[k]) is t for k, t in Seal.__annotations__.items()):
            seal = Seal._make(fields[name] for name in Seal._fields)
            if len(bytes.fromhex(seal.public_key)) == 32 and seal.message:
                return seal
    except (ValueError, TypeError, KeyError, RecursionError):
        pass
    raise InputError(
        str(path), "this is not a seal that this release can read", "Name a file from `hydroledger seal`"
    )


def check_seal(ledger: Reader, seal: Seal, fingerprint: str | None = None) -> LogCheck:
    """Whether the ledger extends the seal. Give a fingerprint to accept that key alone."""
    try:
        key = Ed25519PublicKey.from_public_bytes(bytes.fromhex(seal.public_key))
        key.verify(bytes.fromhex(seal.signature), seal.message)
    except (InvalidSignature, ValueError):
        return LogCheck("seal", False, "its signature is wrong: the seal was altered or forged")
    if fingerprint is not None and fingerprint.strip().lower() != seal.fingerprint:
        return LogCheck("seal", False, f"it was signed by another key, {seal.fingerprint}")
    if seal.project != ledger.project:
        return LogCheck("seal", False, f"it seals the project {seal.project}, not {ledger.project}")
    try:
        sealed = next((event for event in linked(ledger.events()) if event.position == seal.position), None)
    except BadEvent as bad:
        return LogCheck("seal", False, f"event {bad.position}: {bad.what}", bad.position)
    if sealed is None:
        last = ledger.head().position
        return LogCheck(
            "seal", False, f"the log ends at event {last}, but {seal.position} were sealed", last + 1
        )
    if sealed.hash != seal.hash:
        return LogCheck(
            "seal", False, f"the log was rewritten at or before event {seal.position}", seal.position
        )
    return LogCheck(
        "seal", True, f"the log extends event {seal.position}, sealed {seal.time} by key {seal.fingerprint}"
    )


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(str(path), f"cannot be read ({error.strerror})", "Check the path") from None


def _write_new(path: Path, data: bytes, mode: int) -> None:
    created = False
    try:
        with open(path, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            created = True
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
    except FileExistsError:
        raise InputError(
            str(path), "the file exists, and is never overwritten", "Choose another name"
        ) from None
    except OSError as error:
        if created:
            path.unlink()
        raise InputError(str(path), f"cannot be written ({error.strerror})", "Check the folder") from None
