"""Published files: from the mirror if there is one, else downloaded."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from gaitdrift.engine.dataset import Dataset, File
from gaitdrift.errors import InputError
from gaitdrift.io.files import sha256


@dataclass(frozen=True)
class Remote:
    """A pinned file."""

    name: str
    url: str
    checksum: str  # "sha256:..." or "md5:..."


def github(repository: str, commit: str, path: str, sha256: str) -> Remote:
    url = f"https://raw.githubusercontent.com/{repository}/{commit}/{path}"
    return Remote(path.rpartition("/")[2], url, f"sha256:{sha256}")


def _owner(dataset: Dataset) -> str:
    return dataset.settings.part_of or dataset.name


def mirror_folder(dataset: Dataset, owner: str = "") -> Path | None:
    """The mirror's folder for this dataset, or for another: the one of its name, or else the mirror itself."""
    if dataset.mirror is None:
        return None
    own = dataset.mirror / (owner or _owner(dataset))
    return own if own.is_dir() else dataset.mirror


def download(dataset: Dataset, remote: Remote, owner: str = "") -> str:
    """The path that `download_file` will make. The option `downloads` can give another address and checksum."""
    path, own = f"{owner or _owner(dataset)}/download/{remote.name}", dataset.settings.downloads.get(remote.name, {})
    dataset.downloads[path] = {"url": remote.url, "checksum": remote.checksum, **own}
    return path


def obtain(dataset: Dataset, remotes: Sequence[Remote], owner: str = "") -> dict[str, File]:
    """The files by name. With a mirror nothing is downloaded, so some may be missing."""
    folder = mirror_folder(dataset, owner)
    if folder is None:
        return {remote.name: download(dataset, remote, owner) for remote in remotes}
    present = [remote for remote in remotes if (folder / remote.name).is_file()]
    for remote in present:
        if f"sha256:{sha256(folder / remote.name)}" != remote.checksum:
            raise InputError(
                f"{folder / remote.name}: not the published file (its checksum differs). Fetch it again from "
                f"{remote.url}, or use `gaitdrift analyze` for data of your own."
            )
    return {remote.name: folder / remote.name for remote in present}
