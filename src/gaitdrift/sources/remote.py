"""Published files: from the mirror if there is one, else downloaded."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from gaitdrift.engine.graph import Graph, Input, Node, Stage
from gaitdrift.errors import InputError
from gaitdrift.files import sha256

DOWNLOAD = Stage("download_file", {"file": "download/{name}"}, seconds=600, local=True)


@dataclass(frozen=True)
class Remote:
    """A pinned file."""

    name: str
    url: str
    checksum: str  # "sha256:..." or "md5:..."


def github(repository: str, commit: str, path: str, sha256: str) -> Remote:
    url = f"https://raw.githubusercontent.com/{repository}/{commit}/{path}"
    return Remote(path.rpartition("/")[2], url, f"sha256:{sha256}")


def mirror_folder(graph: Graph) -> Path | None:
    """The mirror's folder for this dataset: the one of its name, or else the mirror itself."""
    if graph.mirror is None:
        return None
    own = graph.mirror / (graph.settings["part_of"] or graph.dataset)
    return own if own.is_dir() else graph.mirror


def download(graph: Graph, remote: Remote) -> Node:
    """Plan a download. The `downloads` option can give the file another address and checksum."""
    pin = {"url": remote.url, "checksum": remote.checksum} | graph.settings["downloads"].get(remote.name, {})
    # Planned apart: datasets share it, and what is later learnt about the data must not make it run again.
    owner = Graph(graph.settings["part_of"] or graph.dataset, {}, graph.study_folder, graph.out)
    node = owner.add(DOWNLOAD, name=remote.name, params=pin)
    graph.stages[DOWNLOAD.rule] = DOWNLOAD
    return graph.nodes.setdefault(node.path, node)


def obtain(graph: Graph, remotes: Sequence[Remote]) -> dict[str, Input]:
    """The files by name, as inputs for `Graph.add`. With a mirror nothing is downloaded, so some may be missing."""
    folder = mirror_folder(graph)
    if folder is None:
        return {remote.name: download(graph, remote) for remote in remotes}
    present = [remote for remote in remotes if (folder / remote.name).is_file()]
    for remote in present:
        if f"sha256:{sha256(folder / remote.name)}" != remote.checksum:
            raise InputError(
                f"{folder / remote.name}: not the published file (its checksum differs). Fetch it again from "
                f"{remote.url}, or use `gaitdrift analyze` for data of your own."
            )
    return {remote.name: folder / remote.name for remote in present}
