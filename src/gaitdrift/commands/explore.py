"""`gaitdrift explore`: serve the explorer to this machine alone."""

import os
import socket
import threading
import webbrowser
from argparse import Namespace
from importlib.util import find_spec

from gaitdrift.errors import InputError

LOOPBACK = "127.0.0.1"


def _free_port(wanted: int) -> int:
    """`wanted` if it is free, or any free port for 0."""
    try:
        with socket.create_server((LOOPBACK, wanted)) as listener:
            return listener.getsockname()[1]
    except (OSError, OverflowError):
        raise InputError(f"--port {wanted}: taken, or not allowed. Choose another, or none for any free one.") from None


def main(args: Namespace) -> int:
    if find_spec("panel") is None:
        raise InputError('The explorer needs Panel. Run `./run explore`, or: pip install "gaitdrift[explore]"')
    # Scripts and styles come from the installed packages, never from the web.
    os.environ |= {"BOKEH_RESOURCES": "server", "MPLBACKEND": "Agg"}
    from panel.io.server import get_server

    from gaitdrift.explorer.app import Explorer
    from gaitdrift.explorer.datasets import open_catalogue

    catalogue = open_catalogue(args.folder)
    port = _free_port(args.port)
    server = get_server(
        lambda: Explorer(catalogue).page(),
        port=port,
        address=LOOPBACK,
        websocket_origin=[f"{host}:{port}" for host in (LOOPBACK, "localhost")],  # so no other site's page can connect
        title="gaitdrift explorer",
    )
    address = f"http://{LOOPBACK}:{port}/"
    print(f"The explorer is at {address} (Ctrl-C stops it). It saves to {catalogue.folder}", flush=True)
    server.start()
    if not args.no_browser:
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()  # a text browser would block
    server.io_loop.start()  # until Ctrl-C, which Panel handles
    return 0
