"""Public files by name: `data:NAME` stands for one wherever a path does.

None of them ships with feynbench. Each is fetched by its commit, and checked against its SHA-256.
"""

import fnmatch
import hashlib
import logging
import os
from pathlib import Path

from feynbench.circuits.errors import InputError, unknown_name
from feynbench.circuits.public_files import PUBLIC_FILES, PublicFile

PREFIX = "data:"
FOLDER_VARIABLE, MIRROR_VARIABLE = "FEYNBENCH_DATA", "FEYNBENCH_DATA_URL"

_SERVER = "https://raw.githubusercontent.com"
_TIMEOUT_S = 30
_log = logging.getLogger(__name__)


def is_public(path: str | os.PathLike[str]) -> bool:
    """A file that really has such a name comes first."""
    return os.fspath(path).startswith(PREFIX) and not os.path.lexists(path)


def find(name: str) -> PublicFile:
    """By its name, with or without `data:` and its folder."""
    name = name.removeprefix(PREFIX)
    for file in PUBLIC_FILES:
        if name in (file.name, f"{file.source.folder}/{file.name}"):
            return file
    known = [file.name for file in PUBLIC_FILES]
    raise InputError(unknown_name("public file", name, known))


def matching_names(pattern: str) -> list[str]:
    """`data:NAME` for each file that a name, or a pattern such as `data:*.qsim`, stands for."""
    names = fnmatch.filter([PREFIX + file.name for file in PUBLIC_FILES], pattern)
    return names or [PREFIX + find(pattern).name]


def cache_folder() -> Path:
    import pooch

    return Path(pooch.os_cache("feynbench"))


def local_copy(file: PublicFile) -> Path | None:
    """In the folder of FEYNBENCH_DATA, or else in the cache. It is not checked."""
    cached = cache_folder() / file.name
    return _in_own_folder(file) or (cached if cached.is_file() else None)


def fetch(name: str) -> Path:
    """The path of a checked copy. A download that fails leaves no file behind."""
    file = find(name)
    if (own := _in_own_folder(file)) is None:
        return _downloaded(file)
    try:
        with own.open("rb") as content:
            digest = hashlib.file_digest(content, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{own}: cannot read the file: {error.strerror}") from None
    if digest != file.sha256:
        raise InputError(
            f"{own}: its checksum is not that of the published {file.name}. Replace it, or give "
            "its path in place of data:NAME if it is meant to differ."
        )
    return own


def _in_own_folder(file: PublicFile) -> Path | None:
    if not (folder := os.environ.get(FOLDER_VARIABLE)):
        return None
    places = (Path(folder, each, file.name).expanduser() for each in ("", file.source.folder))
    return next((place.absolute() for place in places if place.is_file()), None)


def _downloaded(file: PublicFile) -> Path:
    import pooch
    import requests

    server = os.environ.get(MIRROR_VARIABLE, _SERVER).rstrip("/")
    url, folder = f"{server}/{file.source.repository}/{file.commit}/{file.path}", cache_folder()

    def download(url: str, output: str, _: object) -> None:
        _log.info("Fetching %s", url)
        pooch.HTTPDownloader(timeout=_TIMEOUT_S)(url, output, None)

    pooch.get_logger().setLevel(logging.WARNING)
    try:
        return Path(pooch.retrieve(url, f"sha256:{file.sha256}", file.name, folder, None, download))
    except requests.exceptions.ChunkedEncodingError:
        cause = "the download was cut short. Try again."
    except requests.HTTPError as error:
        cause = f"the server answered {error.response.status_code} {error.response.reason}."
    except requests.RequestException as error:
        cause = (
            f"the server cannot be reached ({type(error).__name__}). With no network, copy the "
            f"file into a folder, and name that in {FOLDER_VARIABLE}."
        )
    except ValueError:
        cause = "what came has the wrong checksum, so it is incomplete or another file. Try again."
    except OSError as error:
        cause = f"cannot write to {folder}: {error.strerror or error}. Set XDG_CACHE_HOME."
    raise InputError(f"{PREFIX}{file.name}: cannot fetch {url}: {cause}")
