"""A loopback server that answers as figshare does: each file's address redirects to a signed one, good once."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_GET(self):
        server, (_, place, name) = self.server, self.path.split("/")
        if name not in server.files:
            self.send_error(404)
        elif place == "files":
            server.redirects += 1
            server.signatures.add(f"{server.redirects}{name}")
            self.send_response(302)
            self.send_header("Location", f"/{server.redirects}{name}/{name}")
            self.end_headers()
        else:
            fault = server.faults.pop(0) if server.faults else None
            if fault == "expired" or place not in server.signatures:
                self.send_error(403)
            elif fault == "accepted":
                self.send_response(202)
                self.send_header("Content-Length", "0")
                self.end_headers()
            else:
                server.signatures.remove(place)
                self.send_file(server.files[name], dropped=fault == "drop")

    def send_file(self, content, dropped):
        start = int(self.headers.get("Range", "bytes=0-")[6:-1]) if self.server.resumes else 0
        self.server.starts.append(start)
        self.send_response(206 if start else 200)
        self.send_header("Content-Length", str(len(content) - start))
        self.end_headers()
        self.wfile.write(content[start : start + 100_000] if dropped else content[start:])


class Figshare(ThreadingHTTPServer):
    """`faults` lists what goes wrong with the next requests: "expired", "accepted" (an empty 202) or "drop"."""

    def __init__(self, files):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.files, self.faults, self.resumes = files, [], True
        self.redirects, self.signatures, self.starts = 0, set(), []

    def __enter__(self):
        threading.Thread(target=self.serve_forever, kwargs={"poll_interval": 0.01}, daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def url(self, name):
        return f"http://127.0.0.1:{self.server_port}/files/{name}"

    def pins(self):
        """The `downloads` option that sends gaitdrift here."""
        return {
            name: {"url": self.url(name), "checksum": f"md5:{hashlib.md5(content).hexdigest()}"}
            for name, content in self.files.items()
        }
